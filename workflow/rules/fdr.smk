from genvox.analyses.fdr.spec import TABLES as FDR_TABLES

FDR = of_family("fdr")


rule fdr_split:
    """Fit and test one share of the splits."""
    input:
        analysis_inputs,
    output:
        plan.share_file(ANALYSIS, "splits", "{chunk}"),
    log:
        ANALYSIS.log("split-{chunk}"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=SOLVER_MEMORY,
        runtime=SOLVER_MINUTES,
    shell:
        job("fdr_split", "analysis", "chunk")


rule fdr_tables:
    """Combine the splits into discoveries."""
    input:
        analysis_inputs,
        shares("splits"),
        layout.cohort_variables,
    output:
        plan.table_files(ANALYSIS, FDR_TABLES),
        ANALYSIS.results / "model.json",
        ANALYSIS.notes,
    log:
        ANALYSIS.log("tables"),
    wildcard_constraints:
        analysis=FDR,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(3000),
        runtime=minutes(),
    shell:
        job("fdr_tables", "analysis")


rule fdr_report:
    """Draw one analysis."""
    input:
        rules.fdr_tables.output,
    output:
        ANALYSIS.section,
        figures=figures(ANALYSIS, "{analysis}"),
    log:
        ANALYSIS.log("report"),
    wildcard_constraints:
        analysis=FDR,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(3000),
        runtime=minutes(),
    shell:
        job("fdr_report", "analysis")
