# How `genvox run` follows Snakemake.

# The stages in their order, each with the first words of its rules' names.
stages:
  Simulation: [simulate]
  Genotypes: [genetics]
  Brain features: [imaging]
  Cohort: [cohort]
  Genome scan: [scan]
  Heritability: [heritability]
  Sparse CCA: [scca]
  FDR: [fdr]
  Regression: [regression, stability, univariate]
  Experiments: [paper]
  Export: [export]
  Report: [page, provenance]

# Rules that take no time.
uncounted: [all, results, settings, paper_settings, genetics, imaging]

# The flags that only change how a study runs. With any other, Snakemake speaks for itself.
flags: >-
  --profile|--workflow-profile|--executor|-e|--slurm-[\w-]+|--cores|--jobs|--local-cores|-[cj](\d*|all)|
  --config|-C|--resources|--res|--default-res(ources)?|--set-threads|--set-resources|--max-threads|
  --force|--forceall|--forcerun|--keep-going|-[fFk]+|-R|--until|-U|--omit-from|-O|--prioritize|-P|
  --rerun-incomplete|--ri|--rerun-triggers|--retries|-T|--latency-wait|-w|--nolock|--scheduler|
  --groups|--group-components|--use-conda|--sdm|--software-deployment-method|--conda-prefix|--

# How the lines begin that go to the log alone. Any other line is shown.
routine:
  - '\s*$'
  - '\s*\[\w{3} \w{3} [ \d]\d \d\d:\d\d:\d\d \d{4}\]( Group job .*)?$'
  - '(SNAKEMAKE|=========)$'
  - '  (Date|Workflow ID|Platform|Host|User|\w+ version|Command|Snakefile|\w+ directory|Config [^:]+): '
  - '\s+(input|output|jobid|reason|wildcards|threads|resources|priority|benchmark|conda-env): '
  - '\s+(shell:$|"\$GENVOX_PYTHON"|\(command exited with|message: None$)'
  - '(Using (profile|shell|workflow specific)|Assuming unrestricted|host:|Building DAG|Provided \w+)'
  - '(Rules claiming more|Conda environments: ignored|Singularity containers: ignored|Unlimited res)'
  - '(Select jobs to execute|Execute \d+ jobs|\d+ of \d+ steps|Complete log|Elapsed time:)'
  - '(Nothing to be done|Removing temporary output|SLURM run ID|Job \S+ has been submitted)'
  - '(RuleException:$|CalledProcessError in file|Command .* returned non-zero exit status 1\.$)'
