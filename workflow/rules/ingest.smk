if STUDY.synthetic is not None:

    rule synthesise:
        """Write the synthetic inventory."""
        output:
            jobs.made_files(STUDY),
        log:
            "logs/synthesise.log",
        localrule: NEEDS.light
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=NEEDS.memory("prepare"),
            runtime=NEEDS.minutes("prepare"),
        params:
            settings=STUDY.synthetic,
            code=stamp("synthetic"),
        script:
            "../../scripts/synthesise.py"


if STUDY.washington is not None:

    rule fetch_washington:
        """Fetch the Washington example's source files, and hold them to their checksums."""
        output:
            culverts="washington/culverts_cmb_gm.rda",
            links="washington/D_gm.rda",
        log:
            "logs/fetch_washington.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            folder=STUDY.washington or None,
        script:
            "../../scripts/fetch_washington.py"

    rule washington:
        """Build the Washington table."""
        input:
            culverts=rules.fetch_washington.output.culverts,
            links=rules.fetch_washington.output.links,
        output:
            jobs.made_files(STUDY)[0],
        log:
            "logs/washington.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            code=stamp("examples"),
        script:
            "../../scripts/washington.py"


rule ingest:
    """Copy the input tables into DuckDB as text, with their file and row number."""
    input:
        jobs.input_files(STUDY),
    output:
        raw="work/raw.duckdb",
    log:
        "logs/ingest.log",
    localrule: NEEDS.light
    conda:
        ENVIRONMENT
    threads: NEEDS.threads
    resources:
        mem_mb=NEEDS.memory("prepare"),
        runtime=NEEDS.minutes("prepare"),
    params:
        sources=jobs.source_settings(STUDY),
        checksums=jobs.checksums(STUDY),
        code=stamp("inventory", libraries=READERS),
    script:
        "../../scripts/ingest.py"


rule check:
    """Check the tables and their links, and store the clean inventory."""
    input:
        raw=rules.ingest.output.raw,
        river=["work/river.duckdb"] if STUDY.has_reaches else [],
    output:
        clean="work/clean.duckdb",
    log:
        "logs/check.log",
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
        "../../scripts/check.py"
