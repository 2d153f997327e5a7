"""An audit for a reader: in a notebook, and as a page."""

from dataclasses import dataclass
from typing import Self

from yieldhedge.hedge.audit.verdict import Audit
from yieldhedge.report.charts import Chart, in_notebook
from yieldhedge.report.figures.audit import losses_against_payouts
from yieldhedge.report.templating import render


@dataclass(frozen=True, repr=False)
class AuditReport(Audit):
    """An audit that can draw itself."""

    currency: str = ""

    @classmethod
    def of(cls, audit: Audit, currency: str = "") -> Self:
        """The same audit, with amounts in this currency."""
        return cls(**vars(audit), currency=currency)

    def plot(self) -> Chart:
        """Losses against payouts, with the missed years labelled."""
        loss, payout, missed = (self.years[name] for name in ("loss", "payout", "missed"))
        return losses_against_payouts(self.years.index, loss, payout, missed, self.currency)

    def page(self, title: str) -> str:
        """A whole HTML page, which needs no network."""
        return render("audit.html", audit=self, title=title)

    def _repr_html_(self) -> str:
        return in_notebook(render("audit_body.html", audit=self))
