"""Scoring the cells of a grid, by cross-validation or against permutations."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from genvox.analyses.scca.grid import Cell
from genvox.analyses.scca.model import Fitter
from genvox.analyses.scca.screening import Screener
from genvox.analyses.scca.spec import SccaSpec
from genvox.core.design import Design, paired_correlations
from genvox.core.kinds import Array, Indices, Mask
from genvox.core.matrix import DenseMatrix
from genvox.core.notes import progress
from genvox.solvers.cca.brief import brief_correlations
from genvox.solvers.cca.whitening import is_narrow
from genvox.stats.adjust import Adjustment
from genvox.stats.permutation import Permutations, pma_scores
from genvox.stats.prepare import Preparation

TUNING_PERMUTATIONS = 25
_WEIGHTS_AT_ONCE = 2**24

Adjust = Callable[[Indices], Sequence[Adjustment]]
"""Both sides' adjustments, fitted on some training rows."""


class Scores(NamedTuple):
    """For each cell: its score, the score's standard error, and whether all its fits converged."""

    score: Array
    error: Array
    converged: Mask


def on_arrays(x: Array, y: Array, ranks: bool = False, covariates: Array | None = None) -> Adjust:
    """For arrays of samples by features. With `ranks`, Y is rank-normalised."""
    genetics, traits = DenseMatrix(x.T), DenseMatrix(y.T)
    return lambda train: [
        Adjustment(side, train, covariates)
        for side in (genetics, Preparation(ranks).apply(traits, train))
    ]


def cross_validate(
    fitter: Fitter,
    adjust: Adjust,
    splits: Iterable[tuple[Indices, Indices]],
    cells: list[Cell],
    ranked: Callable[[Indices], Indices | None] = lambda train: None,
) -> Scores:
    """The mean validation correlation, over the splits and the components that `fitter` fits."""
    r, converged, people = [], [], 0
    for train, validation in splits:
        x, y = adjust(train)
        fits = fitter.fit(x.design(), y.design(), cells, ranked(train))
        people += len(validation)
        u, v = np.hstack([fit.u for fit in fits]), np.hstack([fit.v for fit in fits])
        each = paired_correlations(x.scores(u, validation), y.scores(v, validation))
        r.append(each.reshape(len(cells), -1).mean(axis=1))
        converged.append([fit.converged for fit in fits])
        progress(f"Inner fold {len(r)} is fitted.")
        del x, y  # frees one pair of designs before the next is built
    error = np.std(r, axis=0) / np.sqrt(max(len(r) - 1, 1))
    if fitter.spec.is_auto:  # a few folds may agree by luck, but no score beats sampling error
        error = np.maximum(error, (1 - np.mean(r, axis=0) ** 2) / np.sqrt(people))
    return Scores(np.mean(r, axis=0), error, np.all(converged, axis=0))


def against_permutations(
    fitter: Fitter, shuffles: Permutations, x: Design, y: Design, cells: list[Cell]
) -> Scores:
    """PMA's criterion: how far the correlation stands above those of permuted data."""
    r, converged = permuted_fits(fitter, shuffles, x, y, cells, range(1 + TUNING_PERMUTATIONS))
    return Scores(pma_scores(r), np.full(len(cells), np.nan), np.logical_and.reduce(converged))


def permuted_fits(
    fitter: Fitter, shuffles: Permutations, x: Design, y: Design, cells: list[Cell], numbers: range
) -> tuple[Array, Array]:
    """Permutations by cells: the correlation that a fresh fit reaches, and its convergence.

    A brief fit always ends as it is meant to.
    """
    exchange, orders = shuffles.exchange, shuffles.orders(numbers)
    if fitter.spec.is_permuted_briefly:
        x, y = exchange.genetic.streamed(x), exchange.streamed(y)  # held in single precision
        bounds = [[side.values(cell)["bound"] for cell in cells] for side in fitter.spec.sides]
        reached = brief_correlations(x, y, np.sqrt([[x.p], [y.p]]) * bounds, orders)
        return reached, np.ones(reached.shape, bool)
    x, y = exchange.genetic.design(x), exchange.design(y)
    step = max(1, _WEIGHTS_AT_ONCE // (len(cells) * (x.p + y.p)))
    r, converged = [], []
    for batch in np.split(orders, range(step, len(orders), step)):
        for order, fits in zip(batch, fitter.fit_permuted(x, y, cells, batch), strict=True):
            u, v = np.hstack([f.u[:, :1] for f in fits]), np.hstack([f.v[:, :1] for f in fits])
            r.append(paired_correlations(x.dot(u), y.dot(v)[order]))
            converged.append([fit.converged for fit in fits])
    return np.array(r), np.array(converged)


def permuted_searches(
    spec: SccaSpec,
    shuffles: Permutations,
    x: Design,
    y: Design,
    numbers: range,
    controlled: bool = False,
) -> Array:
    """Permutations by statistics: what the screen and a short search of its pool reach.

    The correlations of the fits themselves would make a weak test: without an effect, a relative
    penalty lets in so many features that the fit to noise beats a sparse fit to a true effect.
    A model whose imaging variate has unit length allows for correlated traits, as whitening does.
    `controlled` divides out the inflation that a cohort's structure leaves.
    """
    x, y = shuffles.exchange.genetic.design(x), shuffles.exchange.design(y)
    screener = Screener(x, y) if spec.is_auto else Screener.clipped(x, y)
    views = spec.whitenings
    if spec.sides[1].method.geometry == "covariance" and is_narrow(y):
        views = [False, True]
    reach = screener.controlled_statistics if controlled else screener.statistics
    return np.array([reach(views, each) for each in shuffles.orders(numbers)])


def choose(spec: SccaSpec, score: Array, error: Array) -> int:
    """The best cell; for `auto` the sparsest that comes within the best one's standard error."""
    top = best(score)
    return int(np.argmax(score >= score[top] - error[top])) if spec.is_auto else top


def best(score: Array) -> int:
    """The cell with the highest score, and of cells that tie the sparsest."""
    return int(np.argmax(score >= score.max() - 1e-6))
