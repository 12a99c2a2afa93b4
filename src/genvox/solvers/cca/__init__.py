"""The alternation of sparse CCA, its starts and its block updates."""
