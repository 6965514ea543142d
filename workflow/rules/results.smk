WORKING_TABLES = [*catalogue.working_tables(STUDY.config), "sources"]
ALL_TABLES = [*(table.name for table in TABLES), *WORKING_TABLES]
CSV_FILES = staged(*(f"{table.name}.csv" for table in TABLES))
STRETCH_TABLES = ("longest_open_segments", "longest_open_selections")
REPORT_FILES = files.report_files(bool(STUDY.config.sheets))
NOT_REPORTED = ("selections", "connectivity", "segment_connectivity", "timings")


rule write_tables:
    """Gather the jobs' Parquet files into the result tables, and check them with Pandera."""
    input:
        network=rules.build_network.output.study,
        cells=cell_files(STUDY.config.solver.confirm),
        answers=answer_files(),
        checked=rules.check_study.output.warnings,
    output:
        files=[*parquet(*ALL_TABLES), *map(captioned, CSV_FILES)],
    log:
        f"{LOGS}/gather.log",
    benchmark:
        f"{BENCHMARKS}/gather.tsv"
    localrule: NEEDS.light
    threads: NEEDS.threads
    resources:
        mem_mb=NEEDS.memory("write"),
        runtime=NEEDS.minutes("write"),
    params:
        config=STUDY.config,
        stamp=WRITING.stamp(STUDY.config),
    run:
        stop_idle_workers()
        run_stage(writing.write_tables, input, output, params, log, threads)


rule store_inventory:
    """Give the inventory's tables their keys and comments, while the solves run."""
    input:
        network=rules.build_network.output.study,
    output:
        file=f"{WORK}/inventory.duckdb",
    log:
        f"{LOGS}/store_inventory.log",
    benchmark:
        f"{BENCHMARKS}/store_inventory.tsv"
    priority: -1  # for a core that the solves leave free
    localrule: NEEDS.light
    resources:
        mem_mb=NEEDS.memory("write"),
        runtime=NEEDS.minutes("write"),
    params:
        stamp=WRITING.stamp(),
    run:
        run_stage(writing.store_inventory, input, output, params, log, threads)


rule write_database:
    """Put the inventory and every result table in one DuckDB file, with keys and comments."""
    input:
        inventory=rules.store_inventory.output.file,
        tables=parquet(*(table.name for table in TABLES)),
    output:
        file=staged(files.DATABASE)[0],
    log:
        f"{LOGS}/database.log",
    benchmark:
        f"{BENCHMARKS}/database.tsv"
    priority: 1
    localrule: NEEDS.light
    resources:
        mem_mb=NEEDS.memory("write"),
        runtime=NEEDS.minutes("write"),
    params:
        descriptions=lambda wildcards, input: TABLES,
        stamp=WRITING.stamp(),
    run:
        run_stage(writing.write_database, input, output, params, log, threads)


rule write_report:
    """Write report.html, the workbook, Table 3 for documents, the figures and any sheets."""
    input:
        network=rules.build_network.output.study,
        tables=parquet(*(name for name in ALL_TABLES if name not in NOT_REPORTED)),
        warnings=rules.check_study.output.warnings,
    output:
        files=[captioned(path) for path in staged(*REPORT_FILES)],
    log:
        f"{LOGS}/report.log",
    benchmark:
        f"{BENCHMARKS}/report.tsv"
    priority: 1  # this and the database are the longest of the last jobs
    localrule: NEEDS.light
    resources:
        mem_mb=NEEDS.memory("write"),
        runtime=NEEDS.minutes("write"),
    params:
        config=STUDY.config,
        heading=lambda wildcards: STUDY.heading,
        background=lambda wildcards: STUDY.background,
        checksums=lambda wildcards: checksums(layer.path for _, layer in STUDY.background),
        about=ABOUT,
        stamp=WRITING.stamp(ABOUT),
    run:
        run_stage(writing.write_report, input, output, params, log, threads)


rule write_geopackage:
    """Write the barriers with their plans, and the reaches with their accessibility."""
    input:
        network=rules.build_network.output.study,
        plans=parquet("plans")[0],
        stretches=parquet(*(name for name in STRETCH_TABLES if name in ALL_TABLES)),
        priorities=parquet(*{"priorities"}.intersection(ALL_TABLES)),
    output:
        package=staged("plans.gpkg")[0],
    log:
        f"{LOGS}/geopackage.log",
    benchmark:
        f"{BENCHMARKS}/geopackage.tsv"
    localrule: NEEDS.light
    resources:
        mem_mb=NEEDS.memory("write"),
        runtime=NEEDS.minutes("write"),
    params:
        title=lambda wildcards: STUDY.heading,
        stamp=WRITING.stamp(),
    run:
        run_stage(writing.write_geopackage, input, output, params, log, threads)


rule write_review:
    """Show where each barrier was placed on the river, and which places to look at."""
    input:
        network=rules.build_network.output.study,
    output:
        table=staged("review.csv")[0],
        package=staged("review.gpkg")[0],
    log:
        f"{LOGS}/review.log",
    benchmark:
        f"{BENCHMARKS}/review.tsv"
    localrule: NEEDS.light
    resources:
        mem_mb=NEEDS.memory("prepare"),
        runtime=NEEDS.minutes("prepare"),
    params:
        title=lambda wildcards: STUDY.heading,
        stamp=WRITING.stamp(),
    run:
        run_stage(writing.write_review, input, output, params, log, threads)
