rule rivers:
    """Build the river's tree from its reaches, with each one's length and habitat."""
    input:
        raw="work/raw.duckdb",
    output:
        river="work/river.duckdb",
    log:
        "logs/rivers.log",
    conda:
        ENVIRONMENT
    params:
        sources=jobs.source_settings(STUDY),
        preparation=jobs.preparation(STUDY),
        code=source_hash("inventory", "rivers", "stages"),
    script:
        "../../scripts/rivers.py"


rule review:
    """Show where each barrier was placed on the river, and what to doubt."""
    input:
        study="study.duckdb",
    output:
        table="review.csv",
        package="review.gpkg",
    log:
        "logs/review.log",
    conda:
        ENVIRONMENT
    params:
        title=STUDY.heading,
        code=source_hash("report"),
    script:
        "../../scripts/review.py"
