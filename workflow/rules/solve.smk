SOLVE_JOBS = jobs.solve_jobs(STUDY)
SOLVER_CODE = source_hash("solvers")


rule solve:
    """Choose the plans for one weighting at a batch of budgets."""
    input:
        problem=rules.network.output.problem,
        study=rules.network.output.study,
    output:
        solutions="work/solutions/{job}.parquet",
    log:
        job="logs/solve/{job}.log",
        solver="logs/solve/{job}.highs.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda wildcards, input: 2000 + 20 * int(input.size_mb),
        runtime=lambda wildcards: jobs.minutes(SOLVE_JOBS[wildcards.job]),
    params:
        job=lambda wildcards: SOLVE_JOBS[wildcards.job],
        code=SOLVER_CODE,
        # Each job first checks every weighting, so that bad input solves nothing. Snakemake does
        # not watch a param that takes `input`, so a new weighting leaves the others solved.
        question=lambda wildcards, input: jobs.question(STUDY),
    script:
        "../../scripts/solve.py"
