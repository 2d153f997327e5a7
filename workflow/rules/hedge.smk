rule hedge_zone:
    """Design one policy for a zone, and score it on years that it has not seen."""
    input:
        unpack(plan.inputs("hedge_zone")),
    output:
        directory("{run}data/hedge_zone/{zone}"),
    log:
        "{run}logs/hedge_zone/{zone}.log",
    priority: 1
    params:
        settings=plan.settings("hedge_zone"),
        code=rule_digest("scripts/hedge_zone.py"),
    script:
        "../../scripts/hedge_zone.py"


rule hedge:
    """Design a farm's hedges, and score them on years that they have not seen."""
    input:
        unpack(plan.inputs("hedge")),
    output:
        directory("{run}data/hedge/{site}"),
    log:
        "{run}logs/hedge/{site}.log",
    priority: 1
    params:
        settings=plan.settings("hedge"),
        code=rule_digest("scripts/hedge.py"),
    script:
        "../../scripts/hedge.py"


rule audit:
    """Set each listed contract's past payouts beside its site's harvests."""
    input:
        unpack(plan.inputs("audit")),
    output:
        directory("{run}data/audit"),
    log:
        "{run}logs/audit.log",
    params:
        settings=plan.settings("audit"),
        code=rule_digest("scripts/audit.py"),
    script:
        "../../scripts/audit.py"
