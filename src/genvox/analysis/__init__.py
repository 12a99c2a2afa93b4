"""Sparse CCA and FDR analyses as jobs of a study: from the cohort to the result tables."""
