from pathlib import Path
from typing import Any

from yieldhedge import files
from yieldhedge.pipeline.failures import logged
from yieldhedge.pipeline.provenance import describe


def main(snakemake: Any) -> None:
    with logged(snakemake.log[0]):
        record = describe(Path(), snakemake.params.checksums, snakemake.input.tables)
        files.write_json(Path(snakemake.output[0]), record)


main(snakemake)
