# A paper's experiments. Their studies run through the ordinary rules, each as a module.


include: "common.smk"


rule all:
    input:
        [each.part.results / "runs.tsv" for each in EXPERIMENTS.values()],


rule paper_settings:
    """Give each experiment its own settings and stamp, so that a change reruns only that one."""
    output:
        settings=PART.settings_file,
        stamp=PART.stamp,
    log:
        PART.log("settings"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=paper_settings,
        digest=paper_digest,
    shell:
        WRITE_SETTINGS


rule paper_source:
    """Download or copy one source of the yeast data, and verify its checksum."""
    input:
        ancient(ROOT.part("yeast").settings_file),
    output:
        ROOT.root / "sources" / "{name}",
    log:
        ROOT.part("yeast").log("source-{name}"),
    localrule: True  # compute nodes often have no network
    conda:
        ENVIRONMENT
    shell:
        paper_job("source", "--name={wildcards.name:q}")


for (experiment, study_name), study in STUDIES.items():
    prefix = re.sub(r"\W", "_", f"{experiment}_{study_name}_")

    module:
        name: prefix
        snakefile:
            "../Snakefile"
        config:
            study.config

    use rule * from prefix exclude all, results as prefix*

    if study.data:

        rule:
            name:
                f"{prefix}data"
            input:
                ROOT.part(experiment).settings_file,
                ROOT.part(experiment).stamp,
                study.sources,
            output:
                study.data,
            log:
                ROOT.part(experiment).log(f"data-{study_name}"),
            conda:
                ENVIRONMENT
            resources:
                mem_mb=8000,
                runtime=60,
            params:
                experiment=experiment,
                study=study_name,
            shell:
                paper_job("data", "--experiment={params.experiment} --name={params.study:q}")


rule paper_run:
    """Do one share of an experiment's runs."""
    input:
        PART.settings_file,
        PART.stamp,
        study_results,
    output:
        PART.work / "runs" / "{chunk}.parquet",
    log:
        PART.log("run-{chunk}"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: experiment_of(wildcards).spec.memory_mb,
        runtime=720,
    shell:
        paper_job("run", "--experiment={wildcards.experiment} --chunk={wildcards.chunk}")


rule paper_report:
    """Write an experiment's tables and figures, with the published numbers beside ours."""
    input:
        PART.stamp,
        lambda wildcards: experiment_of(wildcards).share_files,
    output:
        PART.results / "runs.tsv",
    log:
        PART.log("report"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=3000,
        runtime=20,
    shell:
        paper_job("report", "--experiment={wildcards.experiment}")


STAMPS.protect_rules()
