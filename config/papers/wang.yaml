# Wang et al. (2016), "Sparse models for imaging genetics". The chapter's data are ADNI's, so all
# experiments run on simulated SNPs. `experiments` is the full size; `sizes` says what others change.
paper: wang
output: results/papers/wang
size: quick

experiments:
  passes: # Figure 5.1 with the chapter's solver, as a count of passes over the SNPs
    samples: 717
    snps: [100000, 1000000] # the two ends of the figure
    seeds: 3
    memory_mb: 6000

  screening: # Figure 5.1 with genvox's solvers. These are timings: leave the machine otherwise idle.
    samples: 717
    snps: [100000, 200000, 300000, 400000, 500000, 600000, 700000, 800000, 900000, 1000000]
    jobs: 10
    memory_mb: 16000 # without screening the solver holds every SNP in double precision

  cohorts: # Tables 5.1 and 5.2 in form, from adni-wgs.yaml
    studies:
      adni-wgs: {people: 329, snps: 5906152, imaging: volumes, causal: 3, effect: 0.55}

sizes:
  quick:
    passes: {snps: [1000, 4000], seeds: 1, jobs: 1, memory_mb: 3000}
    screening: {snps: [1000, 2000, 4000], jobs: 1, memory_mb: 3000}
    cohorts:
      studies:
        adni-wgs: {snps: 50000}
  tiny:
    passes: {samples: 100, snps: [500, 1000], lambdas: 10, seeds: 1, jobs: 1, memory_mb: 3000}
    screening: {samples: 100, snps: [500, 1000], lambdas: 10, jobs: 1, memory_mb: 3000}
    cohorts:
      studies:
        adni-wgs:
          snps: 1000
          changes:
            genetics: {qc: false}
            analyses: {stability: {n_lambdas: 10, stability: {subsamples: 4, jobs: 1}}}
