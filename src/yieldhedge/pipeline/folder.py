"""Lock a results folder for one run at a time, and clear it of stale files."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from pathlib import Path

from filelock import FileLock, Timeout

from yieldhedge import files
from yieldhedge.errors import InputError
from yieldhedge.pipeline.failures import FAILURES
from yieldhedge.pipeline.plan import Plan
from yieldhedge.report.catalogue import SITE_PAGES, STAGE_OF, STAGES, STUDY_FILE, TOPICS

PRIVATE = ".yieldhedge"
REPORT = "report.html"
# An input of the first rules. Snakemake tells changed settings from its records in .snakemake;
# if those are lost, this file is made anew and everything reruns.
HISTORY_BEGAN = ".snakemake/history-began"
# What a run replaces. `downloads` is not among them: it is a cache that runs only add to.
GENERATED = (
    *("data", "tables", "figures", "notebooks", "term_sheets", "scenarios", "logs"),
    *(SITE_PAGES, REPORT, "provenance.json"),
)


def claim(folder: Path, raw_files: Iterable[Path]) -> AbstractContextManager[FileLock]:
    """Lock the folder for one run, until the `with` block or this process ends."""
    folder = folder.resolve()
    _check_nothing_is_lost(folder, raw_files)
    lock = FileLock(folder / PRIVATE / "lock", blocking=False)
    try:
        (folder / PRIVATE).mkdir(parents=True, exist_ok=True)
        held = lock.acquire()
    except Timeout:
        raise InputError(
            f"{folder}: another run is using this folder; wait for it to end, or choose "
            "another folder with --out"
        ) from None
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}; choose another folder with --out") from None
    # No other run is alive, so any lock of Snakemake's was left by one that was killed.
    files.remove(folder / ".snakemake" / "locks")
    if not (folder / HISTORY_BEGAN).exists():
        files.write_text(folder / HISTORY_BEGAN, "")
    return held


def _check_nothing_is_lost(folder: Path, raw_files: Iterable[Path]) -> None:
    ours = (folder / PRIVATE).is_dir() or (folder / STUDY_FILE).is_file()
    for name in GENERATED:
        if not ours and (folder / name).exists():
            raise InputError(
                f"{folder}: a run would overwrite '{name}', which it did not write; "
                "choose an empty folder with --out"
            )
    for raw in raw_files:
        if raw.is_relative_to(folder) and raw.relative_to(folder).parts[0] in GENERATED:
            raise InputError(f"{raw}: a run would overwrite this input; move it out of {folder}")


def prepare(folder: Path, plan: Plan) -> None:
    """Remove what belongs to no job of this plan, and the report, which is now out of date."""
    wanted = [*plan.jobs, STUDY_FILE, *plan.term_sheets]
    wanted += [*plan.tables(*STAGES), *plan.latex_tables]
    wanted += [f"data/pages/{topic}" for topic in plan.topics]
    wanted += [f"notebooks/{topic}.{kind}" for topic in plan.topics for kind in ("ipynb", "html")]
    wanted += [f"scenarios/{name}/{part}" for name in plan.scenarios for part in ("tables", "logs")]
    keep = {folder / path for path in wanted}
    holders = {parent for path in keep for parent in path.parents}
    stale = [folder / REPORT, folder / FAILURES, *folder.glob(f".*{files.UNFINISHED}")]
    for top in ("data", "notebooks", "scenarios", "tables", "term_sheets"):
        stale += _unwanted(folder / top, keep, holders)
    for path in stale:
        files.remove(path)


def _unwanted(path: Path, keep: set[Path], holders: set[Path]) -> Iterator[Path]:
    if path in holders and path.is_dir():
        for child in path.iterdir():
            yield from _unwanted(child, keep, holders)
    elif path not in keep and _is_ours(path):
        yield path


def _is_ours(path: Path) -> bool:
    """A user may keep notebooks and tables of their own beside the run's."""
    if path.parent.name not in ("notebooks", "tables") or path.suffix == files.UNFINISHED:
        return True
    names = TOPICS if path.parent.name == "notebooks" else STAGE_OF
    return path.stem in names and path.suffix in (".ipynb", ".html", ".csv", ".tex")
