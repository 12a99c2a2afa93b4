include: "workflow/Snakefile"


# The default target: Snakemake takes none from an included file.
rule study:
    input:
        rules.all.input,


offer_default_target(workflow, rules.study)
