"""The registry of daily temperature models. Each model is a file of this package."""

from importlib import import_module
from typing import Any

from yieldhedge.temperature.models.alaton import Alaton
from yieldhedge.temperature.models.base import SiteModel
from yieldhedge.temperature.models.benth import Benth
from yieldhedge.temperature.models.levy import Levy
from yieldhedge.temperature.models.one_factor import OneFactor
from yieldhedge.temperature.models.paper import Paper
from yieldhedge.temperature.models.two_factor import TwoFactor

__all__ = ["MODEL_CLASSES", "OneFactor", "SiteModel", "load_model"]

MODEL_CLASSES: dict[str, type[SiteModel]] = {
    "paper": Paper,
    "alaton": Alaton,
    "benth": Benth,
    "levy": Levy,
    "two_factor": TwoFactor,
}


def __getattr__(name: str) -> Any:
    # The first release had these here, and their module now imports this one.
    if name in ("Fit", "Fitter", "seasonal_terms"):
        return getattr(import_module("yieldhedge.temperature.jackknife"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def load_model(name: str, parameters: str) -> SiteModel:
    """The model of that name, from the JSON text that `SiteModel.to_json` wrote."""
    return MODEL_CLASSES[name].from_json(parameters)
