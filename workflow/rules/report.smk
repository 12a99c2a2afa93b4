REPORT = layout.part("report")
SECTIONS = [layout.part(name).section for name in STUDY.parts]


rule page:
    """Put every section on one page."""
    input:
        REPORT.settings_file,
        SECTIONS,
    output:
        report(layout.report, caption="../report/page.rst", category="Summary"),
    log:
        REPORT.log("page"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(),
        runtime=minutes(),
    shell:
        job("report")


rule provenance:
    """Record the config, the package versions, the inputs' checksums and the columns' meanings."""
    input:
        REPORT.settings_file,
        SECTIONS,
    output:
        layout.provenance,
        layout.columns,
        layout.dataset_description,
    log:
        REPORT.log("provenance"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(),
        runtime=minutes(60),
    shell:
        job("provenance")
