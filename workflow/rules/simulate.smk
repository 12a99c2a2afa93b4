from genvox.simulate.files import simulated_files, source_files


rule simulate:
    """Write a cohort with a planted effect, as the files that a real study would bring."""
    input:
        layout.part("simulate").settings_file,
        source_files(STUDY["simulate"]),
    output:
        simulated_files(STUDY["simulate"]),
    log:
        layout.part("simulate").log("simulate"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(3000),
        runtime=minutes(),
    shell:
        job("simulate")
