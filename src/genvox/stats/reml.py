"""Variance components of many traits by restricted maximum likelihood (Patterson and Thompson).

As in EMMA and GEMMA (Kang et al., 2008; Zhou and Stephens, 2012), one eigendecomposition of the
relationship matrix serves all traits. The likelihood is searched on a grid of heritabilities, and
a step of Fisher scoring leads from there to the maximum. That step is Rao's unbiased MINQUE, and
it may leave the range from 0 to 1. A missing value is an exact fixed effect of its own.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import linalg

from genvox.core.kinds import Array, Indices, Mask
from genvox.stats.incomplete import missing_patterns

GRID = np.linspace(0, 0.96, 49)
"""A test's z-score changes by under 1% within a step. At 1, identical twins' variance is zero."""
_ROUNDS = 5
_RIDGE = 1e-5
"""Keeps the missing values solvable where they take all people of one covariate level."""


@dataclass(frozen=True)
class Spectrum:
    """A relationship matrix beside the covariates, as its eigenvectors and eigenvalues."""

    vectors: Array
    """People by degrees of freedom. Traits by people times these are `rotated`."""
    values: Array

    @classmethod
    def of(cls, grm: Array, basis: Array, whitener: Array | None = None) -> Self:
        """The matrix is scaled to a mean variance of 1 beside the orthonormal `basis`.

        Where the noise is correlated, `whitener` is the inverse root of its covariance.
        """
        basis = basis.astype(np.float32)
        variance = (np.trace(grm, dtype=float) - np.vdot(basis, grm @ basis)) / np.subtract(
            *basis.shape
        )
        matrix = grm / np.float32(max(variance, 1e-30))
        if whitener is not None:
            matrix, basis = whitener @ matrix @ whitener, np.linalg.qr(whitener @ basis)[0]
        matrix -= matrix @ basis @ basis.T
        matrix -= basis @ (basis.T @ matrix + basis.T)  # the covariates get the eigenvalue -1
        values, vectors = linalg.eigh(matrix, overwrite_a=True, check_finite=False, driver="evd")
        values, vectors = values[basis.shape[1] :], vectors[:, basis.shape[1] :]
        vectors = np.ascontiguousarray(vectors) if whitener is None else whitener @ vectors
        return cls(vectors, np.maximum(values, 0).astype(float))

    @cached_property
    def weights(self) -> Array:
        """`GRID` by eigenvectors: the inverse variances of a rotated trait."""
        return 1 / (GRID[:, None] * self.values + 1 - GRID[:, None])

    def kernels(self, further: Array | None = None) -> list[Array]:
        """Those of genes, noise and any further component. A vector stands for a diagonal."""
        return [self.values, np.ones(len(self.values)), *([] if further is None else [further])]

    def rotate(self, values: Array) -> Array:
        return np.asarray(values, np.float32) @ self.vectors


class Precision:
    """REML's matrix P, rotated: at one step of the grid, and without some people."""

    def __init__(self, spectrum: Spectrum, step: int, missing: Indices) -> None:
        self.step, self.weights = step, spectrum.weights[step]
        self.missing = missing
        rows = spectrum.vectors[missing]
        weighted = rows * self.weights.astype(np.float32)
        root = np.linalg.cholesky(weighted @ rows.T + _RIDGE * np.eye(len(missing)))
        # P is the diagonal of the weights, less lost'lost.
        self._lost = linalg.solve_triangular(root.astype(np.float32), weighted, lower=True)
        self.diagonal = self.weights - np.einsum("ij,ij->j", self._lost, self._lost)
        self.df = round((self.diagonal / self.weights).sum())
        self._log_determinant = 2 * np.log(np.diag(root)).sum() - np.log(self.weights).sum()

    @classmethod
    def near(cls, spectrum: Spectrum, h2: float) -> Self:
        """At the step that is nearest to a heritability, with nobody missing."""
        return cls(spectrum, int(np.abs(GRID - h2).argmin()), np.empty(0, int))

    @property
    def h2(self) -> float:
        return float(GRID[self.step])

    def apply(self, rotated: Array) -> Array:
        product = rotated * self.weights.astype(np.float32)
        return product - rotated @ self._lost.T @ self._lost if len(self.missing) else product

    def deviance(self, rotated: Array) -> Array:
        """Minus twice each trait's restricted log-likelihood, up to a constant."""
        return self._log_determinant + self.df * np.log(_inner(rotated, self.apply(rotated)))

    def traces(self, kernels: list[Array]) -> Array:
        """tr(P A P B) for each two kernels: twice their information. A vector is a diagonal."""
        w, lost = self.weights, self._lost
        images = [_times(lost, each) for each in kernels]
        inner = [each @ lost.T for each in images]
        diagonals = [each if each.ndim == 1 else np.diag(each) for each in kernels]
        traces = np.empty((len(kernels),) * 2)
        for j, k in zip(*np.triu_indices(len(kernels)), strict=True):
            if kernels[j].ndim == kernels[k].ndim == 2:
                whole = w @ (kernels[j] * kernels[k]) @ w
            else:
                whole = np.sum(w**2 * diagonals[j] * diagonals[k])
            crossed = np.einsum("ij,ij->j", images[j], images[k]) @ w
            traces[j, k] = traces[k, j] = whole - 2 * crossed + _inner(inner[j], inner[k]).sum()
        return traces


