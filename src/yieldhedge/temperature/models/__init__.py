"""The daily temperature models by name.

Each is one file of this package, whose class has the same name: `two_factor.TwoFactor`. The
registry is the list `ModelName` in the settings, which a study can read without importing SciPy.
"""

from importlib import import_module
from typing import Any

from yieldhedge.settings.temperature import MODELS
from yieldhedge.temperature.models.base import SiteModel

MODEL_CLASSES: dict[str, type[SiteModel]] = {
    name: getattr(import_module(f"{__name__}.{name}"), name.title().replace("_", ""))
    for name in MODELS
}


def load_model(name: str, parameters: str) -> SiteModel:
    """The model of that name, from the JSON text that `SiteModel.to_json` wrote."""
    return MODEL_CLASSES[name].from_json(parameters)


def __getattr__(name: str) -> Any:
    """Each class by its own name, and what else the first release had here or in `one_factor`."""
    if name in ("Fit", "Fitter", "seasonal_terms"):
        return getattr(import_module("yieldhedge.temperature.jackknife"), name)
    for kind in (base for model in MODEL_CLASSES.values() for base in model.__mro__):
        if kind.__name__ == name:
            return kind
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
