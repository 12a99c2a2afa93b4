"""Loops and kernels. They know matrices and penalties, and nothing of genes or files."""
