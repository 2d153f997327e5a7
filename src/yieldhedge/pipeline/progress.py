"""Show a run's progress from Snakemake's log: a bar on a terminal, or else a line for each job."""

import re
import sys
import time
from collections.abc import Iterable, Iterator

from tqdm import tqdm

_BAR = "{percentage:3.0f}%|{bar}| {n}/{total} jobs, {elapsed} gone, {remaining} left  {desc:22.22}"


def show_progress(log: Iterable[str]) -> None:
    """Read the log to its end."""
    lines = iter(log)
    total = _job_count(lines)
    if not total:
        return
    if sys.stderr.isatty() or "ipykernel" in sys.modules:
        with tqdm(total=total, bar_format=_BAR, smoothing=0, dynamic_ncols=True) as bar:
            for name in _finished_jobs(lines):
                bar.set_description_str(name, refresh=False)
                bar.update()
    else:
        began = time.monotonic()
        _say(f"{total} jobs to run")
        for done, name in enumerate(_finished_jobs(lines), 1):
            _say(f"[{done}/{total}, {time.monotonic() - began:.0f} s] {name}")


def _job_count(lines: Iterator[str]) -> int:
    for line in lines:
        if total := re.fullmatch(r"total +(\d+)", line.strip()):
            return int(total[1])
        if line.startswith("Nothing to be done"):
            _say("Everything is up to date.")
    return 0


def _finished_jobs(lines: Iterator[str]) -> Iterator[str]:
    """Each job is named after its log file: `logs/fit/Bole.log` gives `fit Bole`."""
    names, name = {}, ""
    for line in map(str.strip, lines):
        if log := re.fullmatch(r"log: (\S+)\.log", line):
            name = log[1].replace("logs/", "", 1).replace("/", " ")
        elif started := re.fullmatch(r"jobid: (\d+)", line):
            names[started[1]], name = name, ""
        elif finished := re.fullmatch(r"Finished jobid: (\d+) \(Rule: (\w+)\)", line):
            yield names.pop(finished[1], "") or finished[2]


def _say(line: str) -> None:
    print(line, file=sys.stderr, flush=True)
