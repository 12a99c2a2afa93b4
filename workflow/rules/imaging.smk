from genvox.imaging.catalogue import kind_of

IMAGING = layout.imaging
KIND = kind_of(STUDY.imaging)
PLAN = [IMAGING.work / "plan.npz", IMAGING.work / "plan.json"]
BATCH = [IMAGING.work / "batches" / "{chunk}.bin", IMAGING.work / "batches" / "{chunk}.json"]
BATCHES = [file.with_stem(str(number)) for number in range(STUDY.imaging.batches) for file in BATCH]


rule imaging:
    """Everything that needs only the `imaging` section."""
    input:
        IMAGING.store.files,
        IMAGING.section,


rule imaging_plan:
    """Check every scan's header, and fix the voxels or independent components."""
    input:
        IMAGING.settings_file,
    output:
        PLAN,
        [IMAGING.results / "ica_components.nii.gz"] if KIND.by_ica else [],
    log:
        IMAGING.log("plan"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(8000 if KIND.by_ica else 2000),
        runtime=minutes(120 if KIND.by_ica else 20),
    shell:
        job("imaging_plan")


rule imaging_extract:
    """Extract one batch of scans."""
    input:
        IMAGING.settings_file,
        PLAN,
    output:
        BATCH,
    log:
        IMAGING.log("extract_{chunk}"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(4000 if KIND.by_ica else 1500),
        runtime=minutes(KIND.minutes),
    shell:
        job("imaging_extract", "chunk")


rule imaging_store:
    """Store the features of a ready table, or of all batches."""
    input:
        IMAGING.settings_file,
        [*PLAN, *BATCHES] if KIND.per_person else KIND.files(),
    output:
        IMAGING.store.files,
        IMAGING.results / KIND.listing,
        IMAGING.results / "samples.tsv",
        [IMAGING.results / name for name in KIND.other_results],
        IMAGING.notes,
    log:
        IMAGING.log("store"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1500, 0 if KIND.per_person else 10),
        runtime=minutes(10, 0.01),
    shell:
        job("imaging_store")


rule imaging_report:
    """Draw the features' overview, and the atlas on a scan."""
    input:
        IMAGING.settings_file,
        IMAGING.store.files,
        IMAGING.notes,
    output:
        IMAGING.section,
        figures=figures(IMAGING, "Brain features"),
    log:
        IMAGING.log("report"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1500, 1),
        runtime=minutes(10, 0.005),
    shell:
        job("imaging_report")
