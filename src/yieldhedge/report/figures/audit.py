"""The picture of an audit."""

import numpy as np
from numpy.typing import ArrayLike

from yieldhedge.report import style
from yieldhedge.report.charts import Chart


def losses_against_payouts(
    years: ArrayLike, losses: ArrayLike, payouts: ArrayLike, missed: ArrayLike, currency: str = ""
) -> Chart:
    """Each year's payout against its loss of income, with the bad years unpaid labelled."""
    years, losses, payouts = (np.asarray(one) for one in (years, losses, payouts))
    missed = np.asarray(missed, dtype=bool)
    money = f" ({currency})" if currency else ""
    chart = Chart(f"Loss of income; a gain is below zero{money}", f"Payout{money}", height=230)
    reach = max(losses.max(), 0)
    chart.line([0, reach], [0, reach], style.GREY, "Loss paid in full", dashed=True).rule(x=0)
    paid = payouts > 0
    for rows, colour, label, hollow in (
        (~paid & ~missed, style.GREY, "Not paid", True),
        (paid, style.BLUE, "Paid", False),
        (missed, style.RED, "Bad year missed", False),
    ):
        chart.dots(losses[rows], payouts[rows], colour, label, hollow=hollow, tips=years[rows])
    return chart.labels(losses[missed], payouts[missed], years[missed], style.RED)
