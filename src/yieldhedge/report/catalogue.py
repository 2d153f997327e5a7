"""What a results folder holds: the stages with their tables, and the pages that show them.

The Snakefile reads this, so it imports nothing heavy.
"""

from dataclasses import dataclass

from yieldhedge.backtest.tables import BACKTEST
from yieldhedge.crop.tables import CLASSIFY, YEARLY
from yieldhedge.data.tables import IMPUTE, READ
from yieldhedge.hedge.tables import HEDGE
from yieldhedge.pricing.tables import PRICE
from yieldhedge.report.tables import REPLICATE
from yieldhedge.schema import Table
from yieldhedge.settings.sites import Site
from yieldhedge.temperature.tables import CORRELATE, FIT

STUDY_FILE = "data/study.json"
PAGE_SUMMARY = "page.json"
# The workflow names a folder here. Without it, a notebook shows its results and writes nothing.
PAGE_FOLDER_VARIABLE = "YIELDHEDGE_PAGE_FOLDER"


@dataclass(frozen=True)
class Stage:
    """A rule that makes tables. `needs` names the data without which a site is skipped."""

    tables: dict[str, Table]
    inputs: str
    per_site: bool = True
    needs: tuple[str, ...] = ("weather",)

    @property
    def published(self) -> list[str]:
        return [name for name, table in self.tables.items() if table.published]

    def lacking(self, site: Site) -> list[str]:
        return [data for data in self.needs if not getattr(site, data)]


_BOTH = ("weather", "yields")
STAGES = {
    "read": Stage(READ, "the study's weather and yield files", needs=()),
    "impute": Stage(IMPUTE, "data/read"),
    "yearly": Stage(YEARLY, "data/read and data/impute"),
    "classify": Stage(CLASSIFY, "data/yearly", needs=_BOTH),
    "fit": Stage(FIT, "data/read and data/impute"),
    "correlate": Stage(CORRELATE, "data/fit", per_site=False),
    "backtest": Stage(BACKTEST, "data/read and data/impute"),
    "price": Stage(PRICE, "data/read, data/impute and data/fit", per_site=False),
    "hedge": Stage(HEDGE, "data/read and data/impute", needs=("yields",)),
    "replicate": Stage(
        REPLICATE, "the tables of read, yearly, classify, fit, correlate and hedge", per_site=False
    ),
}
STAGE_OF = {table: name for name, stage in STAGES.items() for table in stage.tables}


@dataclass(frozen=True)
class Topic:
    """A page: the stages whose results it reads, and the blocks of settings that it quotes."""

    title: str
    stages: tuple[str, ...]
    settings: tuple[str, ...] = ()

    @property
    def uses_yields(self) -> bool:
        return not {"yearly", "classify", "hedge", "replicate"}.isdisjoint(self.stages)


# In the report's order.
TOPICS = {
    "hedge": Topic("Does the hedge help the farmer?", ("hedge", "classify"), ("hedge",)),
    "pricing": Topic("What do the contracts cost?", ("price", "backtest"), ("pricing",)),
    "backtest": Topic("Can the prices be trusted?", ("backtest",)),
    "crop": Topic("Does weather tell good harvests from bad?", ("yearly", "classify"), ("crop",)),
    "temperature": Topic("How does temperature move?", ("fit",)),
    "correlation": Topic("Do the sites move together?", ("correlate",)),
    "replication": Topic("How does this compare with the paper?", ("replicate",)),
    "data": Topic("How good are the data?", ("impute", "yearly"), ("gaps",)),
    "scenarios": Topic(
        "What changes between the scenarios?",
        ("classify", "fit", "backtest", "price", "hedge"),
        ("scenarios",),
    ),
}
