"""Work out a contract's index and payout from recorded weather, day by day, as CSV.

CONTRACT_FILE is a term sheet's YAML, a study, a quote, or one contract's own keys. The result, and
each day that was not observed, go to standard error. A missing day leaves the contract unsettled,
with exit status 2, unless --fill can estimate it.

examples:
  yieldhedge settle results/farm/term_sheets/Bole.yaml station.csv
  yieldhedge settle study.yaml station.csv --contract heat_call --year 2010
  yieldhedge settle basket.yaml Bole=bole.csv Yendi=yendi.xlsx --fill
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from pydantic import ConfigDict

from yieldhedge.cli.options import add_reading_flags, file_source, reading_flags
from yieldhedge.contracts.contract import Contract
from yieldhedge.contracts.settlement import FILLED, MISSING, Settlement, moved, settle
from yieldhedge.data.impute.stage import impute_site
from yieldhedge.data.intake import intake_site
from yieldhedge.data.reading.weather.reader import merge_weather, read_weather
from yieldhedge.data.stored import observed_weather, site_record
from yieldhedge.errors import InputError
from yieldhedge.fields import FIRST_YEAR, LAST_YEAR, Settings
from yieldhedge.record import Record
from yieldhedge.schema import Tables
from yieldhedge.settings.crop import GapSettings
from yieldhedge.settings.sources import WeatherFile
from yieldhedge.settings.yamlfile import read_yaml
from yieldhedge.store import to_csv
from yieldhedge.wording import counted, listed

_BEHIND = {"rain": ["rain"], "temperature": ["tmin", "tmax", "tavg"]}
_SEED = 0  # draws only the trial that measures the error of filling, never a filled value


class _Contracts(Settings):
    """The parts of a quote, or of a study's `pricing`, that settlement reads."""

    model_config = ConfigDict(extra="ignore")
    contracts: tuple[Contract, ...] | None = None


class _ContractFile(_Contracts):
    pricing: _Contracts = _Contracts()
    gaps: GapSettings = GapSettings()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("contract_file", metavar="CONTRACT_FILE", type=Path)
    parser.add_argument(
        "weather_files",
        metavar="WEATHER_FILE",
        nargs="+",
        help="SITE=FILE for a basket; a site's files are merged by date, and the first wins",
    )
    parser.add_argument("--contract", metavar="NAME", help="which one, if the file has several")
    parser.add_argument("--year", type=int, help="move the period so that it ends in this year")
    parser.add_argument(
        "--fill", action="store_true", help="estimate missing days from similar ones in the files"
    )
    add_reading_flags(parser, WeatherFile)


def run(arguments: argparse.Namespace) -> int:
    contract, gaps = _read_contract(arguments.contract_file, arguments.contract)
    if arguments.year is not None:
        if not FIRST_YEAR <= arguments.year <= LAST_YEAR:
            raise InputError(f"--year {arguments.year}: give one from {FIRST_YEAR} to {LAST_YEAR}")
        contract = moved(contract, arguments.year - contract.end.year)
    read = {
        site: _read_site(site, paths, reading_flags(arguments), contract)
        for site, paths in _files_by_site(contract, arguments.weather_files).items()
    }
    observed = {site: observed_weather(tables) for site, tables in read.items()}
    records = {site: Record(days, days) for site, days in observed.items()}
    settlement = settle(contract, records)
    if arguments.fill and not settlement.final:
        for site in set(settlement.gaps["site"]):
            others = {name: days for name, days in observed.items() if name != site}
            filled = impute_site(site, observed[site], others, gaps, _SEED)
            records[site] = site_record(read[site], filled)
        settlement = settle(contract, records)

    sys.stdout.write(to_csv(settlement.days))
    sys.stdout.flush()
    for line in _unobserved(settlement, read, contract):
        print(line, file=sys.stderr)
    if settlement.index is None:
        raise InputError(_unsettled(contract, settlement, arguments.fill))
    print(_result(contract, settlement), file=sys.stderr)
    return 0


def _read_contract(path: Path, name: str | None) -> tuple[Contract, GapSettings]:
    document = read_yaml(path)
    if "index" in document.values:
        document.values.setdefault("name", path.stem)
        contracts, gaps = [document.check(Contract)], GapSettings()
    else:
        held = document.check(_ContractFile)
        contracts, gaps = [*(held.contracts or ()), *(held.pricing.contracts or ())], held.gaps
    if not contracts:
        raise InputError(f"{path}: holds no contract; list one under `contracts`")
    chosen = [contract for contract in contracts if name in (None, contract.name)]
    if len(chosen) != 1:
        called = "" if name is None else f" called '{name}'"
        raise InputError(
            f"{path}: holds {counted(len(chosen), 'contract')}{called}; choose one with "
            f"--contract, from {listed((contract.name for contract in contracts), most=20)}"
        )
    return chosen[0], gaps


