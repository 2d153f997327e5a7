"""The jobs that compute a study: what each reads, and its own slice of the settings."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from yieldhedge.names import slug
from yieldhedge.pipeline.neighbours import all_located, neighbours, peers
from yieldhedge.report.catalogue import STAGE_OF, STAGES, stages_of
from yieldhedge.settings.loading import site_files
from yieldhedge.settings.pricing import PricingSettings
from yieldhedge.settings.sites import Site
from yieldhedge.settings.study import Study

WHOLE_STUDY = ""  # in place of a site's name
_NEIGHBOURS_FOR_GAPS = 4
# What an option's premium depends on: these keys of `pricing`, and the blocks after them.
_PREMIUM = tuple(
    f"pricing.{field.alias or key}"
    for key, field in PricingSettings.model_fields.items()
    if key not in ("contracts", "quoted", "risk_price", "cao_wei", "risk_aversion")
)
_BASIS = ("gaps", "temperature", "backtest", "predictors")
_FARM = ("hedge.price", "hedge.area", "hedge.currency")
_YEARS = ("crop.season", "crop.first_year", "crop.last_year")


@dataclass(frozen=True)
class Job:
    """One rule's work for one site, one zone or the whole study."""

    folder: str
    # Equal for two jobs that would give the same result.
    fingerprint: str
    settings: dict[str, Any]
    # By rule, then by site.
    inputs: dict[str, dict[str, "Job"]]
    files: list[Path]


