rule backtest:
    """Score each model's forecasts of past quarters."""
    input:
        unpack(plan.inputs("backtest")),
    output:
        directory("{run}data/backtest/{site}"),
    log:
        "{run}logs/backtest/{site}.log",
    params:
        settings=plan.settings("backtest"),
        code=rule_digest("scripts/backtest.py"),
    script:
        "../../scripts/backtest.py"


rule price:
    """Price every contract under every model."""
    input:
        unpack(plan.inputs("price")),
    output:
        directory("{run}data/price"),
    log:
        "{run}logs/price.log",
    priority: 1
    params:
        settings=plan.settings("price"),
        code=rule_digest("scripts/price.py"),
    script:
        "../../scripts/price.py"


rule premium:
    """Backtest each contract, the recommended ones included, and build up its premium."""
    input:
        unpack(plan.inputs("premium")),
    output:
        directory("{run}data/premium"),
    log:
        "{run}logs/premium.log",
    priority: 1
    params:
        settings=plan.settings("premium"),
        code=rule_digest("scripts/premium.py"),
    script:
        "../../scripts/premium.py"