def _files_by_site(contract: Contract, given: list[str]) -> dict[str, list[str]]:
    paths: dict[str, list[str]] = {site: [] for site in contract.basket}
    for text in given:
        # Names and paths may both hold `=`, so look for a name rather than split.
        named = [site for site in paths if text.startswith(f"{site}=")]
        if named:
            site = max(named, key=len)
            paths[site].append(text.removeprefix(f"{site}="))
        elif len(paths) == 1 and ("=" not in text or Path(text).exists()):
            paths[next(iter(paths))].append(text)
        else:
            raise InputError(
                f"{text}: write SITE=FILE, with a site of contract '{contract.name}' "
                f"({listed(paths, most=20)})"
            )
    if lacking := [site for site in paths if not paths[site]]:
        raise InputError(
            f"contract '{contract.name}' needs the weather of {listed(lacking)} too; "
            f"add {lacking[0]}=FILE"
        )
    return paths


def _read_site(site: str, paths: list[str], flags: dict, contract: Contract) -> Tables:
    readings = [read_weather(Path(path), file_source(path, WeatherFile, flags)) for path in paths]
    tables = intake_site(site, merge_weather(readings), None)
    for remark in tables["remarks"]["remark"]:
        print(f"{site}: {remark}", file=sys.stderr)
    days = observed_weather(tables)
    if not Record(days, days).daily(contract.variable)["observed"].any():
        needs = "rain" if contract.index == "RAIN" else "tmin and tmax, or tavg"
        raise InputError(
            f"{listed(paths)}: {contract.index} needs {needs}, and this holds "
            f"{listed(days.columns, most=9)}; give another file, or name the column with --columns"
        )
    first, last = days.index[0].date(), days.index[-1].date()
    if last < contract.start or first > contract.end:
        raise InputError(
            f"{listed(paths)}: runs from {first} to {last}, and contract '{contract.name}' from "
            f"{contract.start} to {contract.end}; give another file, or try a past season with "
            "--year"
        )
    return tables


def _unobserved(
    settlement: Settlement, read: dict[str, Tables], contract: Contract
) -> Iterator[str]:
    """A line for each day and site, with the cause if the file had a value that was set aside."""
    causes: dict[tuple[str, pd.Timestamp], str] = {}
    for site, tables in read.items():
        set_aside = tables["set_aside"]
        for row in set_aside[set_aside["variable"].isin(_BEHIND[contract.variable])].itertuples():
            causes[site, row.date] = f" ({row.variable} {row.value:g} set aside: {row.reason})"
    for day, site, status in settlement.gaps.itertuples(index=False):
        yield f"{day:%Y-%m-%d} {status} at {site}{causes.get((site, day), '')}"


def _days(settlement: Settlement, status: str) -> pd.Series:
    return settlement.gaps.loc[settlement.gaps["status"] == status, "date"].drop_duplicates()


def _unsettled(contract: Contract, settlement: Settlement, tried_filling: bool) -> str:
    missing = _days(settlement, MISSING)
    cure = (
        "; --fill reaches only gaps inside a file of at least a month"
        if tried_filling
        else ", or estimate gaps with --fill"
    )
    text = (
        f"contract '{contract.name}' cannot be settled, with {counted(len(missing), 'day')} "
        f"missing, first {missing.min():%Y-%m-%d}. Add a file that has them{cure}."
    )
    known = settlement.days["running_index"].dropna()
    if len(known) and contract.index != "PRIM":
        text += f" The index before that day is {known.iloc[-1]:.2f}."
    return text


def _result(contract: Contract, settlement: Settlement) -> str:
    payout = "no payout, as the future has no `strike` (the agreed level)"
    if settlement.payout is not None:
        payout = f"payout {settlement.payout:.2f}"
    standing = "Every day was observed."
    if not settlement.final:
        standing = f"An estimate, with {counted(len(_days(settlement, FILLED)), 'day')} filled."
    return (
        f"{contract.name}, {contract.start} to {contract.end}: {contract.index} index "
        f"{settlement.index:.2f}, {payout}. {standing}"
    )
