"""A stage's job from the inside: its settings, its inputs, and writing its tables."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from yieldhedge.data.stored import has_weather, site_record, site_yields, was_left_out
from yieldhedge.errors import CannotTell
from yieldhedge.fields import Settings
from yieldhedge.pipeline.failures import logged
from yieldhedge.record import Record
from yieldhedge.schema import NOTES, Table, Tables
from yieldhedge.store import Stored, write_tables

Block = TypeVar("Block", bound=Settings)


class Task:
    def __init__(self, snakemake: Any) -> None:
        self.settings: dict[str, Any] = snakemake.params.settings
        self.site: str = self.settings["site"]
        self.inputs = {
            rule: dict(zip(sites, map(Stored, snakemake.input[rule]), strict=True))
            for rule, sites in self.settings["input_sites"].items()
        }

    def block(self, key: str, model: type[Block]) -> Block:
        return model.model_validate(self.settings[key])

    @property
    def records(self) -> Mapping[str, Record]:
        """Those of the job's stations that could be read, each loaded when it is asked for."""
        return _Records(self.inputs["read"], self.inputs["impute"])

    @property
    def record(self) -> Record:
        return self.records[self.site]

    @property
    def yields(self) -> pd.Series:
        return site_yields(self.inputs["read"][self.site])


class _Records(Mapping[str, Record]):
    def __init__(self, read: dict[str, Stored], imputed: dict[str, Stored]) -> None:
        self._stages = {
            site: (read[site], imputed[site]) for site in imputed if has_weather(read[site])
        }

    def __getitem__(self, site: str) -> Record:
        return site_record(*self._stages[site])

    def __contains__(self, site: object) -> bool:
        return site in self._stages

    def __iter__(self) -> Iterator[str]:
        return iter(self._stages)

    def __len__(self) -> int:
        return len(self._stages)


def run_stage(work: Callable[[Task], Tables], declared: dict[str, Table], snakemake: Any) -> None:
    """Data that cannot support a result give empty tables and a note, not a failure."""
    with logged(snakemake.log[0]):
        task = Task(snakemake)
        read = task.inputs.get("read", {}).get(task.site)
        try:
            if read is not None and was_left_out(read):
                raise CannotTell("left out, because its data could not be read")
            tables = work(task)
        except CannotTell as why:
            tables = note(task.site, str(why))
        write_tables(Path(snakemake.output[0]), tables, declared | {"notes": NOTES})
        for name, table in tables.items():
            print(f"{name}: {len(table)} rows")
        if "notes" in tables:
            print(*tables["notes"].get("text", ()), sep="\n")


def note(site: str, text: str) -> Tables:
    sentence = text[:1].upper() + text[1:].rstrip(".") + "."
    return {"notes": pd.DataFrame({"site": [site], "text": [sentence]})}
