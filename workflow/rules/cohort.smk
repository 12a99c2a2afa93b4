rule cohort:
    """Join the inputs by ID, code the covariates, find ancestry and relatives, and draw the folds."""
    input:
        layout.cohort.settings_file,
        layout.genetics.store.files,
        layout.imaging.store.files,
        ANCESTRY_MARKERS,
        layout.related,
        layout.ancestry,
        STUDY.files_of("cohort"),
    output:
        layout.cohort_arrays,
        layout.population,
        layout.cohort_variables,
        layout.cohort.results / "samples.tsv",
        layout.cohort.notes,
    log:
        layout.cohort.log("join"),
    conda:
        ENVIRONMENT
    threads: threads_if_large(4)
    resources:
        mem_mb=memory(2500, 4, most_mb=8000),
        runtime=minutes(30, 0.02),
    shell:
        job("cohort_join")


rule cohort_report:
    """Check for confounding, and draw the cohort."""
    input:
        COHORT,
        layout.population,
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
