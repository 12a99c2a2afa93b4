# One machine. Jobs share its cores; add `--resources mem_mb=N` to make them share N MB as well.
cores: all
keep-going: true
rerun-incomplete: true
