rule classify:
    """Tell good years from bad, and rank the features."""
    input:
        unpack(plan.inputs("classify")),
    output:
        directory("{run}data/classify/{site}"),
    log:
        "{run}logs/classify/{site}.log",
    params:
        settings=plan.settings("classify"),
        code=rule_digest("scripts/classify.py"),
    script:
        "../../scripts/classify.py"


rule classify_zone:
    """Tell good years from bad on a zone's pooled site-years."""
    input:
        unpack(plan.inputs("classify_zone")),
    output:
        directory("{run}data/classify_zone/{zone}"),
    log:
        "{run}logs/classify_zone/{zone}.log",
    params:
        settings=plan.settings("classify_zone"),
        code=rule_digest("scripts/classify_zone.py"),
    script:
        "../../scripts/classify_zone.py"
