from genvox.analyses.scan.spec import MIXED
from genvox.analyses.scan.spec import PREPARED as SCAN_PREPARED
from genvox.analyses.scan.spec import TABLES as SCAN_TABLES

SCAN = of_family("scan")
# Genotypes and traits are mapped. A job holds blocks of them, and the traits that it tests jointly.
SCAN_MEMORY = memory(2500, 4, most_mb=8000)


rule scan_prepare:
    """Find the loci, prepare the traits and fit any mixed model."""
    input:
        analysis_inputs,
        layout.population,
        ANCESTRY_MARKERS,
        GENOME,
    output:
        [ANALYSIS.work / name for name in (SCAN_PREPARED, MIXED, "values.npy", "missing.npy")],
        ANALYSIS.work / "prepared.json",
    log:
        ANALYSIS.log("prepare"),
    wildcard_constraints:
        analysis=SCAN,
    conda:
        ENVIRONMENT
    threads: threads_if_large(4)
    resources:
        mem_mb=SCAN_MEMORY,
        runtime=minutes(30, 0.02),
    shell:
        job("scan_prepare", "analysis")


rule scan_test:
    """Test the variants of one share of the genome."""
    input:
        analysis_inputs,
        rules.scan_prepare.output,
    output:
        plan.share_file(ANALYSIS, "pieces", "{chunk}"),
    log:
        ANALYSIS.log("test-{chunk}"),
    wildcard_constraints:
        analysis=SCAN,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=SCAN_MEMORY,
        runtime=SOLVER_MINUTES,
    shell:
        job("scan_test", "analysis", "chunk")


rule scan_tables:
    """Test the pattern that loci share, and select loci and their traits."""
    input:
        analysis_inputs,
        rules.scan_prepare.output,
        shares("pieces"),
    output:
        plan.table_files(ANALYSIS, SCAN_TABLES),
        ANALYSIS.results / "variants.tsv.gz",
        ANALYSIS.results / "model.json",
        ANALYSIS.work / "evidence.npz",
        ANALYSIS.notes,
    log:
        ANALYSIS.log("tables"),
    wildcard_constraints:
        analysis=SCAN,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=SCAN_MEMORY,
        runtime=minutes(30, 0.02),
    shell:
        job("scan_tables", "analysis")


rule scan_report:
    """Draw one analysis."""
    input:
        rules.scan_prepare.output,
        rules.scan_tables.output,
    output:
        ANALYSIS.section,
        figures=figures(ANALYSIS, "{analysis}"),
    log:
        ANALYSIS.log("report"),
    wildcard_constraints:
        analysis=SCAN,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(3000),
        runtime=minutes(30),
    shell:
        job("scan_report", "analysis")
