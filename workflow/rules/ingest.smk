if STUDY.synthetic is not None:

    rule synthesise:
        """Write the synthetic inventory."""
        output:
            jobs.input_files(STUDY),
        log:
            "logs/synthesise.log",
        conda:
            ENVIRONMENT
        params:
            settings=STUDY.synthetic,
            code=source_hash("synthetic"),
        script:
            "../../scripts/synthesise.py"


rule ingest:
    """Copy the input tables into DuckDB as text, with their file and row number."""
    input:
        jobs.input_files(STUDY),
    output:
        raw="work/raw.duckdb",
    log:
        "logs/ingest.log",
    conda:
        ENVIRONMENT
    params:
        sources=jobs.reading_settings(STUDY),
        checksums=jobs.checksums(STUDY),
        code=source_hash("inventory", "stages"),
    script:
        "../../scripts/ingest.py"


rule check:
    """Check the tables and their links, and store the clean inventory."""
    input:
        raw=rules.ingest.output.raw,
    output:
        clean="work/clean.duckdb",
    log:
        "logs/check.log",
    conda:
        ENVIRONMENT
    params:
        sources=jobs.source_settings(STUDY),
        targets=STUDY.targets,
        code=source_hash("inventory", "stages"),
    script:
        "../../scripts/check.py"
