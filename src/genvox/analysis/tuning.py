"""Scoring the cells of a grid on a fold's training rows, by the first component."""

import numpy as np

from genvox.analysis.context import TUNING, SparseAnalysis, gather
from genvox.analysis.plan import grid_chunks, tuning_file, tuning_files
from genvox.design import paired_correlations
from genvox.inference.permutation import Permutations, pma_scores
from genvox.io.atomic import write_arrays
from genvox.kinds import Array
from genvox.notes import progress
from genvox.scca.model import Cell

TUNING_PERMUTATIONS = 25


def tune(analysis: SparseAnalysis, fold: int, chunk: int) -> None:
    grid = analysis.cells
    cells = [grid[index] for index in grid_chunks(analysis.settings, len(grid))[chunk]]
    by_permutation = analysis.settings["tuning"] == "permutation"
    score, error, converged = (_permute if by_permutation else _validate)(analysis, fold, cells)
    path = tuning_file(analysis.part, fold, chunk)
    write_arrays(path, score=score, error=error, converged=converged.all(axis=0))


def _validate(analysis: SparseAnalysis, fold: int, cells: list[Cell]) -> tuple[Array, Array, Array]:
    """The mean correlation on the inner validation folds, and its standard error."""
    fitter = analysis.fitter(components=1)
    r, converged = [], []
    for train, validation in analysis.people.inner_splits(fold):
        x, y = analysis.adjustments(train)
        fits = fitter.fit(x.design(), y.design(), cells)
        u, v = np.hstack([fit.u for fit in fits]), np.hstack([fit.v for fit in fits])
        r.append(paired_correlations(x.scores(u, validation), y.scores(v, validation)))
        converged.append([fit.converged for fit in fits])
        progress(f"Inner fold {len(r)} is fitted.")
        del x, y  # frees one pair of designs before the next is built
    return np.mean(r, axis=0), np.std(r, axis=0, ddof=1) / np.sqrt(len(r)), np.array(converged)


def _permute(analysis: SparseAnalysis, fold: int, cells: list[Cell]) -> tuple[Array, Array, Array]:
    """PMA's criterion: how far the correlation stands above those of permuted data."""
    people = analysis.people
    train = people.split(fold)[0]
    x, y = (each.design() for each in analysis.adjustments(train))
    seed = [analysis.settings["seed"], TUNING, fold]
    shuffles = Permutations(
        people.covariates[train], people.family[train], people.blocks[train], seed
    )
    numbers = range(1 + TUNING_PERMUTATIONS)
    r, converged = shuffles.correlations(analysis.fitter(components=1), x, y, cells, numbers)
    return pma_scores(r), np.full(len(cells), np.nan), converged


def tuning_scores(analysis: SparseAnalysis, fold: int) -> dict[str, Array]:
    """The arrays of `tuning_file` over the whole grid; none if it has one cell."""
    return gather(tuning_files(analysis.part, analysis.settings, len(analysis.cells), fold))


def best_cell(analysis: SparseAnalysis, fold: int) -> int:
    """The cell with the highest score, and of cells that tie the sparsest."""
    score = tuning_scores(analysis, fold).get("score", np.zeros(1))
    return int(np.argmax(score >= score.max() - 1e-6))
