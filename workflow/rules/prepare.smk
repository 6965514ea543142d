SOURCE_CHECKSUMS = checksums(source.path for source in STUDY.sources)


rule ingest:
    """Copy the input tables into DuckDB as text, with their file and row number."""
    input:
        hooks.input_files(STUDY),
    output:
        raw=f"{WORK}/raw.duckdb",
    log:
        f"{LOGS}/ingest.log",
    benchmark:
        f"{BENCHMARKS}/ingest.tsv"
    localrule: NEEDS.light
    threads: NEEDS.threads
    resources:
        mem_mb=NEEDS.memory("prepare"),
        runtime=NEEDS.minutes("prepare"),
    params:
        sources=lambda wildcards: STUDY.sources,
        # In the user's own workflow, a rule may remake an input during the run.
        checksums=lambda wildcards: {} if IS_MODULE else SOURCE_CHECKSUMS,
        stamp=READING.stamp(STUDY.sources, SOURCE_CHECKSUMS),
    run:
        run_stage(preparing.ingest, input, output, params, log, threads)


rule rivers:
    """Build the river's tree from its reaches, with each one's length and habitat."""
    input:
        raw=rules.ingest.output.raw,
    output:
        river=f"{WORK}/river.duckdb",
    log:
        f"{LOGS}/rivers.log",
    benchmark:
        f"{BENCHMARKS}/rivers.tsv"
    localrule: NEEDS.light
    threads: NEEDS.threads
    resources:
        mem_mb=NEEDS.memory("prepare"),
        runtime=NEEDS.minutes("prepare"),
    params:
        sources=lambda wildcards: STUDY.sources,
        preparation=STUDY.preparation,
        stamp=READING.stamp(STUDY.sources, STUDY.preparation),
    run:
        run_stage(preparing.trace_rivers, input, output, params, log, threads)


rule check:
    """Prepare the tables, check them with Pandera, and store the clean inventory."""
    input:
        raw=rules.ingest.output.raw,
        rivers=[rules.rivers.output.river] if STUDY.has_reaches else [],
    output:
        clean=f"{WORK}/clean.duckdb",
    log:
        f"{LOGS}/check.log",
    benchmark:
        f"{BENCHMARKS}/check.tsv"
    localrule: NEEDS.light
    threads: NEEDS.threads
    resources:
        mem_mb=NEEDS.memory("prepare"),
        runtime=NEEDS.minutes("prepare"),
    params:
        sources=lambda wildcards: STUDY.sources,
        preparation=STUDY.preparation,
        stamp=READING.stamp(STUDY.sources, STUDY.preparation),
    run:
        run_stage(preparing.check, input, output, params, log, threads)


rule build_network:
    """Compute topology and quality-adjusted habitat."""
    input:
        clean=rules.check.output.clean,
    output:
        study=f"{WORK}/network/study.duckdb",
        problem=f"{WORK}/network/problem.parquet",
        tables=[
            f"{WORK}/network/{name}.parquet"
            for name in ("barriers", "projects", "left_out", "basins", "built", "river_points")
        ],
    log:
        f"{LOGS}/network.log",
    benchmark:
        f"{BENCHMARKS}/network.tsv"
    localrule: NEEDS.light
    threads: NEEDS.threads
    resources:
        mem_mb=NEEDS.memory("prepare"),
        runtime=NEEDS.minutes("prepare"),
    params:
        resident=STUDY.config.resident,
        dispersal=STUDY.config.dispersal,
        stamp=READING.stamp(),
    run:
        run_stage(preparing.network, input, output, params, log, threads)
