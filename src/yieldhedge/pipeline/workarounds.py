"""Three changes to Snakemake 9 through its private methods, which is why its version is capped."""

import shlex
import sys
import threading

from snakemake.scheduling.job_scheduler import JobScheduler
from snakemake.script import PythonScript
from snakemake_interface_executor_plugins.executors.real import RealExecutor

from yieldhedge.pipeline.workers import WorkerPool


def patch_snakemake() -> None:
    """Apply the changes to this process."""
    _run_scripts_in_workers()
    _quote_interpreter()
    _keep_one_timer()


def _run_scripts_in_workers() -> None:
    """Hand each `script:` to a worker, unless its rule asks for an environment of its own."""
    pool, in_new_process = WorkerPool(), PythonScript.execute_script

    def execute(script: PythonScript, fname: str, edit: bool = False) -> None:
        if script.conda_env or script.container_img or script.env_modules:
            in_new_process(script, fname, edit)
        else:
            pool.run(fname)

    PythonScript.execute_script = execute


def _quote_interpreter() -> None:
    """Python's path goes into a cluster job's command unquoted, which fails if it has a space."""
    unquoted = RealExecutor.format_job_exec

    def quoted(executor: RealExecutor, job: object) -> str:
        return unquoted(executor, job).replace(
            f"{sys.executable} -m snakemake", f"{shlex.quote(sys.executable)} -m snakemake"
        )

    RealExecutor.format_job_exec = quoted


def _keep_one_timer() -> None:
    """Each finished job starts a timer that wakes the scheduler and renews itself for ever.

    After some hundred jobs, the scheduler takes more time than the jobs do.
    """
    pending: list[threading.Timer] = []

    def wake_later(scheduler: JobScheduler, delay: int) -> None:
        if pending:
            pending.pop().cancel()
        pending.append(threading.Timer(delay, scheduler._open_jobs.release))
        pending[0].daemon = True
        pending[0].start()

    JobScheduler._schedule_reevalutation = wake_later
