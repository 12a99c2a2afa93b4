# The stages of one study. Each is included only if the config has the sections that it needs.


include: "common.smk"


rule all:
    input:
        layout.report,
        layout.provenance,


include: "settings.smk"


if "simulate" in STUDY:

    include: "simulate.smk"


if "genetics" in STUDY:

    include: "genetics.smk"


if "imaging" in STUDY:

    include: "imaging.smk"


if "genetics" in STUDY and "imaging" in STUDY:

    include: "cohort.smk"
    include: "scca.smk"
    include: "fdr.smk"
    include: "regression.smk"


include: "report.smk"
