"""Scoring another cohort with a saved model."""
