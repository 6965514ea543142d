from pathlib import Path
from typing import TYPE_CHECKING

from fpbrp.drafts import all_whole
from fpbrp.stages.job import job, log
from fpbrp.synthetic import write_inventory

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake.log[0]):
    with all_whole(Path(snakemake.output[0]).parent) as folder:
        write_inventory(folder, **snakemake.params.settings)
    log.info("wrote the synthetic inventory")
