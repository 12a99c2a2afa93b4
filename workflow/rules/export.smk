EXPORT = layout.part("export")


rule export:
    """Write summary statistics for other tools."""
    input:
        EXPORT.settings_file,
        COHORT,
        layout.population,
        GENOME,
        QC_TABLES,
        [layout.analysis(name).results / "scores.tsv" for name in STUDY.export.scores],
    output:
        EXPORT.section,
        EXPORT.results / "files.tsv",
    log:
        EXPORT.log("export"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(4000, 0.5),
        runtime=minutes(60, 0.1),
    shell:
        job("export")
