from genvox.analyses.heritability.spec import TABLES as HERITABILITY_TABLES

HERITABILITY = of_family("heritability")


rule heritability_tables:
    """Estimate each measure's heritability, their mean, and genetic correlations."""
    input:
        analysis_inputs,
        layout.population,
        ANCESTRY_MARKERS,
        GENOME,
    output:
        plan.table_files(ANALYSIS, HERITABILITY_TABLES),
        ANALYSIS.notes,
    log:
        ANALYSIS.log("tables"),
    wildcard_constraints:
        analysis=HERITABILITY,
    conda:
        ENVIRONMENT
    threads: threads_if_large(4)
    resources:
        mem_mb=memory(2500, 8, most_mb=8000),
        runtime=minutes(30, 0.05),
    shell:
        job("heritability_tables", "analysis")


rule heritability_report:
    """Draw one analysis."""
    input:
        rules.heritability_tables.output,
    output:
        ANALYSIS.section,
        figures=figures(ANALYSIS, "{analysis}"),
    log:
        ANALYSIS.log("report"),
    wildcard_constraints:
        analysis=HERITABILITY,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(3000),
        runtime=minutes(30),
    shell:
        job("heritability_report", "analysis")
