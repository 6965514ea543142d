SOLVE_JOBS = jobs.solve_jobs(STUDY, for_figure5=True)
QUESTION_JOBS = jobs.question_jobs(STUDY)
SOLVER_CODE = stamp("solvers", "questions", "network", libraries=SOLVERS)


rule solve:
    """Choose the plans for one weighting at a batch of budgets."""
    input:
        problem=rules.build_network.output.problem,
        tables=rules.build_network.output.tables,
    output:
        solutions="work/solutions/{job}.parquet",
    log:
        job="logs/solve/{job}.log",
        solver="logs/solve/{job}.highs.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=NEEDS.memory("solve"),
        runtime=NEEDS.minutes("solve", SOLVE_JOBS),
    params:
        job=lambda wildcards: SOLVE_JOBS[wildcards.job],
        code=SOLVER_CODE,
        # Each job first checks every weighting, so that bad input solves nothing. Snakemake does
        # not watch a param that takes `input`, so a new weighting leaves the others solved.
        asked=lambda wildcards, input: jobs.asked_of(STUDY),
    script:
        "../../scripts/solve.py"


rule ask:
    """Answer a part of one further question, for one weighting."""
    input:
        problem=rules.build_network.output.problem,
        tables=rules.build_network.output.tables,
    output:
        rows="work/answers/{job}.parquet",
    log:
        job="logs/ask/{job}.log",
        solver="logs/ask/{job}.highs.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=NEEDS.memory("solve"),
        runtime=NEEDS.minutes("solve", QUESTION_JOBS),
    params:
        job=lambda wildcards: QUESTION_JOBS[wildcards.job],
        code=SOLVER_CODE,
        asked=lambda wildcards, input: jobs.asked_of(STUDY),
    script:
        "../../scripts/ask.py"
