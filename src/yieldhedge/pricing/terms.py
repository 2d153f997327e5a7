"""Which contracts the daily temperature models can price."""

from yieldhedge.contracts.contract import Contract


def refusal(contract: Contract) -> str | None:
    """Why no daily temperature model can price the contract, or None if they can."""
    if contract.variable != "temperature":
        return f"{contract.index} is not a sum over the days' mean temperatures"
    return None
