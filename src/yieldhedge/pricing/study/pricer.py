"""Take contracts through each model and burn analysis, and enter what comes of it in a ledger."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import timedelta

import numpy as np

from yieldhedge.contracts.contract import Contract
from yieldhedge.errors import CannotTell
from yieldhedge.pricing.details import price_in_detail
from yieldhedge.pricing.engines.burn import BurnPrice, burn_price
from yieldhedge.pricing.engines.monte_carlo.engine import MonteCarloSettings, shortfall
from yieldhedge.pricing.implied import solve_lambda
from yieldhedge.pricing.joint_forecast import JointForecast
from yieldhedge.pricing.market import Market, group_by_sites, sites_of
from yieldhedge.pricing.outcomes import describe_seasons
from yieldhedge.pricing.study.rows import PriceRows
from yieldhedge.pricing.study.valuation_data import ValuationData
from yieldhedge.pricing.underlying import Underlying
from yieldhedge.settings.crop import GapSettings
from yieldhedge.settings.pricing import PricingSettings
from yieldhedge.settings.temperature import BASELINES, MODELS, TemperatureSettings
from yieldhedge.wording import listed

MOST_TERM_STRUCTURES = 30  # the first futures; a row a day for each of hundreds would be bulk


@dataclass
class StudyPricer:
    ledger: PriceRows
    pricing: PricingSettings
    temperature: TemperatureSettings
    gaps: GapSettings
    seed: int
    _traced: set[str] = field(default_factory=set)

    @property
    def _effort(self) -> MonteCarloSettings:
        return MonteCarloSettings(self.seed, self.pricing.tolerance)

    def price(self, evidence: ValuationData, contracts: Sequence[Contract]) -> None:
        admitted = [one for given in contracts if (one := self._admit(evidence, given))]
        modelled = [contract for contract in admitted if contract.index != "RAIN"]
        for model in (name for name in MODELS if name in self.temperature.models):
            fitting = [one for one in modelled if self._applies(evidence, model, one)]
            for contract in fitting:
                self._note_bias(evidence, model, contract)
            for group in group_by_sites(fitting):
                self._by_model(model, evidence.market(model, sites_of(group)), group)
        for contract in admitted:
            for baseline in BASELINES:
                self._by_burn(evidence, baseline, contract)

    def _admit(self, evidence: ValuationData, contract: Contract) -> Contract | None:
        """The contract with its accrued index, unless nothing can price it."""
        ledger = self.ledger
        ledger.contracts[contract.name] = contract
        try:
            if lacking := [site for site in contract.basket if site not in evidence.stations]:
                raise CannotTell(f"there is no weather record for {listed(lacking)}")
            if why := contract.timing_problem(ledger.valuation):
                raise CannotTell(why)
            contract, filled = evidence.with_accrued(contract)
        except CannotTell as refusal:
            ledger.refuse(contract, "", refusal)
            return None
        ledger.contracts[contract.name] = contract
        if filled:
            elapsed = contract.days_elapsed(ledger.valuation)
            text = f"The index so far rests on filled values for {filled} of {elapsed} days."
            ledger.caution(contract, "", "filled", text)
        for site in contract.basket if contract.index != "RAIN" else ():
            for kind, text in evidence.stations[site].weaknesses(ledger.valuation, contract.end):
                ledger.caution(contract, "", kind, text)
        if contract.index == "RAIN" and contract.name in self.pricing.quoted:
            text = "Its quoted price was not solved for lambda, which burn analysis lacks."
            ledger.caution(contract, "", "unsolved", text)
        return contract

    def _applies(self, evidence: ValuationData, model: str, contract: Contract) -> bool:
        try:
            evidence.check_applies(model, contract)
        except CannotTell as why:
            self.ledger.refuse(contract, model, why)
            return False
        return True

    def _note_bias(self, evidence: ValuationData, model: str, contract: Contract) -> None:
        for site in contract.basket:
            if text := evidence.stations[site].bias(model, contract, self.ledger.valuation):
                self.ledger.caution(contract, model, "biased", text)

    def _by_model(self, model: str, market: Market, contracts: list[Contract]) -> None:
        ledger = self.ledger
        try:
            outlook = JointForecast(market, contracts)
            details = price_in_detail(outlook, self._effort, self.pricing.loading)
        except CannotTell as why:
            if len(contracts) == 1:
                ledger.refuse(contracts[0], model, why)
                return
            for contract in contracts:  # the cause may not concern them all
                self._by_model(model, market, [contract])
            return
        for contract in contracts:
            price = details[contract.name].price
            exact = {"method": "formula", "price": price.formula, "std_error": 0.0}
            true = {"method": "numerical", "price": price.numerical, "std_error": price.std_error}
            ledger.add("prices", contract, model, **exact)
            ledger.add("prices", contract, model, **true)
            ledger.add("price_details", contract, model, **details[contract.name].figures)
            if not price.converged:
                text = f"The simulation fell short: {shortfall(price, self._effort)}."
                ledger.caution(contract, model, "imprecise", text)
            if contract.type == "future":
                self._trace(model, outlook, contract)
            if contract.name in self.pricing.quoted:
                self._solve(model, market, contract)

    def _trace(self, model: str, outlook: JointForecast, future: Contract) -> None:
        if len(self._traced) < MOST_TERM_STRUCTURES:
            self._traced.add(future.name)
        if future.name in self._traced:
            for step, volatility in enumerate(Underlying(outlook, future).volatility.tolist(), 1):
                day = self.ledger.valuation + timedelta(days=step)
                self.ledger.add("term_structure", future, model, date=day, volatility=volatility)

    def _solve(self, model: str, market: Market, contract: Contract) -> None:
        quoted = self.pricing.quoted[contract.name]
        try:
            found = solve_lambda(market, contract, quoted, self._effort)
        except CannotTell as why:
            found = np.nan
            self.ledger.caution(contract, model, "unsolved", f"Lambda was not found: {why}.")
        self.ledger.add("implied_lambda", contract, model, **{"quoted": quoted, "lambda": found})

    def _by_burn(self, evidence: ValuationData, baseline: str, contract: Contract) -> None:
        ledger = self.ledger
        try:
            burn = self._burn(evidence, contract, detrend=baseline == "detrended_burn")
        except CannotTell as why:
            ledger.refuse(contract, baseline, why)
            return
        interval = {"std_error": burn.std_error, "low": burn.low, "high": burn.high}
        cells = {"method": "burn", "price": burn.price, "seasons": len(burn.outcomes), **interval}
        ledger.add("prices", contract, baseline, **cells)
        figures = describe_seasons(contract, burn, self.pricing.loading)
        ledger.add("price_details", contract, baseline, **figures)
        if burn.caveat:
            ledger.caution(contract, baseline, "imprecise", f"{burn.caveat.capitalize()}.")
        if burn.left_out:
            text = (
                f"Burn analysis left out {listed(burn.left_out, most=12)}, in which more "
                f"than {self.gaps.max_filled:.0%} of the days were not observed."
            )
            ledger.caution(contract, baseline, "left_out", text)

    def _burn(self, evidence: ValuationData, contract: Contract, detrend: bool) -> BurnPrice:
        valuation = self.ledger.valuation
        since = None if contract.index == "RAIN" else self.temperature.start
        return burn_price(
            contract,
            evidence.records,
            valuation,
            self.pricing.rate,
            self.gaps.max_filled,
            self.seed,
            detrend,
            contract.accrued_points(valuation),
            since,
        )
