"""Simulated cohorts and the papers' generators."""
