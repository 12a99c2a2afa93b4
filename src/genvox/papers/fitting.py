"""A study's sparse CCA on arrays, for runs too many to be studies of their own."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from genvox.analyses.scca import tuning
from genvox.analyses.scca.grid import Cell
from genvox.analyses.scca.model import Fit, Fitter
from genvox.analyses.scca.spec import SccaSpec
from genvox.cohort.spec import FoldsSpec
from genvox.core import schema
from genvox.core.design import Design, paired_correlations
from genvox.core.errors import InputError
from genvox.core.kinds import Array, Indices, Settings
from genvox.stats.folds import inner_splits, nested_folds
from genvox.stats.permutation import Permutations


def checked(analysis: Any, name: str) -> Settings:
    """An analysis with its defaults, checked as in a study."""
    return dict(schema.checked(analysis, schema.load_schema("scca"), f"analyses.{name}"))


def bind(analysis: Settings, seed: int) -> Fitter:
    return Fitter(SccaSpec.of(analysis | {"seed": seed}))


def held_out(
    fitter: Fitter, x: Array, y: Array, train: Indices, cells: Sequence[Cell]
) -> list[tuple[Fit, Array]]:
    """Each cell's fit on the training rows, with its scores: sides by all rows by components."""
    a, b = tuning.on_arrays(x, y)(train)
    all_x, all_y = (each.design(np.arange(len(x))) for each in (a, b))
    fits = fitter.fit(a.design(), b.design(), cells)
    return [(fit, np.array([all_x.dot(fit.u), all_y.dot(fit.v)])) for fit in fits]


def correlation(scores: Array, rows: Indices) -> float:
    return float(paired_correlations(*scores[:, rows])[0])


def folds_of(n: int, folds: FoldsSpec, seed: int) -> tuple[Indices, Indices]:
    """The outer and inner folds that a study of n unrelated people draws."""
    return nested_folds(np.arange(n), np.zeros(n, int), folds.outer, folds.inner, seed)


def by_validation(fitter: Fitter, x: Array, y: Array, parts: Indices) -> Cell:
    """The cell with the best mean correlation on the parts from 1. Part 0 is not used."""
    if len(cells := fitter.spec.cells) == 1:
        return cells[0]
    first = Fitter(replace(fitter.spec, components=1))
    scores = tuning.cross_validate(first, tuning.on_arrays(x, y), inner_splits(parts), cells)
    return cells[tuning.best(scores.score)]


def by_permutation(fitter: Fitter, x: Design, y: Design, seed: int) -> Cell:
    """The cell whose correlation stands furthest above those of permuted data, by PMA's score."""
    shuffles = Permutations(np.empty((x.n, 0)), np.arange(x.n), np.zeros(x.n, int), [seed])
    cells = fitter.spec.cells
    return cells[tuning.best(tuning.against_permutations(fitter, shuffles, x, y, cells).score)]


def nested_fits(
    analysis: Settings, x: Array, y: Array, folds: FoldsSpec, seed: int
) -> Iterator[tuple[Cell, Fit, Array]]:
    """For each outer fold, the cell, fit and scores that a study with this seed would reach."""
    fitter, (outer, inner) = bind(analysis, seed), folds_of(len(x), folds, seed)
    if fitter.spec.tuning == "permutation":
        raise InputError("This experiment cross-validates: set `tuning` to cv or first_fold.")
    for fold in range(1, folds.outer + 1):
        if fitter.spec.tuning_fold(fold) == fold:
            cell = by_validation(fitter, x, y, inner[fold])
        yield cell, *held_out(fitter, x, y, np.flatnonzero(outer != fold), [cell])[0]
