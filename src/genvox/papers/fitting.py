"""A study's sparse CCA on arrays, for runs too many to be studies of their own."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from genvox.analysis.tuning import TUNING_PERMUTATIONS
from genvox.cohort.adjust import Adjustment
from genvox.cohort.folds import nested_folds
from genvox.config.study import resolve_analysis
from genvox.design import Design, paired_correlations
from genvox.errors import InputError
from genvox.inference.permutation import Permutations, pma_scores
from genvox.kinds import Array, Indices, Settings
from genvox.layout import SIDES
from genvox.matrix import DenseMatrix
from genvox.scca.fitter import Fitter
from genvox.scca.model import Cell, Fit, Model


def checked(analysis: Any, name: str) -> Settings:
    """An analysis with its defaults, checked as in a study."""
    settings, problems = resolve_analysis(analysis, f"analyses.{name}")
    if problems:
        raise InputError(" ".join(problems))
    return dict(settings)


def bind(analysis: Settings, sizes: Sequence[int], seed: int) -> Fitter:
    """The fitter for two sides that have so many features, known only by their order."""
    size = dict(zip(SIDES, sizes, strict=True))
    return Model(analysis).bind(lambda side: pd.DataFrame({"feature": range(size[side])}), seed)


def held_out(
    fitter: Fitter, x: Array, y: Array, train: Indices, cells: Sequence[Cell]
) -> list[tuple[Fit, Array]]:
    """Each cell's fit on the training rows, with its scores: sides by all rows by components."""
    a, b = (Adjustment(DenseMatrix(side.T), train) for side in (x, y))
    everyone = np.arange(len(x))
    all_x, all_y = a.design(everyone), b.design(everyone)
    fits = fitter.fit(a.design(), b.design(), cells)
    return [(fit, np.array([all_x.dot(fit.u), all_y.dot(fit.v)])) for fit in fits]


def correlation(scores: Array, rows: Indices) -> float:
    return float(paired_correlations(*scores[:, rows])[0])


def folds_of(n: int, folds: Settings, seed: int) -> tuple[Indices, Indices]:
    """The outer and inner folds that a study of n unrelated people draws."""
    return nested_folds(np.arange(n), np.zeros(n, int), folds["outer"], folds["inner"], seed)


def by_validation(fitter: Fitter, x: Array, y: Array, parts: Indices) -> Cell:
    """The cell with the best mean correlation on the parts from 1. Part 0 is not used."""
    cells, r = fitter.model.cells, []
    if len(cells) == 1:
        return cells[0]
    for part in range(1, parts.max() + 1):
        fits = held_out(fitter, x, y, np.flatnonzero((parts != part) & (parts > 0)), cells)
        r.append([correlation(scores, np.flatnonzero(parts == part)) for _, scores in fits])
    return _best(cells, np.mean(r, axis=0))


def by_permutation(fitter: Fitter, x: Design, y: Design, seed: int) -> Cell:
    """The cell whose correlation stands furthest above those of permuted data, by PMA's score."""
    shuffles = Permutations(np.empty((x.n, 0)), np.arange(x.n), np.zeros(x.n, int), [seed])
    cells = fitter.model.cells
    r, _ = shuffles.correlations(fitter, x, y, cells, range(1 + TUNING_PERMUTATIONS))
    return _best(cells, pma_scores(r))


def nested_fits(
    analysis: Settings, x: Array, y: Array, folds: Settings, seed: int
) -> Iterator[tuple[Cell, Fit, Array]]:
    """For each outer fold, the cell, fit and scores that a study with this seed would reach."""
    if analysis["tuning"] == "permutation":
        raise InputError("This experiment cross-validates: set `tuning` to cv or first_fold.")
    fitter = bind(analysis, (x.shape[1], y.shape[1]), seed)
    outer, inner = folds_of(len(x), folds, seed)
    for fold in range(1, folds["outer"] + 1):
        if fold == 1 or analysis["tuning"] == "cv":
            cell = by_validation(fitter, x, y, inner[fold])
        yield cell, *held_out(fitter, x, y, np.flatnonzero(outer != fold), [cell])[0]


def _best(cells: list[Cell], score: Array) -> Cell:
    return cells[int(np.argmax(score >= score.max() - 1e-6))]
