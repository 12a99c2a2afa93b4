"""Genotypes to features: QC, kinship, LD, ancestry and gene-wise PCA."""
