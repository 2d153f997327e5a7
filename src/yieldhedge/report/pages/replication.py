"""The page that sets our results beside the paper's."""

from yieldhedge.data.standin import ASSUMPTIONS
from yieldhedge.hedge.claims import UNCHECKED
from yieldhedge.report.figures import replication as figures
from yieldhedge.report.page import Page
from yieldhedge.report.phrases import headed
from yieldhedge.report.replication import tally


def show_findings(page: Page) -> None:
    """Show the count of verdicts or, for synthetic data, of planted values recovered."""
    replication = page.results.table("replication")
    if not page.results.synthetic:
        page.findings([tally(replication)])
        page.picture(figures.verdicts(replication) if len(replication) else None, lead=True)
        return
    text = "Synthetic data can neither confirm nor refute the paper."
    if len(errors := figures.standardised_errors(page.results.table("recovery")).dropna()):
        text += (
            f" They test the workflow: {(errors.abs() <= 2).sum()} of {len(errors)} planted values "
            "come back within two standard errors."
        )
    page.findings([text])


def show_recovery(page: Page) -> None:
    """Show the stand-in's planted values beside their estimates."""
    recovery = page.results.table("recovery")
    if recovery["std_error"].notna().any():
        page.picture(figures.recovery_errors(recovery), lead=True)
    if len(recovery):
        columns = headed(recovery) | {"std_error": "Standard error", "basis": "Planted from"}
        page.table(recovery, "Planted and recovered values.", "recovery", columns)
        page.bullets(ASSUMPTIONS, "What the stand-in assumes")


def show_items(page: Page) -> None:
    """Show each of the paper's numbers and claims beside ours."""
    replication = page.results.table("replication")
    columns = headed(replication[["item", "paper", "ours", "tolerance", "verdict", "note"]])
    checked = replication["verdict"] != UNCHECKED
    page.table(replication[checked], "What could be checked.", "replication", columns, lead=True)
    page.table(replication[~checked], "What could not be checked.", "replication", columns)
