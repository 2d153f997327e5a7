from pathlib import Path
from typing import Any

from yieldhedge import files
from yieldhedge.pipeline.failures import logged
from yieldhedge.report.front_page import all_notes, front_page, publish_figures
from yieldhedge.report.results import Results
from yieldhedge.report.site_pages import write_site_pages
from yieldhedge.store import to_csv


def main(snakemake: Any) -> None:
    pages, output = [Path(page) for page in snakemake.input.pages], snakemake.output
    with logged(snakemake.log[0]):
        results = Results(".")
        publish_figures(pages, Path(output.figures))
        with files.whole(Path(output.sites), folder=True) as folder:
            write_site_pages(results, folder)
        files.write_text(Path(output.notes), to_csv(all_notes(results)))
        # Last, because its presence says that the run is whole.
        files.write_text(Path(output.html), front_page(results, pages))


main(snakemake)
