"""A results folder, as the pages see it."""

from functools import cached_property
from os import PathLike
from pathlib import Path

import pandas as pd

from yieldhedge import files
from yieldhedge.data.stored import site_record
from yieldhedge.data.tables import CAVEATS, WEATHER_CAVEAT
from yieldhedge.errors import InputError
from yieldhedge.names import slug
from yieldhedge.record import Record
from yieldhedge.report.catalogue import STAGE_OF, STAGES, STUDY_FILE
from yieldhedge.settings.study import Study
from yieldhedge.store import Stored, read_csv

MOST_SITES_DRAWN = 6


class Results:
    def __init__(self, folder: str | PathLike[str]) -> None:
        self.folder = Path(folder)
        if not (self.folder / STUDY_FILE).is_file():
            raise InputError(
                f"{self.folder}: not a results folder; give one that `yieldhedge run` wrote"
            )

    @cached_property
    def study(self) -> Study:
        return Study.model_validate(files.read_json(self.folder / STUDY_FILE)["study"])

    @property
    def synthetic(self) -> bool:
        return self.study.synthetic

    @property
    def sites(self) -> list[str]:
        return [site.name for site in self.study.sites]

    def drawn(self, table: pd.DataFrame) -> list[str]:
        """The first few sites of a table: as many as one figure can show."""
        return list(dict.fromkeys(table["site"]))[:MOST_SITES_DRAWN]

    def table(self, name: str, scenario: str | None = None) -> pd.DataFrame:
        """A table of `tables/`, with the rows of all sites. A skipped stage leaves it empty."""
        run = self.folder if scenario is None else self.folder / "scenarios" / slug(scenario)
        return read_csv(run / "tables" / f"{name}.csv", STAGES[STAGE_OF[name]].tables[name].types)

    def stage(self, stage: str, site: str | None = None) -> Stored:
        """All of one job's tables, those too long to publish included."""
        return Stored(self.folder / "data" / stage / ("" if site is None else slug(site)))

    def record(self, site: str) -> Record:
        return site_record(self.stage("read", site), self.stage("impute", site))

    def notes(self, stage: str) -> pd.DataFrame:
        """What the stage skipped or could not tell: `site` (empty for the study) and `text`."""
        if not STAGES[stage].per_site:
            return self.stage(stage)["notes"]
        rows = []
        for site in self.study.sites:
            if lacking := STAGES[stage].lacking(site):
                rows.append((site.name, f"Skipped, because the study gives no {lacking[0]} here."))
            else:
                rows += [
                    (site.name, text) for text in self.stage(stage, site.name)["notes"]["text"]
                ]
        return pd.DataFrame(rows, columns=["site", "text"], dtype="str")

    @cached_property
    def left_out(self) -> list[str]:
        """Sites whose data could not be read."""
        read = {*self.table("sources")["site"], *self.table("yields")["site"]}
        return [site for site in self.sites if site not in read]

    @cached_property
    def caveats(self) -> pd.DataFrame:
        """Warnings that came with the data, to print beside results: `site`, `data` and `text`."""
        remarks, sources = self.table("remarks"), self.table("sources")
        given = remarks[remarks["data"].isin(CAVEATS)].rename(columns={"remark": "text"})
        modelled = sources[sources["kind"].str.contains("reanalysis")].assign(
            data=WEATHER_CAVEAT,
            text="The weather is reanalysis from a model's grid, not a station's record.",
        )
        return pd.concat([given, modelled], ignore_index=True)[["site", "data", "text"]]
