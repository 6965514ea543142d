def captioned(name):
    """For `snakemake --report`, which shows each file that has a caption."""
    caption = ROOT / "workflow" / "captions" / f"{name}.rst"
    path = f"{STAGED}/{name}"
    return report(path, caption=caption, category="Results") if caption.exists() else path


def steps_before(results):
    """Snakemake would pass over a step that failed, if older results of later steps remain."""
    steps = [*jobs.made_files(STUDY), *rules.ingest.output, *rules.check.output]
    steps += rules.rivers.output if STUDY.has_reaches else []
    if set(results) <= {"study.duckdb", "review.csv", "review.gpkg"}:
        return steps
    return [*steps, *rules.write_tables.input, *rules.write_tables.output]
