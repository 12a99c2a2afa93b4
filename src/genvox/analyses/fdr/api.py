"""FDR-corrected sparse CCA on arrays."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from genvox.analyses.fdr.data import Data
from genvox.analyses.fdr.model import Discoveries, conclude, run_splits
from genvox.analyses.fdr.spec import FdrSpec
from genvox.core.arrays import as_columns, as_covariates, as_groupings
from genvox.core.errors import InputError
from genvox.core.matrix import DenseMatrix
from genvox.core.schema import checked, load_schema
from genvox.stats.prepare import Preparation


def fdr_scca(
    X: ArrayLike,
    Y: ArrayLike,
    q: float | tuple[float, float] = 0.1,
    procedure: str = "default",
    seed: int = 0,
    *,
    splits: int = 1,
    joint: bool = False,
    covariates: ArrayLike | None = None,
    strata: ArrayLike | None = None,
    families: ArrayLike | None = None,
    preliminary: Mapping[str, Any] | None = None,
    candidates: int | None = None,
) -> Discoveries:
    """Find the columns of X and Y that correlate with the other side, at a false discovery rate.

    A third of the rows gives a preliminary sparse CCA fit. Its features are then tested, on the
    other rows, against the other side's preliminary variate.

    Args:
        X: Samples by features. NaN is imputed by the mean.
        Y: The other side's features, for the same samples in the same order.
        q: The FDR level, or one level for X and one for Y.
        procedure: "published" for Procedure 1 of Gossmann et al. (2018), or "default", which has
            more power and holds its level when little or nothing is there.
        seed: Seeds the splits.
        splits: How many random splits to combine.
        joint: Control the FDR over both sides' discoveries together.
        covariates: Numbers, samples by covariates, regressed out inside each part.
        strata: Labels per sample, in one or more columns, that each part should balance.
        families: A label per sample. Relatives stay in one part.
        preliminary: Another sparse CCA method for the preliminary fit, written as in a config:
            `{"method": "auto"}`.
        candidates: How many features a side to test; by default a sixth of the samples.

    Examples:
        >>> rng = np.random.default_rng(0)
        >>> X, Y = rng.binomial(2, 0.3, (300, 200)), rng.standard_normal((300, 50))
        >>> Y[:, :3] += X[:, [7]] + X[:, [9]]
        >>> found = genvox.fdr_scca(X, Y, q=0.1, splits=10)
        >>> found.x_selected, found.y_selected
        (array([7, 9]), array([0, 1, 2]))
    """
    settings = {
        "method": "fdr",
        "q": q if np.isscalar(q) else _levels(q),
        "procedure": procedure,
        "splits": splits,
        "joint": joint,
        "preliminary": preliminary,
        "candidates": candidates,
    }
    spec = FdrSpec.of(checked(settings, load_schema("fdr"), "fdr_scca") | {"seed": seed})

    x = as_columns(X, "X")
    y, n = as_columns(Y, "Y", len(x)), len(x)
    if not x.size or not y.size:
        raise InputError("X and Y each need at least one column.")
    sides = DenseMatrix(x.T), DenseMatrix(y.T)
    groupings = as_groupings(families, strata, n)
    data = Data(sides, as_covariates(covariates, n), *groupings, Preparation(spec.ranks_traits))
    return conclude(data, run_splits(spec, data, range(spec.splits)), spec.levels, joint)


def _levels(q: Any) -> dict[str, float]:
    if np.shape(q) != (2,):
        raise InputError(f"`q` must be one level, or one for X and one for Y, not {q!r}.")
    return {"genetics": float(q[0]), "imaging": float(q[1])}
