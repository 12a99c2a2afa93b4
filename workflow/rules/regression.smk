from genvox.analyses.regression.spec import FIT_TABLES, STABILITY_TABLES, TEST_TABLES

REGRESSION = of_family("regression")

# A path holds the mapped genotypes and a bounded batch of numbers per feature, never all floats.
PATH_MEMORY = memory(2000, 2, most_mb=16000)


rule regression_traits:
    """Find and check the traits."""
    input:
        analysis_inputs,
    output:
        ANALYSIS.store.files,
        ANALYSIS.work / "traits.json",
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
        plan.share_file(ANALYSIS, "tuned", "{fold}", "{chunk}"),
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
        shares("tuned", FOLDS),
    output:
        plan.table_files(ANALYSIS, FIT_TABLES),
        ANALYSIS.results / "model.json",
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
        shares("votes"),
    output:
        plan.table_files(ANALYSIS, STABILITY_TABLES),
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
        shares("tests"),
    output:
        plan.table_files(ANALYSIS, TEST_TABLES),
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
        lambda wildcards: plan.table_files(
            layout.analysis(wildcards.analysis), spec_of(wildcards).tables
        ),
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
