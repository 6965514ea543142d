from typing import TYPE_CHECKING

from fpbrp.stages.job import job
from fpbrp.stages.publish import publish_stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake.log[0]):
    publish_stage(snakemake.input.results)
