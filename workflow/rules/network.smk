rule build_network:
    """Compute topology and quality-adjusted habitat."""
    input:
        clean=rules.check.output.clean,
    output:
        study=f"{STAGED}/study.duckdb",
        problem="work/problem.parquet",
        tables=["work/barriers.parquet", "work/projects.parquet"],
    log:
        "logs/network.log",
    localrule: NEEDS.light
    conda:
        ENVIRONMENT
    threads: NEEDS.threads
    resources:
        mem_mb=NEEDS.memory("prepare"),
        runtime=NEEDS.minutes("prepare"),
    params:
        code=stamp("network", "questions"),
    script:
        "../../scripts/network.py"
