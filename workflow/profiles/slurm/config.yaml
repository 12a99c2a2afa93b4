# One Slurm job per workflow job. Every rule estimates its memory and run time from its input, so
# this profile sets no default resources: add your account and partition on the command line.
executor: slurm
jobs: 200
cores: 8 # the most that one job, or one group of jobs, may ask for
retries: 2 # each retry doubles the memory and the run time
latency-wait: 60
keep-going: true
rerun-incomplete: true

# Jobs of a few seconds would spend longer in the queue than running, so they travel together.
groups:
  - scca_refit=refit
  - scca_tables=finish
  - scca_report=finish
  - fdr_tables=finish
  - fdr_report=finish
  - scan_tables=finish
  - scan_report=finish
  - page=page
  - provenance=page
group-components:
  - refit=6
  - page=2
