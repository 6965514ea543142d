# Snakemake compares only plain params, so each rule has a `stamp` of its code and its settings.
# Under profiles/default, `run_stage` works in Snakemake's process, since a stage's imports take
# longer than its usual work. `run_script` hands the job to another process, so jobs run in parallel.

from pathlib import Path

from fpbrp.results import catalogue, files
from fpbrp.runner import claim
from fpbrp.runner.job import run_stage
from fpbrp.runner.needs import Needs
from fpbrp.runner.scripts import run_script, stop_idle_workers
from fpbrp.study.jobs import question_jobs, solve_jobs
from fpbrp.study.provenance import READING, SOLVING, WRITING, provenance
from fpbrp.study.stages import examples, preparing, publishing, solving, writing
from fpbrp.util.resources import ROOT

OUT = hooks.path_prefix(STUDY)
WORK, LOGS, BENCHMARKS = f"{OUT}work", f"{OUT}logs", f"{OUT}logs/benchmarks"
NEEDS = Needs.of(STUDY)
CHECKSUMS = hooks.input_checksums(STUDY, workflow)
IS_MODULE = hooks.runs_as_module(workflow)
ABOUT = provenance(STUDY, CHECKSUMS)
SOLVE_JOBS = solve_jobs(STUDY.config)
QUESTION_JOBS = question_jobs(STUDY.config)
RESULTS = claim.results_by_target(STUDY)
TABLES = catalogue.tables_of(STUDY.config)


def staged(*names):
    return [f"{OUT}{files.STAGED.as_posix()}/{name}" for name in names]


def parquet(*tables):
    return staged(*(f"{table}.parquet" for table in tables))


def captioned(path):
    """For `snakemake --report`, which shows each file that has a caption."""
    caption = ROOT / "workflow" / "captions" / f"{Path(path).name}.rst"
    return report(path, caption=caption, category="Results") if caption.exists() else path


def checksums(paths):
    return {path: CHECKSUMS[path] for path in paths if path in CHECKSUMS}


def solve_job(wildcards):
    return SOLVE_JOBS[wildcards.weighting, wildcards.cells]


def question_job(wildcards):
    return QUESTION_JOBS[wildcards.weighting, wildcards.question, wildcards.part]


def cell_files(confirmed):
    """Only the study's own plans are confirmed, and not those of the methods compared with it."""
    return [
        f"{WORK}/{'confirmed' if confirmed and job.has_study_plans else 'solved'}/{name}.{cells}.parquet"
        for (name, cells), job in SOLVE_JOBS.items()
    ]


def answer_files():
    return [
        f"{WORK}/answers/{question}/{name}.{part}.parquet" for name, question, part in QUESTION_JOBS
    ]


def results_of(target):
    """Before there are any plans, study.duckdb is the network's."""
    if target in ("network", "review"):
        return [rules.build_network.output.study, *staged(*RESULTS[target][1:])]
    return staged(*RESULTS.get(target, [target]))


def steps_before(target):
    """Snakemake would pass over a step that failed, if older results of later steps remain."""
    steps = [OUT + name for name in STUDY.made_files]
    steps += [*rules.ingest.output, *rules.check.input, *rules.check.output]
    if target in ("network", "review", *files.REVIEW):
        return steps
    return [*steps, *cell_files(False), *rules.write_tables.input, *rules.write_tables.output]
