"""What a results folder holds: the stages with their tables, and the pages that show them.

The Snakefile reads this, so it imports nothing heavy.
"""

from dataclasses import dataclass

from yieldhedge.backtest.premium_tables import PREMIUMS
from yieldhedge.backtest.tables import BACKTEST
from yieldhedge.crop.tables import CLASSIFY, YEARLY
from yieldhedge.data.tables import IMPUTE, READ
from yieldhedge.hedge.audit.tables import AUDIT
from yieldhedge.hedge.tables import HEDGE, ZONES
from yieldhedge.pricing.tables import PRICE
from yieldhedge.report.tables import REPLICATE
from yieldhedge.schema import Table
from yieldhedge.settings.sites import Site
from yieldhedge.settings.study import Study
from yieldhedge.temperature.tables import CORRELATE, FIT
from yieldhedge.wording import listed

STUDY_FILE = "data/study.json"
SITE_PAGES = "site_pages"
PAGE_SUMMARY = "page.json"
# The workflow names a folder here. Without it, a notebook shows its results and writes nothing.
PAGE_FOLDER_VARIABLE = "YIELDHEDGE_PAGE_FOLDER"


@dataclass(frozen=True)
class Stage:
    """A rule that makes tables."""

    tables: dict[str, Table]
    # The stages that it cannot do without.
    reads: tuple[str, ...]
    per_site: bool = True
    # The data without which a site is skipped.
    needs: tuple[str, ...] = ("weather",)
    # A stage that it always runs with.
    part_of: str = ""

    @property
    def inputs(self) -> str:
        """What it is made from, in words."""
        folders = [f"data/{stage}" for stage in self.reads]
        return listed(folders, len(folders)) or "the study's weather and yield files"

    @property
    def published(self) -> list[str]:
        """The tables that are gathered into `tables/`."""
        return [name for name, table in self.tables.items() if table.published]

    def lacking(self, site: Site) -> list[str]:
        """The data that it needs and the site does not have."""
        return [data for data in self.needs if not getattr(site, data)]


# Each comes after those that it reads.
STAGES = {
    "read": Stage(READ, (), needs=()),
    "impute": Stage(IMPUTE, ("read",)),
    "yearly": Stage(YEARLY, ("read", "impute")),
    "classify": Stage(CLASSIFY, ("yearly",), needs=("weather", "yields")),
    "classify_zone": Stage(CLASSIFY, ("read",), per_site=False, part_of="classify"),
    "fit": Stage(FIT, ("read",)),
    "correlate": Stage(CORRELATE, ("fit",), per_site=False),
    "backtest": Stage(BACKTEST, ("read",)),
    "price": Stage(PRICE, ("read", "fit"), per_site=False),
    "hedge_zone": Stage(ZONES, ("read",), per_site=False, part_of="hedge"),
    "hedge": Stage(HEDGE, ("read", "hedge_zone"), needs=("yields",)),
    "premium": Stage(PREMIUMS, ("read", "price"), per_site=False, part_of="price"),
    "audit": Stage(AUDIT, ("read", "premium"), per_site=False, part_of="price"),
    "replicate": Stage(
        REPLICATE, ("read", "yearly", "classify", "fit", "correlate", "hedge"), per_site=False
    ),
}
# Where two stages share their tables, the rows of both are gathered under the first.
STAGE_OF = {table: name for name, stage in reversed(STAGES.items()) for table in stage.tables}


def stages_of(study: Study) -> list[str]:
    """The stages that a study runs: those that it asks for, and all that they read."""
    wanted = set(study.stages or STAGES)
    if study.compare_with_paper is True:
        wanted.add("replicate")
    for name, stage in reversed(STAGES.items()):
        if name in wanted or stage.part_of in wanted:
            wanted.update([name, *stage.reads])
    return [name for name, stage in STAGES.items() if {name, stage.part_of} & wanted]


@dataclass(frozen=True)
class Topic:
    """A page: the stages whose results it shows, and the blocks of settings that it quotes.

    It is made if the first of its stages runs.
    """

    title: str
    stages: tuple[str, ...]
    settings: tuple[str, ...] = ()

    @property
    def uses_yields(self) -> bool:
        return not {"yearly", "classify", "hedge", "replicate"}.isdisjoint(self.stages)


# In the report's order.
TOPICS = {
    "hedge": Topic(
        "Does the hedge help the farmer?",
        ("hedge", "hedge_zone", "classify"),
        ("hedge", "pricing.loading", "pricing.expenses", "compare_with_paper"),
    ),
    "pricing": Topic(
        "What do the contracts cost?",
        ("price", "premium", "audit", "backtest", "hedge"),
        ("pricing", "hedge.currency"),
    ),
    "backtest": Topic("Can the prices be trusted?", ("backtest", "premium")),
    "crop": Topic("Does weather tell good harvests from bad?", ("classify", "yearly"), ("crop",)),
    "temperature": Topic("How does temperature move?", ("fit",)),
    "correlation": Topic("Do the sites move together?", ("correlate",)),
    "replication": Topic("How does this compare with the paper?", ("replicate",)),
    "data": Topic("How good are the data?", ("read", "impute", "yearly"), ("gaps",)),
    "scenarios": Topic(
        "What changes between the scenarios?",
        ("read", "classify", "fit", "backtest", "price", "hedge", "hedge_zone", "premium"),
        ("scenarios",),
    ),
}


def topics_of(study: Study) -> list[str]:
    """The pages of a study's report."""
    running = stages_of(study)
    wanted = {"scenarios": bool(study.scenarios), "replication": study.shows_paper}
    return [
        name
        for name, topic in TOPICS.items()
        if topic.stages[0] in running and wanted.get(name, True)
    ]
