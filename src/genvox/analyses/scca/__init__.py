"""Sparse CCA: which pattern links the two sides, and whether it predicts."""
