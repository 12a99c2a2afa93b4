rule cohort:
    """Join the inputs by ID, code the covariates and draw the folds."""
    input:
        layout.cohort.settings_file,
        layout.genetics.store.files,
        layout.imaging.store.files,
        layout.related,
        layout.ancestry,
        STUDY.files_of("cohort"),
    output:
        layout.cohort_arrays,
        layout.cohort_variables,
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


rule cohort_report:
    """Check for confounding, and draw the cohort."""
    input:
        COHORT,
        layout.cohort_variables,
        layout.cohort.notes,
        layout.ancestry,
    output:
        layout.cohort.section,
        layout.confounders,
        figures=figures(layout.cohort, "Cohort"),
    log:
        layout.cohort.log("report"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(3000),
        runtime=minutes(),
    shell:
        job("cohort_report")
