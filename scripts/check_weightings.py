from pathlib import Path
from typing import TYPE_CHECKING

from fpbrp.stages.job import job
from fpbrp.stages.network import check_weightings

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake.log[0]):
    check_weightings(
        Path(snakemake.input.study),
        snakemake.params.weightings,
        snakemake.params.method,
        snakemake.params.config_name,
    )
