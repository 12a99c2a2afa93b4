"""What can be claimed: FDR, permutation tests, resampling, confounding and enrichment."""
