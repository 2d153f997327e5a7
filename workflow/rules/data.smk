rule stand_in:
    """Write synthetic raw files in place of the paper's."""
    input:
        HISTORY_BEGAN,
    output:
        directory("{run}data/stand_in"),
    log:
        "{run}logs/stand_in.log",
    params:
        settings=plan.settings("stand_in"),
        code=rule_digest("scripts/stand_in.py"),
    script:
        "../../scripts/stand_in.py"


rule fetch:
    """Download a site's weather, or take it from the cache in downloads/."""
    input:
        HISTORY_BEGAN,
    output:
        directory("{run}data/fetch/{site}"),
    log:
        "{run}logs/fetch/{site}.log",
    localrule: True
    params:
        settings=plan.settings("fetch"),
        code=rule_digest("scripts/fetch.py"),
    script:
        "../../scripts/fetch.py"


rule read:
    """Read and check a site's weather and yields."""
    input:
        unpack(plan.inputs("read")),
        history=HISTORY_BEGAN,
    output:
        directory("{run}data/read/{site}"),
    log:
        "{run}logs/read/{site}.log",
    priority: 1
    params:
        settings=plan.settings("read"),
        code=rule_digest("scripts/read.py"),
    script:
        "../../scripts/read.py"


rule impute:
    """Fill a site's gaps from similar days."""
    input:
        unpack(plan.inputs("impute")),
    output:
        directory("{run}data/impute/{site}"),
    log:
        "{run}logs/impute/{site}.log",
    params:
        settings=plan.settings("impute"),
        code=rule_digest("scripts/impute.py"),
    script:
        "../../scripts/impute.py"


rule yearly:
    """Average a site's weather over each season."""
    input:
        unpack(plan.inputs("yearly")),
    output:
        directory("{run}data/yearly/{site}"),
    log:
        "{run}logs/yearly/{site}.log",
    params:
        settings=plan.settings("yearly"),
        code=rule_digest("scripts/yearly.py"),
    script:
        "../../scripts/yearly.py"
