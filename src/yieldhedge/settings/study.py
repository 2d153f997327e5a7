"""A study: its sites, and the settings of every stage."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from yieldhedge.fields import Name, Settings, check_unique
from yieldhedge.limits import MAX_SCENARIOS, MAX_SITES
from yieldhedge.settings.crop import CropSettings, GapSettings
from yieldhedge.settings.hedge import HedgeSettings
from yieldhedge.settings.pricing import PricingSettings
from yieldhedge.settings.sites import Site
from yieldhedge.settings.temperature import BacktestSettings, TemperatureSettings

MAX_SEED = 2**32 - 1


class Scenario(Settings):
    name: Name
    """What the comparison page calls it."""
    set: dict[str, Any] = Field(min_length=1)
    """The settings that differ from the study's, as in `{pricing.lambda: 0.1}`."""


class Study(Settings):
    name: Name
    """Results go to `results/<name>`."""
    sites: tuple[Site, ...] = Field(max_length=MAX_SITES)
    """A list of sites, or `{table: sites.csv}` with a row for each and these keys as columns."""
    seed: int = Field(2019, ge=0, le=MAX_SEED)
    """Seeds the classifier, the simulations and the resampling."""
    stand_in_seed: int = Field(2019, ge=0, le=MAX_SEED)
    """Seeds the synthetic data, so that `seed` can change while the data do not."""
    on_bad_site: Literal["stop", "skip"] = "stop"
    """`skip` reports a site whose data cannot be read, and goes on without it."""
    gaps: GapSettings = GapSettings()
    """Filling missing days."""
    crop: CropSettings = CropSettings()
    """The season, the years and the yield classifier."""
    temperature: TemperatureSettings = TemperatureSettings()
    """The temperature models."""
    backtest: BacktestSettings = BacktestSettings()
    """Scoring the models on past quarters."""
    pricing: PricingSettings = PricingSettings()
    """Contracts and their prices."""
    hedge: HedgeSettings = HedgeSettings()
    """The farm whose revenue is hedged."""
    scenarios: tuple[Scenario, ...] = Field((), max_length=MAX_SCENARIOS)
    """Variations of the study, run with it and compared on one page."""

    @property
    def stations(self) -> list[Site]:
        return [site for site in self.sites if site.weather]

    @property
    def synthetic(self) -> bool:
        return any(
            site.uses_stand_in
            or any(getattr(source, "kind", None) == "synthetic" for source in site.sources)
            for site in self.sites
        )

    @model_validator(mode="after")
    def _check(self) -> Self:
        # Folders are named after sites and scenarios, and some disks ignore case.
        check_unique((site.name.casefold() for site in self.sites), "sites")
        check_unique((one.name.casefold() for one in self.scenarios), "scenarios")
        check_unique((one.name for one in self.pricing.contracts or ()), "contracts")
        if not self.stations:
            raise ValueError("no site has `weather`; give at least one a source")
        return self
