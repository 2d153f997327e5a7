for stage, folders in plan.main.gathered().items():

    rule:
        """Join one stage's tables over the sites."""
        name:
            f"gather_{stage}"
        input:
            folders,
        output:
            [
                report(path, caption="../report/tables.rst", category="Tables", subcategory=stage)
                for path in plan.tables(stage)
            ],
        log:
            f"logs/gather/{stage}.log",
        priority: 1
        localrule: True
        params:
            stage=stage,
            synthetic=plan.loaded.study.synthetic,
            code=rule_digest("scripts/gather.py"),
        script:
            "../../scripts/gather.py"


rule gather_scenario:
    """Join all of a scenario's tables, from its own jobs and those that it shares."""
    input:
        unpack(plan.scenario_folders),
    output:
        directory("scenarios/{scenario}/tables"),
    log:
        "scenarios/{scenario}/logs/gather.log",
    localrule: True
    params:
        synthetic=plan.scenario_is_synthetic,
        code=rule_digest("scripts/gather_scenario.py"),
    script:
        "../../scripts/gather_scenario.py"


rule replicate:
    """Set each of the paper's numbers and claims beside ours."""
    input:
        unpack(plan.inputs("replicate")),
        tables=plan.tables(*STAGES["replicate"].reads),
        study=ancient(STUDY_FILE),
    output:
        directory("data/replicate"),
    log:
        "logs/replicate.log",
    params:
        settings=plan.settings("replicate"),
        code=rule_digest("scripts/replicate.py"),
    script:
        "../../scripts/replicate.py"


rule latex:
    """Write the paper's three tables as LaTeX."""
    input:
        tables=plan.tables("classify", "correlate"),
        study=ancient(STUDY_FILE),
    output:
        plan.latex_tables,
    log:
        "logs/latex.log",
    params:
        code=rule_digest("scripts/latex.py"),
    script:
        "../../scripts/latex.py"
