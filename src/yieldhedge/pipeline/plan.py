"""Everything that the Snakefile asks about a study."""

from collections.abc import Callable
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from yieldhedge import files
from yieldhedge.names import slug
from yieldhedge.pipeline.jobs import Job, StudyJobs, job_folder, settings_slice
from yieldhedge.pipeline.layout import FETCHED
from yieldhedge.report.catalogue import STAGE_OF, STAGES, TOPICS, topics_of
from yieldhedge.settings.loading import LoadedStudy

Wildcards = Any

_IN_LATEX = ("classifier", "importance", "correlation")  # the paper's Tables 1 to 3


@cache
def _checksum(path: Path) -> str | None:
    return files.checksum(path) if path.is_file() else None


def _download_attempt(folder: Path) -> int:
    """A number that rises with each run until the download succeeds, so that its job reruns."""
    fetched = files.read_json(folder / FETCHED) if (folder / FETCHED).is_file() else {}
    return fetched.get("attempt", 0) + bool(fetched.get("error"))


class Plan:
    """The jobs, tables and pages of a study and its scenarios."""

    def __init__(self, loaded: LoadedStudy) -> None:
        self.loaded = loaded
        known: dict[str, Job] = {}
        self.main = StudyJobs(loaded.study, "", known)
        self.scenarios = {
            slug(name): StudyJobs(study, f"scenarios/{slug(name)}/", known)
            for name, study in loaded.scenarios.items()
        }
        self.jobs = {job.folder: job for job in known.values()}
        self.stages = self.main.stages
        self.topics = topics_of(loaded.study)
        self.latex_tables = [f"tables/{n}.tex" for n in _IN_LATEX if STAGE_OF[n] in self.stages]
        self.term_sheets = ["term_sheets"] if {"hedge", "audit"} & set(self.stages) else []
        # Read now, because the jobs will rewrite what it is read from.
        self._attempts = {
            job.folder: {"attempt": _download_attempt(Path(job.folder))}
            for run in (self.main, *self.scenarios.values())
            for job in run.jobs["fetch"].values()
        }

    @cached_property
    def resolved(self) -> dict[str, Any]:
        """The study and its scenarios, with every default written out."""
        scenarios = self.loaded.scenarios
        return {
            "study": self.loaded.study.model_dump(mode="json"),
            "scenarios": {name: one.model_dump(mode="json") for name, one in scenarios.items()},
        }

    def checksums(self) -> dict[str, str | None]:
        """The SHA-256 of each input file; None for one that is missing."""
        return {str(path): _checksum(path) for path in self.loaded.files}

    def inputs(self, rule: str) -> Callable[[Wildcards], dict[str, list[str]]]:
        """A rule's input function: the folders that a job reads, by the rule that writes them."""

        def of(wildcards: Wildcards) -> dict[str, list[str]]:
            job = self._job(rule, wildcards)
            return {name: [one.folder for one in own.values()] for name, own in job.inputs.items()}

        return of

    def settings(self, rule: str) -> Callable[[Wildcards], dict[str, Any]]:
        """A rule's params function: a job's slice of the study. The job reruns if it changes."""

        def of(wildcards: Wildcards) -> dict[str, Any]:
            job = self._job(rule, wildcards)
            return job.settings | {
                **self._attempts.get(job.folder, {}),
                "input_sites": {name: list(jobs) for name, jobs in job.inputs.items()},
                # Raw files count by content, not as inputs: Snakemake would miss a copy that is
                # older than the results, and fail on one dated in the future.
                "checksums": [_checksum(path) for path in job.files],
            }

        return of

    def folders(self, rule: str) -> list[str]:
        """Where the rule's jobs write, for the study itself."""
        return self.main.folders(rule)

    def tables(self, *stages: str) -> list[str]:
        """The gathered tables of those of these stages that run."""
        running = (STAGES[stage] for stage in stages if stage in self.stages)
        return list(dict.fromkeys(f"tables/{n}.csv" for one in running for n in one.published))

    def scenario_folders(self, wildcards: Wildcards) -> dict[str, list[str]]:
        gathered = self.scenarios[wildcards.scenario].gathered()
        return {stage: folders for stage, folders in gathered.items() if stage != "replicate"}

    def scenario_is_synthetic(self, wildcards: Wildcards) -> bool:
        return self.scenarios[wildcards.scenario].study.synthetic

    def page_inputs(self, topic: str) -> list[str]:
        compared = self.scenarios if topic == "scenarios" else ()
        tables = self.tables("read", *TOPICS[topic].stages)
        return tables + [f"scenarios/{name}/tables" for name in compared]

    def page_settings(self, *blocks: str) -> dict[str, Any]:
        """The settings that every page shows, and these blocks."""
        return settings_slice(self.resolved["study"], ("name", "sites", "stages", *blocks))

    def _job(self, rule: str, wildcards: Wildcards) -> Job:
        place = wildcards.get("site") or wildcards.get("zone")
        return self.jobs[job_folder(wildcards.get("run", ""), rule, place)]
