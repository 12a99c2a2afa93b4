"""Users' arrays as a regression's data."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from genvox.analyses.common.arrays import as_matrix
from genvox.analyses.regression.data import Data, as_classes
from genvox.core.arrays import as_covariates, as_numbers
from genvox.core.errors import InputError
from genvox.core.kinds import Array


def as_data(X: ArrayLike, covariates: ArrayLike | None = None, names: Any = None) -> Data:
    """Features and covariates. Features are named by `names`, a DataFrame's columns, or number."""
    matrix = as_matrix(X)
    if names is None:
        names = getattr(X, "columns", range(matrix.n_features))

    def features() -> Any:
        import pandas as pd

        return pd.DataFrame({"feature": names})

    n = matrix.n_samples
    return Data(matrix, np.arange(n), as_covariates(covariates, n), features)


def as_trait(y: ArrayLike, n: int, loss: str) -> Array:
    """One value per sample, with NaN for those to leave out; 0 or 1 for the logistic loss."""
    trait = as_numbers(y, "y").astype(np.float64)
    if trait.shape not in ((n,), (n, 1)):
        raise InputError(f"y has shape {trait.shape}, but X has {n} rows. Pass one value per row.")
    if np.isinf(trait).any():
        raise InputError("y holds infinite values. Replace them; NaN leaves a sample out.")
    if np.count_nonzero(~np.isnan(trait)) < 2:
        raise InputError("y has fewer than 2 samples with a value, which is too few to fit.")
    return as_classes(trait.ravel(), "y") if loss == "logistic" else trait.ravel()
