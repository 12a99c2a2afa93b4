from genvox.analyses.scca.spec import TABLES as SCCA_TABLES
from genvox.cohort.cohort import WHOLE

SCCA = of_family("scca")
# These jobs make the longest chain, so the other analyses are left to fill its gaps.
FIRST = 1


rule scca_screen:
    """In a large study, screen X'Y once for all training sets."""
    input:
        analysis_inputs,
    output:
        plan.share_file(ANALYSIS, "shortlists", 0),
    log:
        ANALYSIS.log("screen"),
    wildcard_constraints:
        analysis=SCCA,
    priority: FIRST
    conda:
        ENVIRONMENT
    threads: threads_if_large(8)
    resources:
        mem_mb=SOLVER_MEMORY,
        runtime=SOLVER_MINUTES,
    shell:
        job("scca_screen", "analysis")


rule scca_tune:
    """Score one chunk of the grid on one fold's training rows."""
    input:
        analysis_inputs,
        shares("shortlists"),
    output:
        plan.share_file(ANALYSIS, "tuning", "{fold}", "{chunk}"),
    log:
        ANALYSIS.log("tune-{fold}-{chunk}"),
    wildcard_constraints:
        analysis=SCCA,
    priority: FIRST
    conda:
        ENVIRONMENT
    resources:
        mem_mb=SOLVER_MEMORY,
        runtime=SOLVER_MINUTES,
    shell:
        job("scca_tune", "analysis", "fold", "chunk")


rule scca_refit:
    """Fit the best cell on one fold's training rows, or on everyone."""
    input:
        analysis_inputs,
        shares("shortlists"),
        lambda wildcards: shares("tuning", [spec_of(wildcards).tuning_fold(int(wildcards.fold))])(
            wildcards
        ),
    output:
        plan.share_file(ANALYSIS, "fits", "{fold}"),
    log:
        ANALYSIS.log("refit-{fold}"),
    wildcard_constraints:
        analysis=SCCA,
    priority: FIRST
    conda:
        ENVIRONMENT
    resources:
        mem_mb=SOLVER_MEMORY,
        runtime=SOLVER_MINUTES,
    shell:
        job("scca_refit", "analysis", "fold")


rule scca_permute:
    """Repeat the search, or refit the whole grid, on one share of the permutations."""
    input:
        analysis_inputs,
        plan.share_file(ANALYSIS, "fits", WHOLE),
    output:
        plan.share_file(ANALYSIS, "permutations", "{chunk}"),
    log:
        ANALYSIS.log("permute-{chunk}"),
    priority: FIRST
    conda:
        ENVIRONMENT
    resources:
        mem_mb=SOLVER_MEMORY,
        runtime=SOLVER_MINUTES,
    shell:
        job("scca_permute", "analysis", "chunk")


rule scca_resample:
    """Refit the final cell on one share of the subsamples."""
    input:
        analysis_inputs,
        plan.share_file(ANALYSIS, "fits", WHOLE),
    output:
        plan.share_file(ANALYSIS, "resamples", "{chunk}"),
    log:
        ANALYSIS.log("resample-{chunk}"),
    priority: FIRST
    conda:
        ENVIRONMENT
    resources:
        mem_mb=SOLVER_MEMORY,
        runtime=SOLVER_MINUTES,
    shell:
        job("scca_resample", "analysis", "chunk")


rule scca_tables:
    """Align the folds' fits, and write the result tables."""
    input:
        analysis_inputs,
        [plan.share_file(ANALYSIS, "fits", fold) for fold in FOLDS],
        shares("permutations"),
        shares("resamples"),
        layout.cohort_variables,
    output:
        plan.table_files(ANALYSIS, SCCA_TABLES),
        ANALYSIS.results / "model.json",
        ANALYSIS.notes,
    log:
        ANALYSIS.log("tables"),
    wildcard_constraints:
        analysis=SCCA,
    priority: FIRST
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(3000),
        runtime=minutes(),
    shell:
        job("scca_tables", "analysis")


rule scca_report:
    """Draw one analysis."""
    input:
        rules.scca_tables.output,
    output:
        ANALYSIS.section,
        figures=figures(ANALYSIS, "{analysis}"),
    log:
        ANALYSIS.log("report"),
    wildcard_constraints:
        analysis=SCCA,
    priority: FIRST
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(3000),
        runtime=minutes(),
    shell:
        job("scca_report", "analysis")


rule scca_compare:
    """Set the analyses side by side on their shared folds."""
    input:
        layout.comparison.settings_file,
        [layout.analysis(name).notes for name in STUDY.analyses_of("scca")],
    output:
        layout.comparison.section,
        layout.comparison.results / "methods.tsv",
        figures=figures(layout.comparison, "Methods compared"),
    log:
        layout.comparison.log("report"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(),
        runtime=minutes(),
    shell:
        job("scca_compare")
