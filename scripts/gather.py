from pathlib import Path
from typing import TYPE_CHECKING

from fpbrp.stages.gather import gather
from fpbrp.stages.job import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake.log[0]):
    gather(
        Path(snakemake.input.study),
        dict(snakemake.params.weightings),
        snakemake.params.solutions,
        snakemake.params.method,
        snakemake.params.table2,
        list(snakemake.output),
    )
