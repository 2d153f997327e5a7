"""Execute a notebook with papermill, in this process."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import papermill
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import CapturedIO, capture_output
from nbformat.v4 import new_output
from papermill.engines import Engine, papermill_engines
from traitlets.config import Config

from yieldhedge import files
from yieldhedge.report.catalogue import PAGE_FOLDER_VARIABLE


def execute(source: Path, executed: Path, page_folder: Path) -> Any:
    """The executed notebook lies in `notebooks/`, and reads the results from the folder above."""
    papermill_engines.register("in-process", InProcessEngine)
    with (
        files.whole(page_folder.resolve(), folder=True) as figures,
        files.whole(executed.resolve()) as draft,
    ):
        os.environ[PAGE_FOLDER_VARIABLE] = str(figures)
        try:
            notebook = papermill.execute_notebook(
                source, None, {"results": ".."}, "in-process", cwd=draft.parent, progress_bar=False
            )
        finally:
            del os.environ[PAGE_FOLDER_VARIABLE]
        files.write_json(draft, notebook)
    return notebook


class InProcessEngine(Engine):
    """A papermill engine that runs the cells in an IPython shell, with no Jupyter kernel.

    A kernel would import every library again, needs sockets, and may be another environment.
    """

    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **kwargs: Any) -> None:
        main = sys.modules["__main__"]
        shell = InteractiveShell.instance(config=Config({"HistoryManager": {"enabled": False}}))
        try:
            for count, cell in enumerate((c for c in nb_man.nb.cells if c.cell_type == "code"), 1):
                nb_man.cell_start(cell)
                with capture_output() as shown:
                    shell.display_trap.hook = sys.displayhook  # a cell's last value is captured too
                    result = shell.run_cell(cell.source)
                result.raise_error()
                cell.execution_count, cell.outputs = count, list(_outputs(shown))
                nb_man.cell_complete(cell)
        finally:
            shell.reset()
            sys.modules["__main__"] = main  # which a new shell replaces


def _outputs(shown: CapturedIO) -> Iterator[Any]:
    for name, text in (("stdout", shown.stdout), ("stderr", shown.stderr)):
        if text:
            yield new_output("stream", name=name, text=text)
    for output in shown.outputs:
        yield new_output("display_data", output.data, metadata=output.metadata)
