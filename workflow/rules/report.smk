rule gather:
    """Write the result tables."""
    input:
        study=rules.network.output.study,
        solutions=expand(rules.solve.output.solutions, job=SOLVE_JOBS),
        answers=expand(rules.ask.output.rows, job=QUESTION_JOBS),
    output:
        folder.RESULTS,
        questions.answer_files(questions.asked_tables(STUDY)),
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
        settings=jobs.gather_settings(STUDY),
        solutions=jobs.by_weighting(SOLVE_JOBS, str(rules.solve.output.solutions)),
        answers=jobs.by_weighting(QUESTION_JOBS, str(rules.ask.output.rows)),
        code=source_hash("report", "network", "questions"),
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
            *(f"{name}.parquet" for name in questions.asked_tables(STUDY)),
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
        scaled=STUDY.scale_targets,
        limits=limits_in_words(STUDY.limits),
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
