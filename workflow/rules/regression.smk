from genvox.regression import plan as regression_plan

REGRESSION = one_of(analyses_of("regression"))

# A path holds the mapped genotypes and a bounded batch of numbers per feature, never all floats.
PATH_MEMORY = memory(2000, 2, most_mb=16000)

# An input function: what a function of `regression_plan` gives for the analysis.
regression_files = lambda files, *arguments: lambda wildcards: files(
    layout.analysis(wildcards.analysis), model_of(settings_of(wildcards)), *arguments
)


rule regression_traits:
    """Find and check the traits."""
    input:
        analysis_inputs,
    output:
        ANALYSIS.store.files,
        regression_plan.traits_notes(ANALYSIS),
    log:
        ANALYSIS.log("traits"),
    wildcard_constraints:
        analysis=REGRESSION,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=PATH_MEMORY,
        runtime=minutes(30),
    shell:
        job("regression_traits", "analysis")


rule regression_fit:
    """Tune one share of the traits on one fold's training rows, and refit them."""
    input:
        analysis_inputs,
        ANALYSIS.store.files,
    output:
        regression_plan.fit_file(ANALYSIS, "{fold}", "{chunk}"),
    log:
        ANALYSIS.log("fit-{fold}-{chunk}"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=PATH_MEMORY,
        runtime=SOLVER_MINUTES,
    shell:
        job("regression_fit", "analysis", "fold", "chunk")


rule regression_tables:
    """Write the final models and their record in the outer folds."""
    input:
        analysis_inputs,
        ANALYSIS.store.files,
        regression_files(regression_plan.fit_files, STUDY["folds"]["outer"]),
    output:
        regression_plan.tables(ANALYSIS, regression_plan.FIT_TABLES),
        ANALYSIS.notes,
    log:
        ANALYSIS.log("tables"),
    wildcard_constraints:
        analysis=REGRESSION,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(3000),
        runtime=minutes(),
    shell:
        job("regression_tables", "analysis")


rule stability_vote:
    """Fit paths on one share of the subsamples."""
    input:
        analysis_inputs,
        ANALYSIS.store.files,
    output:
        plan.share_file(ANALYSIS, "votes", "{chunk}"),
    log:
        ANALYSIS.log("vote-{chunk}"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=PATH_MEMORY,
        runtime=SOLVER_MINUTES,
    shell:
        job("stability_vote", "analysis", "chunk")


rule stability_tables:
    """Count the votes for features, genes and LD clumps."""
    input:
        analysis_inputs,
        ANALYSIS.store.files,
        regression_files(regression_plan.vote_files),
    output:
        regression_plan.tables(ANALYSIS, regression_plan.STABILITY_TABLES),
    log:
        ANALYSIS.log("stability"),
    wildcard_constraints:
        analysis=REGRESSION,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(3000),
        runtime=minutes(30),
    shell:
        job("stability_tables", "analysis")


rule univariate_test:
    """Test each feature against one share of the traits."""
    input:
        analysis_inputs,
        ANALYSIS.store.files,
    output:
        plan.share_file(ANALYSIS, "tests", "{chunk}"),
    log:
        ANALYSIS.log("test-{chunk}"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=PATH_MEMORY,
        runtime=SOLVER_MINUTES,
    shell:
        job("univariate_test", "analysis", "chunk")


rule univariate_tables:
    """Rank the tests, and correct for their number."""
    input:
        analysis_inputs,
        ANALYSIS.store.files,
        regression_files(regression_plan.scan_files),
    output:
        regression_plan.tables(ANALYSIS, regression_plan.TEST_TABLES),
    log:
        ANALYSIS.log("tables"),
    wildcard_constraints:
        analysis=REGRESSION,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(3000),
        runtime=minutes(),
    shell:
        job("univariate_tables", "analysis")


rule regression_report:
    """Draw one analysis."""
    input:
        rules.regression_traits.output,
        regression_files(regression_plan.result_tables),
    output:
        ANALYSIS.section,
        figures=figures(ANALYSIS, "{analysis}"),
    log:
        ANALYSIS.log("report"),
    wildcard_constraints:
        analysis=REGRESSION,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(3000),
        runtime=minutes(),
    shell:
        job("regression_report", "analysis")
