"""Brain imaging genetics, from genotypes and scans to discoveries.

The names in `__all__` are the public Python interface; every submodule is private.
"""

from importlib import import_module

from genvox.home import ensure_cache_folder as _ensure_cache_folder

__version__ = "0.1.0"

_ensure_cache_folder()

# Loaded on first use, so that a workflow job pays only for the libraries it needs.
_HOMES = {
    "InputError": "errors",
    "SNAKEFILE": "home",
    "SparseCCA": "scca.estimator",
    "SparseClassifier": "regression.estimator",
    "SparseRegression": "regression.estimator",
    "fdr_scca": "inference.api",
    "lasso_path": "regression.api",
    "regression_path": "regression.api",
    "stability_selection": "regression.api",
    "univariate_tests": "regression.api",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'genvox' has no attribute {name!r}")
    return getattr(import_module(f"genvox.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
