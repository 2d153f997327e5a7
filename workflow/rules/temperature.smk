rule fit:
    """Fit the seasonal mean and each model's dynamics."""
    input:
        unpack(plan.inputs("fit")),
    output:
        directory("{run}data/fit/{site}"),
    log:
        "{run}logs/fit/{site}.log",
    priority: 1
    params:
        settings=plan.settings("fit"),
        code=rule_digest("scripts/fit.py"),
    script:
        "../../scripts/fit.py"


rule correlate:
    """Correlate the sites' anomalies and shocks."""
    input:
        unpack(plan.inputs("correlate")),
    output:
        directory("{run}data/correlate"),
    log:
        "{run}logs/correlate.log",
    params:
        settings=plan.settings("correlate"),
        code=rule_digest("scripts/correlate.py"),
    script:
        "../../scripts/correlate.py"
