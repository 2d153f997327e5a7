# Rules take the study file as `ancient`, and the settings that they use as params.
# A change to one setting therefore reruns only the pages that show it.


rule study:
    """Write out the study with all its defaults, for the pages to read."""
    input:
        HISTORY_BEGAN,
    output:
        STUDY_FILE,
    log:
        "logs/study.log",
    localrule: True
    params:
        resolved=lambda _: plan.resolved,
    script:
        "../../scripts/study.py"


rule notebook:
    """Execute one page's notebook with papermill."""
    input:
        tables=lambda wildcards: plan.page_inputs(wildcards.topic),
        study=ancient(STUDY_FILE),
    output:
        notebook="notebooks/{topic}.ipynb",
        html="notebooks/{topic}.html",
        page=report(
            directory("data/pages/{topic}"),
            patterns=["{name}.png"],
            caption="../report/figure.rst",
            category="Figures",
            subcategory="{topic}",
            labels={"figure": "{name}"},
        ),
    log:
        "logs/notebook/{topic}.log",
    priority: 1
    params:
        settings=lambda wildcards: plan.page_settings(*TOPICS[wildcards.topic].settings),
        code=lambda wildcards: rule_digest(
            "scripts/execute_notebook.py", f"notebooks/{wildcards.topic}.ipynb"
        ),
    script:
        "../../scripts/execute_notebook.py"


rule term_sheets:
    """Write a printable page for each farm and listed contract, and each hedge as YAML."""
    input:
        tables=plan.tables("read", "hedge", "hedge_zone", "premium", "audit"),
        study=ancient(STUDY_FILE),
    output:
        directory("term_sheets"),
    log:
        "logs/term_sheets.log",
    params:
        settings=lambda _: plan.page_settings(
            "hedge", "crop", "pricing", "gaps", "temperature", "backtest", "predictors"
        ),
        code=rule_digest("scripts/term_sheets.py"),
    script:
        "../../scripts/term_sheets.py"


rule provenance:
    """Record the inputs, settings, code and packages behind the tables."""
    input:
        tables=plan.tables(*STAGES),
        scenarios=expand("scenarios/{name}/tables", name=plan.scenarios),
        downloads=plan.folders("fetch"),
        study=STUDY_FILE,
    output:
        "provenance.json",
    log:
        "logs/provenance.log",
    params:
        checksums=lambda _: plan.checksums(),
        code=lambda _: source_digest(),
    script:
        "../../scripts/provenance.py"


rule report:
    """Assemble report.html and the sites' pages, and publish the pages' figures."""
    input:
        pages=expand("data/pages/{topic}", topic=plan.topics),
        html=expand("notebooks/{topic}.html", topic=plan.topics),
        notebooks=expand("notebooks/{topic}.ipynb", topic=plan.topics),
        tables=plan.tables(*STAGES),
        latex=plan.latex_tables,
        term_sheets=plan.term_sheets,
        provenance=rules.provenance.output,
        study=STUDY_FILE,
    output:
        html="report.html",
        notes="tables/notes.csv",
        figures=directory("figures"),
        sites=directory(SITE_PAGES),
    log:
        "logs/report.log",
    params:
        code=rule_digest("scripts/report.py"),
    script:
        "../../scripts/report.py"
