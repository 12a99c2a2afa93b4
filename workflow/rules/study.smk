# The stages of one study. Each is included only if the config has the sections that it needs.


include: "common.smk"


rule all:
    input:
        layout.report,
        layout.provenance,
        layout.columns,


include: "settings.smk"


if STUDY.simulate:

    include: "simulate.smk"


if STUDY.genetics:

    include: "genetics.smk"


if STUDY.imaging:

    include: "imaging.smk"


if STUDY.genetics and STUDY.imaging:

    include: "cohort.smk"

    for family in FAMILIES:

        include: f"{family}.smk"


if STUDY.export:

    include: "export.smk"


include: "report.smk"


RERUNS.stamp_jobs()
try:
    RERUNS.refuse_inputs_among_outputs()
except InputError as error:
    sys.exit(str(error))
