"""One split of FDR-corrected sparse CCA: fit on a third of the people, test on the rest."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from genvox.analyses.fdr.data import Data
from genvox.analyses.fdr.preliminary import (
    Preliminary,
    from_largest_correlations,
    from_singular_vectors,
    on_designs,
)
from genvox.core.errors import InputError
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import DenseMatrix
from genvox.stats.adjust import Adjustment, CovariateBasis, residualise
from genvox.stats.association import correlate, correlation_test
from genvox.stats.folds import assign_parts
from genvox.stats.multiple import Tests

PRELIMINARY_FITS = {"default": from_largest_correlations, "published": from_singular_vectors}
"""Each procedure's own preliminary fit."""


@dataclass(frozen=True)
class Split:
    """What one split found. Each pair is for X and for Y."""

    tests: tuple[Tests, Tests]
    weights: tuple[Array, Array]
    """The preliminary weights of the tested features."""
    held_out: Indices
    scores: Array
    """2 x held out: the preliminary variates of the people who had no part in fitting them."""
    converged: bool

    @property
    def r(self) -> float:
        return float(correlate(self.scores[:1], self.scores[1])[0])

    def arrays(self) -> dict[str, Array]:
        """Everything as named arrays, to be saved."""
        x, y = (np.array([*self.tests[side], self.weights[side]]) for side in range(2))
        rest = {"held_out": self.held_out, "scores": self.scores}
        return {"x": x, "y": y, "converged": np.array([self.converged]), **rest}

    @classmethod
    def from_arrays(cls, arrays: dict[str, Array]) -> "Split":
        x, y = arrays["x"], arrays["y"]
        tests = Tests(x[0].astype(int), x[1]), Tests(y[0].astype(int), y[1])
        return cls(
            tests, (x[2], y[2]), arrays["held_out"], arrays["scores"], arrays["converged"][0]
        )


def run_split(
    data: Data,
    procedure: str,
    rng: np.random.Generator,
    preliminary: Preliminary | None = None,
    candidates: int | None = None,
) -> Split:
    """Test about `candidates` features a side, by default half as many as a third has people."""
    part = assign_parts(data.family, data.strata, 3, rng)
    thirds = [np.flatnonzero(part == each) for each in range(3)]
    if any(CovariateBasis(data.covariates[rows]).rank + 2 > len(rows) for rows in thirds):
        raise InputError(
            f"A third of {len(part)} people is too few for {data.covariates.shape[1]} covariate "
            "columns. Use fewer covariates."
        )
    fit = preliminary or on_designs(PRELIMINARY_FITS[procedure])
    size = candidates or max(1, len(thirds[2]) // 2)
    chosen, weights, converged = fit(data, thirds[0], size, rng)

    held_out = np.flatnonzero(part > 0)
    sides = data.prepared(held_out).sides
    raw = [DenseMatrix(side.read(some)) for side, some in zip(sides, chosen, strict=True)]
    features = [Adjustment(side, held_out, data.covariates) for side in raw]
    values = [each.design().read(slice(None)) for each in features]
    scores = np.array([weights[0] @ values[0], weights[1] @ values[1]])
    if procedure == "published":
        p = _asymptotic_tests(raw, weights, data.covariates, thirds)
    else:
        rank, pairs = features[0].basis.rank, [(values[0], scores[1:]), (scores[:1], values[1])]
        p = [
            correlation_test(
                values[side], scores[1 - side], rank, data.design_effect(held_out, *own)
            )
            for side, own in enumerate(pairs)
        ]
    tests = Tests(chosen[0], p[0]), Tests(chosen[1], p[1])
    return Split(tests, weights, held_out, scores, converged)


def _asymptotic_tests(
    raw: list[DenseMatrix], weights: tuple[Array, Array], covariates: Array, thirds: list[Indices]
) -> list[Array]:
    """Steps 3 to 5 of Procedure 1: variances from the second third, statistics from the last.

    As in the paper, features are scaled once, on everyone.
    """
    everyone = np.arange(len(covariates))
    scaled = [Adjustment(side, everyone).design().read(slice(None)) for side in raw]

    def residuals(rows: Indices) -> tuple[list[Array], int]:
        """Both sides less their covariates, and the sample size that this leaves."""
        basis = CovariateBasis(covariates[rows]).vectors
        sides = [residualise(each[:, rows], basis) for each in scaled]
        return sides, len(rows) - basis.shape[1] + 1

    (second, n1), (last, n2) = residuals(thirds[1]), residuals(thirds[2])
    p = []
    for side, other in ((0, 1), (1, 0)):
        variate = weights[other] @ second[other]
        covariance = second[side] @ variate / n1
        omega = covariance**2 + (second[side] ** 2).sum(axis=1) * (variate @ variate) / n1**2
        xi = last[side] @ (weights[other] @ last[other])
        z = xi / np.sqrt(n2 * np.where(omega > 1e-20, omega, np.inf))
        p.append(2 * ndtr(-np.abs(z)))
    return p
