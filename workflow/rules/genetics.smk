GENETICS = layout.genetics
ANCESTRY_MARKERS = layout.markers.files
GENOME = layout.genome.files
BY_GENE = STUDY.genetics.features == "gene_pcs"
QC_TABLES = [GENETICS.results / "variants.tsv", GENETICS.results / "samples.tsv"]


rule genetics:
    """Everything that needs only the `genetics` section."""
    input:
        GENETICS.store.files,
        GENETICS.section,


rule genetics_qc:
    """Read the genotypes, filter people and variants, and store SNPs or gene-wise components."""
    input:
        GENETICS.settings_file,
        STUDY.genetics.files,
    output:
        GENETICS.store.files,
        ANCESTRY_MARKERS,
        GENOME,
        QC_TABLES,
        layout.related,
        layout.build,
        GENETICS.notes,
        [GENETICS.work / "loadings.parquet"] if BY_GENE else [],
    log:
        GENETICS.log("qc"),
    conda:
        ENVIRONMENT
    threads: threads_if_large(8)
    resources:
        mem_mb=memory(4000, 0.5),
        runtime=minutes(30, 0.05),
    shell:
        job("genetics_qc")


rule genetics_ancestry:
    """Principal components of LD-pruned SNPs."""
    input:
        GENETICS.settings_file,
        ANCESTRY_MARKERS,
    output:
        layout.ancestry,
        GENETICS.work / "ancestry.json",
    log:
        GENETICS.log("ancestry"),
    conda:
        ENVIRONMENT
    threads: threads_if_large(4)
    resources:
        mem_mb=memory(1500, 2),
        runtime=minutes(10, 0.05),
    shell:
        job("genetics_ancestry")


rule genetics_report:
    """Draw the flow through QC and the ancestry plot."""
    input:
        GENETICS.settings_file,
        GENETICS.store.files,
        GENETICS.notes,
        QC_TABLES,
        layout.related,
        rules.genetics_ancestry.output,
    output:
        GENETICS.section,
        GENETICS.results / "qc.tsv",
        figures=figures(GENETICS, "Genotypes"),
    log:
        GENETICS.log("report"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000),
        runtime=minutes(),
    shell:
        job("genetics_report")
