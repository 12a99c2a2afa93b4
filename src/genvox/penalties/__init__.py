"""Penalties on one weight vector. Each answers for its own value, prox and restriction."""

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    """`penalties.fusion` loads that module on first use, so the table of methods loads no numba."""
    if name.startswith("_"):
        raise AttributeError(name)
    return import_module(f"{__name__}.{name}")
