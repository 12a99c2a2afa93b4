"""Scans to features, and weights back to images."""
