wildcard_constraints:
    weighting=r"[\w-]+",
    cells=r"[\w-]+",
    question=r"[\w-]+",
    part=r"[\w-]+",


# This goes first and takes every core, so that bad input solves nothing. As an input of the solves,
# it would redo them all after any edit; as an `ancient` one, it would hide those that are due.
rule check_study:
    """Check that the inventory can answer all that the config asks."""
    input:
        problem=rules.build_network.output.problem,
        tables=rules.build_network.output.tables,
    output:
        warnings=f"{WORK}/study_warnings.json",
    log:
        f"{LOGS}/check_study.log",
    benchmark:
        f"{BENCHMARKS}/check_study.tsv"
    priority: 2
    localrule: NEEDS.light
    threads: lambda wildcards: hooks.local_cores(workflow)
    resources:
        mem_mb=NEEDS.memory("solve"),
        runtime=NEEDS.minutes("prepare"),
    params:
        config=STUDY.config,
        config_name=lambda wildcards: STUDY.path.name,
        checksums=lambda wildcards: checksums(STUDY.question_files),
        stamp=SOLVING.stamp(STUDY.config, checksums(STUDY.question_files)),
    run:
        run_stage(solving.check, input, output, params, log, threads)


rule solve:
    """Choose the plans for one weighting at a batch of budgets."""
    input:
        problem=rules.build_network.output.problem,
        tables=rules.build_network.output.tables,
    output:
        cells=f"{WORK}/solved/{{weighting}}.{{cells}}.parquet",
    log:
        f"{LOGS}/solve/{{weighting}}.{{cells}}.log",
        highs=f"{LOGS}/solve/{{weighting}}.{{cells}}.highs.log",
    benchmark:
        f"{BENCHMARKS}/solve/{{weighting}}.{{cells}}.tsv"
    priority: 1  # or the last solve and its confirmation would run with the other cores idle
    resources:
        mem_mb=NEEDS.memory("solve"),
        runtime=NEEDS.minutes("solve", solve_job),
    params:
        job=solve_job,
        stamp=lambda wildcards: SOLVING.stamp(solve_job(wildcards)),
    run:
        run_script("solve.py", "solve", input, output, params, log)


rule confirm:
    """Have HiGHS solve the presolved MILP of each of those plans, with no hint of it."""
    input:
        problem=rules.build_network.output.problem,
        tables=rules.build_network.output.tables,
        solved=rules.solve.output.cells,
    output:
        cells=f"{WORK}/confirmed/{{weighting}}.{{cells}}.parquet",
    log:
        f"{LOGS}/confirm/{{weighting}}.{{cells}}.log",
        highs=f"{LOGS}/confirm/{{weighting}}.{{cells}}.highs.log",
    benchmark:
        f"{BENCHMARKS}/confirm/{{weighting}}.{{cells}}.tsv"
    resources:
        mem_mb=NEEDS.memory("solve"),
        runtime=NEEDS.minutes("solve", solve_job),
    params:
        job=solve_job,
        stamp=lambda wildcards: SOLVING.stamp(solve_job(wildcards)),
    run:
        run_script("solve.py", "confirm", input, output, params, log)


rule ask:
    """Answer a part of one further question, for one weighting."""
    input:
        problem=rules.build_network.output.problem,
        tables=rules.build_network.output.tables,
    output:
        rows=f"{WORK}/answers/{{question}}/{{weighting}}.{{part}}.parquet",
    log:
        f"{LOGS}/ask/{{question}}.{{weighting}}.{{part}}.log",
        highs=f"{LOGS}/ask/{{question}}.{{weighting}}.{{part}}.highs.log",
    benchmark:
        f"{BENCHMARKS}/ask/{{question}}.{{weighting}}.{{part}}.tsv"
    resources:
        mem_mb=NEEDS.memory("solve"),
        runtime=NEEDS.minutes("solve", question_job),
    params:
        job=question_job,
        checksums=lambda wildcards, input: checksums(question_job(wildcards).files),
        stamp=lambda wildcards: SOLVING.stamp(question_job(wildcards)),
    run:
        run_script("solve.py", "ask", input, output, params, log)
