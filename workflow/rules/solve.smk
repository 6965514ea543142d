SOLVE_JOBS = jobs.solve_jobs(STUDY)
SOLVER_CODE = source_hash("solvers")


rule check_weightings:
    """Hold the weightings and the method to the inventory before anything is solved."""
    input:
        study=rules.network.output.study,
    output:
        touch("work/weightings.checked"),
    log:
        "logs/check_weightings.log",
    conda:
        ENVIRONMENT
    params:
        weightings=STUDY.weightings,
        method=STUDY.solver.method,
        config_name=STUDY.config_name,
    script:
        "../../scripts/check_weightings.py"


rule solve:
    """Choose the plans for one weighting at a batch of budgets."""
    input:
        problem=rules.network.output.problem,
        # Waited for, but a change to one weighting must not solve the others again.
        checked=ancient(rules.check_weightings.output[0]),
    output:
        solutions="work/solutions/{job}.parquet",
    log:
        job="logs/solve/{job}.log",
        solver="logs/solve/{job}.highs.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda wildcards, input: 2000 + 200 * int(input.size_mb),
        runtime=lambda wildcards: jobs.minutes(SOLVE_JOBS[wildcards.job]),
    params:
        job=lambda wildcards: SOLVE_JOBS[wildcards.job],
        code=SOLVER_CODE,
    script:
        "../../scripts/solve.py"
