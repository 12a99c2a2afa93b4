"""Ancestry and relatives, found once from the genotypes and used by every analysis."""
