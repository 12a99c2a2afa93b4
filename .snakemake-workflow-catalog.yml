usage:
  mandatory-flags:
    desc: Install the genvox package beside Snakemake first. See the README.
    flags: null
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
