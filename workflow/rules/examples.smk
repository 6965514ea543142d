if STUDY.config.inventory.synthetic:

    rule synthesise:
        """Write the synthetic inventory."""
        output:
            files=[OUT + name for name in STUDY.made_files],
        log:
            f"{LOGS}/synthesise.log",
        benchmark:
            f"{BENCHMARKS}/synthesise.tsv"
        localrule: NEEDS.light
        resources:
            mem_mb=NEEDS.memory("prepare"),
            runtime=NEEDS.minutes("prepare"),
        params:
            settings=STUDY.config.inventory.synthetic,
            stamp=READING.stamp(STUDY.config.inventory.synthetic),
        run:
            run_stage(examples.synthesise, input, output, params, log, threads)


if STUDY.config.inventory.washington:

    rule fetch_washington:
        """Fetch the Washington example's source files, and hold them to their checksums."""
        output:
            files=[f"{OUT}washington/{name}" for name in examples.WASHINGTON_FILES],
        log:
            f"{LOGS}/fetch_washington.log",
        benchmark:
            f"{BENCHMARKS}/fetch_washington.tsv"
        localrule: True
        params:
            folder=lambda wildcards: STUDY.washington_folder,
        run:
            run_script("washington.py", "fetch_washington", input, output, params, log)

    rule washington:
        """Build the Washington table."""
        input:
            files=rules.fetch_washington.output.files,
        output:
            table=OUT + STUDY.made_files[0],
        log:
            f"{LOGS}/washington.log",
        benchmark:
            f"{BENCHMARKS}/washington.tsv"
        localrule: True
        params:
            stamp=READING.stamp(),
        run:
            run_script("washington.py", "build_washington", input, output, params, log)
