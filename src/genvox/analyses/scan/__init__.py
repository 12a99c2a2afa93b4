"""The genome scan: which loci affect the brain, and through which measures."""
