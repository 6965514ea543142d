rule rivers:
    """Build the river's tree from its reaches, with each one's length and habitat."""
    input:
        raw="work/raw.duckdb",
    output:
        river="work/river.duckdb",
    log:
        "logs/rivers.log",
    localrule: NEEDS.light
    conda:
        ENVIRONMENT
    threads: NEEDS.threads
    resources:
        mem_mb=NEEDS.memory("prepare"),
        runtime=NEEDS.minutes("prepare"),
    params:
        sources=jobs.source_settings(STUDY),
        preparation=jobs.preparation(STUDY),
        code=stamp("inventory", "rivers", libraries=READERS),
    script:
        "../../scripts/rivers.py"


rule write_review:
    """Show where each barrier was placed on the river, and what to doubt."""
    input:
        study=f"{STAGED}/study.duckdb",
    output:
        table=f"{STAGED}/review.csv",
        package=f"{STAGED}/review.gpkg",
    log:
        "logs/review.log",
    localrule: NEEDS.light
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=NEEDS.memory("prepare"),
        runtime=NEEDS.minutes("prepare"),
    params:
        title=lambda wildcards: STUDY.heading,
        code=stamp("report"),
    script:
        "../../scripts/review.py"
