from genvox.imaging.scans import input_files as imaging_files

IMAGING = layout.imaging
IMAGING_KIND = STUDY.imaging.features
# A simulated scan list does not exist yet when the first run is planned.
IMAGING_FILES = imaging_files(STUDY.imaging, with_scans=not STUDY.simulate)
PLAN = [IMAGING.work / "plan.npz", IMAGING.work / "plan.json"]
BATCH = [IMAGING.work / "batches" / "{chunk}.bin", IMAGING.work / "batches" / "{chunk}.json"]
BATCHES = [file.with_stem(str(number)) for number in range(STUDY.imaging.batches) for file in BATCH]
FEATURE_TABLE = {"voxels": "voxels.tsv", "connectome": "edges.tsv"}.get(
    IMAGING_KIND, "features.tsv"
)
BY_ICA = IMAGING_KIND == "connectome" and STUDY.imaging.connectome.ica_components


rule imaging:
    """Everything that needs only the `imaging` section."""
    input:
        IMAGING.store.files,
        IMAGING.section,


rule imaging_plan:
    """Check every scan's header, and fix the voxels or independent components."""
    input:
        IMAGING.settings_file,
        IMAGING_FILES,
    output:
        PLAN,
        [IMAGING.results / "ica_components.nii.gz"] if BY_ICA else [],
    log:
        IMAGING.log("plan"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(8000 if BY_ICA else 2000),
        runtime=minutes(120 if BY_ICA else 20),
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
        mem_mb=memory(4000 if BY_ICA else 1500),
        runtime=minutes(240 if IMAGING_KIND == "connectome" else 60),
    shell:
        job("imaging_extract", "chunk")


rule imaging_store:
    """Store the features of a ready table, or of all batches."""
    input:
        IMAGING.settings_file,
        IMAGING_FILES if IMAGING_KIND == "table" else [*PLAN, *BATCHES],
    output:
        IMAGING.store.files,
        IMAGING.results / FEATURE_TABLE,
        IMAGING.results / "samples.tsv",
        IMAGING.notes,
    log:
        IMAGING.log("store"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1500, 10 if IMAGING_KIND == "table" else 0),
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