class Fit(NamedTuple):
    """Traits that lack the same people, and whose likelihoods peak at the same step."""

    traits: Indices
    precision: Precision
    rotated: Array
    residuals: Array
    """P times each rotated trait."""
    squares: Array
    """y'Py."""
    components: Array
    """Traits by variance components: the genetic one, the noise, and any further one."""
    covariance: Array
    """That of the components, for a trait whose y'Py equals its degrees of freedom."""
    converged: bool


def fit_traits(
    spectrum: Spectrum, values: Array, missing: Mask | None = None, further: Array | None = None
) -> Iterator[Fit]:
    """Fit traits by people, which are zero where `missing`. `further` is a rotated third kernel."""
    rotated, weights = spectrum.rotate(values), spectrum.weights
    kernels = spectrum.kernels(further)
    # Taking zeros for the missing values is good enough for a start.
    profile = weights.shape[1] * np.log(np.maximum(rotated**2 @ weights.T, 1e-300))
    start = np.argmin(profile - np.log(weights).sum(axis=1), axis=1)
    missing = np.zeros((len(values), 1), bool) if missing is None else missing
    for traits, lacking in missing_patterns(missing):
        pending = {step: traits[start[traits] == step] for step in np.unique(start[traits])}
        for left in reversed(range(_ROUNDS)):
            moved = defaultdict(list)
            for step, own in pending.items():
                precision = Precision(spectrum, step, np.flatnonzero(lacking))
                fit, better = _score(precision, kernels, own, rotated[own])
                settled = (np.abs(better - step) <= 1) | (not lacking.any())
                if (done := settled | (not left)).any():
                    yield _some(fit, done)._replace(converged=bool(settled[done].all()))
                for trait, target in zip(own[~done], better[~done], strict=True):
                    # Late steps are halved, which ends a swing between two sides of the peak.
                    moved[target if left > 2 else (target + step) // 2].append(trait)
            pending = {step: np.array(own) for step, own in moved.items()}


def _score(
    precision: Precision, kernels: list[Array], traits: Indices, rotated: Array
) -> tuple[Fit, Indices]:
    """A step of Fisher scoring, and the step of the grid that is nearest to where it leads."""
    residuals, traces = precision.apply(rotated), precision.traces(kernels)
    forms = np.column_stack([_inner(_times(residuals, each), residuals) for each in kernels])
    inverse = invert(traces)
    genetic, noise = invert(traces[:2, :2]) @ forms[:, :2].T
    h2 = genetic / np.maximum(genetic + noise, 1e-300)
    better = np.rint(np.clip(h2, 0, GRID[-1]) / GRID[1]).astype(int)
    squares = _inner(rotated, residuals)
    fit = Fit(traits, precision, rotated, residuals, squares, forms @ inverse, 2 * inverse, True)
    return fit, better


def invert(traces: Array) -> Array:
    """Where the data cannot tell two components apart, this gives them huge variances."""
    values, vectors = np.linalg.eigh(traces)
    return np.asarray(vectors / np.maximum(values, 1e-9 * values[-1] + 1e-300) @ vectors.T)


def _some(fit: Fit, chosen: Mask) -> Fit:
    names = "traits", "rotated", "residuals", "squares", "components"
    return fit._replace(**{name: getattr(fit, name)[chosen] for name in names})


def _times(rows: Array, kernel: Array) -> Array:
    return rows * kernel.astype(np.float32) if kernel.ndim == 1 else rows @ kernel


def _inner(a: Array, b: Array) -> Array:
    return np.einsum("ij,ij->i", a, b, dtype=float)


def variance_share(fit: Fit, numerator: Array) -> tuple[Array, Array]:
    """A sum of components over that of all, and its standard error by the delta method."""
    total = fit.components.sum(axis=1)
    share = fit.components @ numerator / total
    gradient = (numerator - share[:, None]) * (fit.squares / fit.precision.df / total)[:, None]
    return share, np.sqrt(np.vecdot(gradient @ fit.covariance, gradient))
