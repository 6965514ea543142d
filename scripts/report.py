from pathlib import Path
from typing import TYPE_CHECKING

from fpbrp.report.page import Labels
from fpbrp.stages.job import job
from fpbrp.stages.report import report

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake.log[0]):
    labels = Labels(
        snakemake.params.title,
        snakemake.params.synthetic,
        snakemake.params.units,
        snakemake.params.scaled,
        snakemake.params.limits,
    )
    report(
        Path(snakemake.input.study),
        snakemake.input.results,
        labels,
        Path(snakemake.output.figure),
        Path(snakemake.output.page),
    )
