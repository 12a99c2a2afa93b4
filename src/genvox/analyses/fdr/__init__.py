"""FDR-corrected sparse CCA: which features are linked, at a false discovery rate."""
