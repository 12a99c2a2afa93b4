COVARIATES = STUDY["covariates"]


rule cohort:
    """Join the inputs by ID, code the covariates and draw the folds."""
    input:
        layout.cohort.settings_file,
        layout.genetics.store.files,
        layout.imaging.store.files,
        layout.related,
        layout.ancestry,
        COVARIATES["path"] or [],
    output:
        layout.cohort_arrays,
        layout.cohort.results / "samples.tsv",
        layout.cohort.notes,
    log:
        layout.cohort.log("join"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(),
        runtime=minutes(),
    shell:
        job("cohort_join")
