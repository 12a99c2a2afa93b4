rule simulate:
    """Write a cohort with a planted effect, as the files that a real study would bring."""
    input:
        layout.part("simulate").settings_file,
        STUDY.simulate.sources,
    output:
        STUDY.simulate.outputs,
    log:
        layout.part("simulate").log("simulate"),
    conda:
        ENVIRONMENT
    threads: 4
    resources:
        mem_mb=memory(3000),
        runtime=minutes(),
    shell:
        job("simulate")
