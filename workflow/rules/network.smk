rule network:
    """Compute topology and quality-adjusted habitat."""
    input:
        clean=rules.check.output.clean,
    output:
        study="study.duckdb",
        problem="work/problem.parquet",
        tables=["work/barriers.parquet", "work/projects.parquet"],
    log:
        "logs/network.log",
    conda:
        ENVIRONMENT
    params:
        code=source_hash("network", "report"),
    script:
        "../../scripts/network.py"
