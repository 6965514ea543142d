rule gather:
    """Write the result tables."""
    input:
        study=rules.network.output.study,
        solutions=expand(rules.solve.output.solutions, job=SOLVE_JOBS),
    output:
        folder.RESULTS,
        "work/table3.parquet",
        "work/limits.parquet",
        "work/reliance.parquet",
        "work/overall.parquet",
        ["table2.csv", "work/table2.parquet"] if STUDY.table2 else [],
    log:
        "logs/gather.log",
    conda:
        ENVIRONMENT
    params:
        weightings=list(STUDY.weightings.items()),
        solutions=jobs.solution_files(SOLVE_JOBS, str(rules.solve.output.solutions)),
        method=STUDY.solver.method,
        table2=STUDY.table2,
        code=source_hash("report"),
    script:
        "../../scripts/gather.py"


rule report:
    """Draw Figure 5 and write report.html."""
    input:
        study=rules.network.output.study,
        results=[
            "summary.parquet",
            "habitat.parquet",
            "work/table3.parquet",
            "work/limits.parquet",
            "work/reliance.parquet",
            "work/overall.parquet",
            *(["work/table2.parquet"] if STUDY.table2 else []),
        ],
    output:
        figure="figure5.png",
        page="report.html",
    log:
        "logs/report.log",
    conda:
        ENVIRONMENT
    params:
        title=STUDY.heading,
        synthetic=STUDY.synthetic is not None,
        units=STUDY.units,
        code=source_hash("report"),
    script:
        "../../scripts/report.py"


rule geopackage:
    """Write the barriers with their plans, and the reaches with their accessibility."""
    input:
        study=rules.network.output.study,
        summary="summary.parquet",
        selections="selections.parquet",
    output:
        package="plans.gpkg",
    log:
        "logs/geopackage.log",
    conda:
        ENVIRONMENT
    params:
        title=STUDY.heading,
        code=source_hash("report"),
    script:
        "../../scripts/geopackage.py"
