"""Brain imaging genetics, from genotypes and scans to discoveries.

The names in `__all__` are the public Python interface; every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from genvox.core.errors import InputError
from genvox.core.home import SNAKEFILE
from genvox.core.home import ensure_cache_folder as _ensure_cache_folder

__version__ = "0.1.0"
__all__ = [
    "SNAKEFILE",
    "InputError",
    "SparseCCA",
    "SparseClassifier",
    "SparseRegression",
    "fdr_scca",
    "heritability",
    "lasso_path",
    "regression_path",
    "scan",
    "stability_selection",
    "univariate_tests",
]

_ensure_cache_folder()

if TYPE_CHECKING:
    from genvox.analyses.fdr.api import fdr_scca
    from genvox.analyses.heritability.api import heritability
    from genvox.analyses.regression.api import (
        lasso_path,
        regression_path,
        stability_selection,
        univariate_tests,
    )
    from genvox.analyses.regression.estimator import SparseClassifier, SparseRegression
    from genvox.analyses.scan.api import scan
    from genvox.analyses.scca.api import SparseCCA
else:
    # Loaded on first use, so that a workflow job pays only for the libraries it needs.
    _HOMES = {
        "SparseCCA": "scca.api",
        "SparseClassifier": "regression.estimator",
        "SparseRegression": "regression.estimator",
        "fdr_scca": "fdr.api",
        "heritability": "heritability.api",
        "scan": "scan.api",
    }

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'genvox' has no attribute {name!r}")
        return getattr(import_module(f"genvox.analyses.{_HOMES.get(name, 'regression.api')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
