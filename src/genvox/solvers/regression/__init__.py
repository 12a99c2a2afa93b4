"""Paths of penalised regressions."""
