"""Everything that the Snakefile asks about a study."""

from collections.abc import Callable
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from yieldhedge import files
from yieldhedge.names import slug
from yieldhedge.pipeline.jobs import Job, Run, job_folder, settings_slice
from yieldhedge.report.catalogue import STAGES, TOPICS
from yieldhedge.settings.loading import LoadedStudy

Wildcards = Any


@cache
def checksum(path: Path) -> str | None:
    return files.checksum(path) if path.is_file() else None


def table_files(*stages: str) -> list[str]:
    return [f"tables/{name}.csv" for stage in stages for name in STAGES[stage].published]


class Plan:
    def __init__(self, loaded: LoadedStudy) -> None:
        self.loaded = loaded
        known: dict[str, Job] = {}
        self.main = Run(loaded.study, "", known)
        self.scenarios = {
            slug(name): Run(study, f"scenarios/{slug(name)}/", known)
            for name, study in loaded.scenarios.items()
        }
        self.jobs = {job.folder: job for job in known.values()}
        self.topics = [topic for topic in TOPICS if topic != "scenarios" or self.scenarios]

    @cached_property
    def resolved(self) -> dict[str, Any]:
        """The study and its scenarios, with every default written out."""
        scenarios = self.loaded.scenarios
        return {
            "study": self.loaded.study.model_dump(mode="json"),
            "scenarios": {name: one.model_dump(mode="json") for name, one in scenarios.items()},
        }

    def raw_files(self) -> dict[str, str | None]:
        return {str(path): checksum(path) for path in self.loaded.files}

    def inputs(self, rule: str) -> Callable[[Wildcards], dict[str, list[str]]]:
        def of(wildcards: Wildcards) -> dict[str, list[str]]:
            job = self._job(rule, wildcards)
            return {name: [one.folder for one in own.values()] for name, own in job.inputs.items()}

        return of

    def settings(self, rule: str) -> Callable[[Wildcards], dict[str, Any]]:
        def of(wildcards: Wildcards) -> dict[str, Any]:
            job = self._job(rule, wildcards)
            return job.settings | {
                "input_sites": {name: list(jobs) for name, jobs in job.inputs.items()},
                # Raw files count by content, not as inputs: Snakemake would miss a copy that is
                # older than the results, and fail on one dated in the future.
                "checksums": [checksum(path) for path in job.files],
            }

        return of

    def folders(self, rule: str) -> list[str]:
        return ["data/replicate"] if rule == "replicate" else _folders(self.main, rule)

    def scenario_folders(self, wildcards: Wildcards) -> dict[str, list[str]]:
        run = self.scenarios[wildcards.scenario]
        return {rule: _folders(run, rule) for rule in STAGES if rule != "replicate"}

    def scenario_is_synthetic(self, wildcards: Wildcards) -> bool:
        return self.scenarios[wildcards.scenario].study.synthetic

    def page_inputs(self, topic: str) -> list[str]:
        tables = table_files("read", *TOPICS[topic].stages)
        compared = self.scenarios if topic == "scenarios" else ()
        return tables + [f"scenarios/{name}/tables" for name in compared]

    def page_settings(self, topic: str) -> dict[str, Any]:
        return settings_slice(self.resolved["study"], ("name", "sites", *TOPICS[topic].settings))

    def _job(self, rule: str, wildcards: Wildcards) -> Job:
        return self.jobs[job_folder(wildcards.run, rule, wildcards.get("site"))]


def _folders(run: Run, rule: str) -> list[str]:
    return [job.folder for job in run.jobs[rule].values()]
