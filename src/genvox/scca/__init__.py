"""Sparse CCA: the named methods, their models and their place in a study."""
