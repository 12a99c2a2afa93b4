"""Sparse regression: paths, screening and stability selection."""
