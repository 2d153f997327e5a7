"""Price contracts under each daily model and by burn analysis, as rows of the tables."""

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
    rows: PriceRows
    pricing: PricingSettings
    temperature: TemperatureSettings
    gaps: GapSettings
    seed: int
    _with_term_structure: set[str] = field(default_factory=set)

    @property
    def _monte_carlo(self) -> MonteCarloSettings:
        return MonteCarloSettings(self.seed, self.pricing.tolerance)

    def price(self, data: ValuationData, contracts: Sequence[Contract]) -> None:
        checked = [one for given in contracts if (one := self._check_contract(data, given))]
        modelled = [contract for contract in checked if contract.index != "RAIN"]
        for model in (name for name in MODELS if name in self.temperature.models):
            fitting = [one for one in modelled if self._applies(data, model, one)]
            for contract in fitting:
                self._note_bias(data, model, contract)
            for group in group_by_sites(fitting):
                self._by_model(model, data.market(model, sites_of(group)), group)
        for contract in checked:
            for baseline in BASELINES:
                self._by_burn(data, baseline, contract)

    def _check_contract(self, data: ValuationData, contract: Contract) -> Contract | None:
        """The contract with its accrued index, unless nothing can price it."""
        rows = self.rows
        rows.contracts[contract.name] = contract
        try:
            if lacking := [site for site in contract.basket if site not in data.stations]:
                raise CannotTell(f"there is no weather record for {listed(lacking)}")
            if why := contract.timing_problem(rows.valuation):
                raise CannotTell(why)
            contract, filled = data.with_accrued(contract)
        except CannotTell as refusal:
            rows.refuse(contract, "", refusal)
            return None
        rows.contracts[contract.name] = contract
        if filled:
            elapsed = contract.days_elapsed(rows.valuation)
            text = f"The index so far rests on filled values for {filled} of {elapsed} days."
            rows.caution(contract, "", "filled", text)
        for site in contract.basket if contract.index != "RAIN" else ():
            for kind, text in data.stations[site].cautions(rows.valuation, contract.end):
                rows.caution(contract, "", kind, text)
        if contract.index == "RAIN" and contract.name in self.pricing.quoted:
            text = "Its quoted price was not solved for lambda, which burn analysis lacks."
            rows.caution(contract, "", "unsolved", text)
        return contract

    def _applies(self, data: ValuationData, model: str, contract: Contract) -> bool:
        try:
            data.check_applies(model, contract)
        except CannotTell as why:
            self.rows.refuse(contract, model, why)
            return False
        return True

    def _note_bias(self, data: ValuationData, model: str, contract: Contract) -> None:
        for site in contract.basket:
            if text := data.stations[site].bias(model, contract, self.rows.valuation):
                self.rows.caution(contract, model, "biased", text)

    def _by_model(self, model: str, market: Market, contracts: list[Contract]) -> None:
        rows = self.rows
        try:
            forecast = JointForecast(market, contracts)
            details = price_in_detail(forecast, self._monte_carlo, self.pricing.loading)
        except CannotTell as why:
            if len(contracts) == 1:
                rows.refuse(contracts[0], model, why)
                return
            for contract in contracts:  # the cause may not concern them all
                self._by_model(model, market, [contract])
            return
        for contract in contracts:
            price = details[contract.name].price
            exact = {"method": "formula", "price": price.formula, "std_error": 0.0}
            true = {"method": "numerical", "price": price.numerical, "std_error": price.std_error}
            rows.add("prices", contract, model, **exact)
            rows.add("prices", contract, model, **true)
            rows.add("price_details", contract, model, **details[contract.name].figures)
            if not price.converged:
                text = f"The simulation fell short: {shortfall(price, self._monte_carlo)}."
                rows.caution(contract, model, "imprecise", text)
            if contract.type == "future":
                self._add_term_structure(model, forecast, contract)
            if contract.name in self.pricing.quoted:
                self._add_implied_lambda(model, market, contract)

    def _add_term_structure(self, model: str, forecast: JointForecast, future: Contract) -> None:
        if len(self._with_term_structure) < MOST_TERM_STRUCTURES:
            self._with_term_structure.add(future.name)
        if future.name in self._with_term_structure:
            for step, volatility in enumerate(Underlying(forecast, future).volatility.tolist(), 1):
                day = self.rows.valuation + timedelta(days=step)
                self.rows.add("term_structure", future, model, date=day, volatility=volatility)

    def _add_implied_lambda(self, model: str, market: Market, contract: Contract) -> None:
        quoted = self.pricing.quoted[contract.name]
        try:
            found = solve_lambda(market, contract, quoted, self._monte_carlo)
        except CannotTell as why:
            found = np.nan
            self.rows.caution(contract, model, "unsolved", f"Lambda was not found: {why}.")
        self.rows.add("implied_lambda", contract, model, **{"quoted": quoted, "lambda": found})

    def _by_burn(self, data: ValuationData, baseline: str, contract: Contract) -> None:
        rows = self.rows
        try:
            burn = self._burn(data, contract, detrend=baseline == "detrended_burn")
        except CannotTell as why:
            rows.refuse(contract, baseline, why)
            return
        interval = {"std_error": burn.std_error, "low": burn.low, "high": burn.high}
        cells = {"method": "burn", "price": burn.price, "seasons": len(burn.outcomes), **interval}
        rows.add("prices", contract, baseline, **cells)
        figures = describe_seasons(contract, burn, self.pricing.loading)
        rows.add("price_details", contract, baseline, **figures)
        if burn.caveat:
            rows.caution(contract, baseline, "imprecise", f"{burn.caveat.capitalize()}.")
        if burn.left_out:
            text = (
                f"Burn analysis left out {listed(burn.left_out, most=12)}, in which more "
                f"than {self.gaps.max_filled:.0%} of the days were not observed."
            )
            rows.caution(contract, baseline, "left_out", text)

    def _burn(self, data: ValuationData, contract: Contract, detrend: bool) -> BurnPrice:
        valuation = self.rows.valuation
        since = None if contract.index == "RAIN" else self.temperature.start
        return burn_price(
            contract,
            data.records,
            valuation,
            self.pricing.rate,
            self.gaps.max_filled,
            self.seed,
            detrend,
            contract.accrued_points(valuation),
            since,
        )
