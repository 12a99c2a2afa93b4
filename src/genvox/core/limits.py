"""The largest inputs that genvox takes. They lie well above real use and catch slips early."""

from genvox.core.errors import InputError

LIMITS = {
    "people": (500_000, "Select the people with scans first"),
    "people for kinship": (100_000, "Give a table of relatives in `genetics.qc.relatives`"),
    "variants": (100_000_000, "Remove rare and poorly imputed variants first"),
    "imaging features": (10_000_000, "Use a tighter `mask` or a larger `voxel_step`"),
    "voxels in one volume": (1_000_000_000, "Check the image's header, or resample it"),
    "regions": (100_000, "Check that the atlas is a label image"),
    "connectome nodes": (4_000, "Use a coarser atlas, and put time points in rows"),
    "exported traits": (200, "Name fewer"),
    "grid cells": (100_000, "Give fewer values, or tie the two sides' parameters"),
}


def check_limit(what: str, count: int, where: object) -> None:
    """Refuse a count of `what`, a key of `LIMITS`, that exceeds its limit."""
    most, remedy = LIMITS[what]
    if count > most:
        raise InputError(f"{where}: {count:,} {what} exceed the limit of {most:,}. {remedy}.")
