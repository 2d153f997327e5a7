"""Models of daily temperature."""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

# The first release's modules that have moved: where to, and the names that have changed.
_MOVED = {
    "base": ("models.base", {}),
    "one_factor": ("models", {}),
    "two_factor": ("models.two_factor", {}),
    "memory": ("two_factor_ou", {"Memory": "TwoFactorOU"}),
    "shape": ("quantile_transform", {"Shape": "QuantileTransform"}),
    "steps": ("state_space", {"Steps": "StateSpace", "Stance": "PricingMeasure"}),
}


def _alias(old: str, new: str, renamed: dict[str, str]) -> ModuleType:
    """A module that forwards to another, which it imports only when it is used."""

    def forward(name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(import_module(f"{__name__}.{new}"), renamed.get(name, name))

    module = sys.modules[f"{__name__}.{old}"] = ModuleType(f"{__name__}.{old}")
    vars(module)["__getattr__"] = forward
    return module


globals().update({old: _alias(old, *place) for old, place in _MOVED.items()})
