"""Scans, atlases and time courses."""