class StudyJobs:
    """The jobs of a study or scenario. One that is already `known` is shared, not repeated."""

    def __init__(self, study: Study, prefix: str, known: dict[str, Job]) -> None:
        self.study, self._prefix, self._known = study, prefix, known
        self.stages = stages_of(study)
        # By rule, then by site.
        self.jobs: dict[str, dict[str, Job]] = defaultdict(dict)
        self._settings = study.model_dump(mode="json", exclude={"sites", "scenarios"})
        self._near = neighbours(study)
        self._peers = peers(study, self._near)
        self._stations = dict.fromkeys(site.name for site in study.stations)
        # Zones that are to be found from the weather are not known yet, so they are one job.
        auto = study.hedge.zones == "auto"
        self._zones = {"auto": [site.name for site in study.sites]} if auto else study.zones
        self._zone_of = {site: zone for zone, sites in self._zones.items() for site in sites}
        self._latitudes = study.latitudes
        self._located = all_located(study)
        if any(site.generators for site in study.sites):
            farms = {s.name: s.location for s in study.sites if "synthetic" in s.generators}
            self._add("stand_in", WHOLE_STUDY, self._slice("stand_in_seed") | {"farms": farms})
        for site in study.sites:
            self._add_reading(site)
        for site in study.stations:
            self._add_station(site)
        if any(site.yields for site in study.sites):
            for zone, sites in self._zones.items():
                self._add_zone(zone, sites)
            for site in study.sites:
                self._add_hedge(site.name)
        self._add_whole_study()

    def folders(self, rule: str) -> list[str]:
        """Where each of the rule's jobs writes."""
        return [job.folder for job in self.jobs[rule].values()]

    def gathered(self) -> dict[str, list[str]]:
        """The folders whose tables are joined, by the stage that publishes them."""
        folders: dict[str, list[str]] = defaultdict(list)
        for stage in self.stages:
            folders[STAGE_OF[STAGES[stage].published[0]]] += self.folders(stage)
        return dict(folders)

    def _add_reading(self, site: Site) -> None:
        settings = self._slice("on_bad_site")
        if site.downloads:
            downloads = [download.model_dump(mode="json") for download in site.downloads]
            self._add("fetch", site.name, settings | {"downloads": downloads})
        self._add(
            "read",
            site.name,
            settings | {"sources": site.model_dump(mode="json", exclude={"zone"})},
            files=site_files(site),
            stand_in=[WHOLE_STUDY] if site.generators else [],
            fetch=[site.name] if site.downloads else [],
        )

    def _add_station(self, site: Site) -> None:
        name, own = site.name, [site.name]
        near = self._near[name][:_NEIGHBOURS_FOR_GAPS]
        self._add("impute", name, self._slice("gaps.k"), read=own + near)
        self._add("yearly", name, self._slice(*_YEARS, "gaps"), read=own, impute=own)
        if not STAGES["classify"].lacking(site):
            self._add("classify", name, self._slice("crop", "seed"), read=own, yearly=own)
        self._add("fit", name, self._slice("temperature", "gaps.k"), read=own)
        settings = self._slice("temperature", "backtest", "predictors", "gaps.k", "seed")
        self._add("backtest", name, settings, read=own)

    def _add_zone(self, zone: str, members: list[str]) -> None:
        settings = self._slice("crop", "gaps", "hedge.zones", "seed") | self._places(members)
        self._add("classify_zone", zone, settings, read=members)
        # A farm with no station is hedged on its nearest, which may lie in another zone.
        lenders = [near for farm in settings["nearest"].values() for near in farm]
        sites = list(dict.fromkeys([*members, *lenders]))
        settings = self._slice(*_YEARS, "gaps", "hedge", *_PREMIUM, "seed") | self._places(sites)
        self._add("hedge_zone", zone, settings, read=sites)

    def _places(self, sites: list[str]) -> dict[str, Any]:
        return {
            "zone_of": {site: self._zone_of[site] for site in sites},
            "latitudes": {site: self._latitudes[site] for site in sites if site in self._latitudes},
            "nearest": {site: self._near[site] for site in sites if site not in self._stations},
        }

    def _add_hedge(self, site: str) -> None:
        settings = self._slice(*_YEARS, "hedge", *_PREMIUM, *_BASIS, "seed")
        settings |= {"located": self._located, "peers": self._peers[site]}
        stations, zone = [site, *self._near[site]], [self._zone_of[site]]
        self._add("hedge", site, settings, read=stations, hedge_zone=zone)

    def _add_whole_study(self) -> None:
        stations = list(self._stations)
        self._add("correlate", WHOLE_STUDY, {}, fit=stations)
        settings = self._slice(
            "pricing", "temperature", "predictors", "crop.season", "gaps", "seed"
        )
        self._add("price", WHOLE_STUDY, settings, read=stations, fit=stations)
        settings = self._slice(*_BASIS, "pricing", *_YEARS, *_FARM)
        settings["peers"] = self._peers
        sites, farms = list(self.jobs["read"]), list(self.jobs["hedge"])
        self._add("premium", WHOLE_STUDY, settings, read=sites, price=[WHOLE_STUDY], hedge=farms)
        settings = self._slice("pricing", *_YEARS, "gaps", *_FARM)
        self._add("audit", WHOLE_STUDY, settings, read=sites, premium=[WHOLE_STUDY])
        # It reads the study's gathered tables, so it is the same job in every scenario.
        if not self._prefix:
            sources = [site.model_dump(mode="json", exclude={"zone"}) for site in self.study.sites]
            stand_in = list(self.jobs["stand_in"])
            self._add("replicate", WHOLE_STUDY, {"sites": sources}, stand_in=stand_in)

    def _slice(self, *keys: str) -> dict[str, Any]:
        return settings_slice(self._settings, keys)

    def _add(
        self,
        rule: str,
        site: str,
        settings: dict[str, Any],
        files: Sequence[Path] = (),
        **reads: list[str],
    ) -> None:
        """`reads` names, for each earlier rule, the sites whose results the job takes."""
        if rule in STAGES and rule not in self.stages:
            return
        inputs = {
            source: {name: self.jobs[source][name] for name in names}
            for source, names in reads.items()
        }
        upstream = [[job.fingerprint for job in jobs.values()] for jobs in inputs.values()]
        described = json.dumps([rule, site, settings, upstream])
        fingerprint = hashlib.sha256(described.encode()).hexdigest()
        folder = job_folder(self._prefix, rule, site and slug(site))
        files = [*files, *(Path(one["path"]) for one in settings.get("predictors", ()))]
        job = Job(folder, fingerprint, settings | {"site": site}, inputs, files)
        self.jobs[rule][site] = self._known.setdefault(fingerprint, job)


def job_folder(prefix: str, rule: str, site_slug: str | None) -> str:
    """As in `data/fit/Bole`, or `scenarios/wet/data/price` with a scenario's prefix."""
    return f"{prefix}data/{rule}" + (f"/{site_slug}" if site_slug else "")


def settings_slice(settings: dict[str, Any], keys: Iterable[str]) -> dict[str, Any]:
    """The blocks named, or one setting of a block, as in `crop.season`."""
    chosen: dict[str, Any] = {}
    for key in keys:
        block, _, inner = key.partition(".")
        if inner:
            chosen.setdefault(block, {})[inner] = settings[block][inner]
        else:
            chosen[block] = settings[block]
    return chosen
