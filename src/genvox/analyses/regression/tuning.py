"""Choosing lambda and the grid's cell on inner folds, and judging the choice on held-out people."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from genvox.analyses.regression.data import Data, Predictor, observed
from genvox.analyses.regression.model import Task, solve_paths
from genvox.analyses.regression.spec import RegressionSpec
from genvox.core.kinds import Array, Indices
from genvox.solvers.regression.losses import LOSSES
from genvox.solvers.regression.problem import RegressionPath


@dataclass(frozen=True)
class Tuned:
    """One trait's model, tuned and refitted on the training people."""

    cell: int
    step: int
    """The chosen cell of the grid, and the chosen place on its path."""
    path: RegressionPath
    predictor: Predictor
    """Two models: that without features, and the chosen one."""
    deviance: Array
    error: Array
    """Cells by lambdas: the mean validation deviance, and its standard error over people."""
    converged: bool
    """Whether every fit behind the choice converged."""


def tune(
    spec: RegressionSpec,
    data: Data,
    traits: Sequence[Array],
    train: Indices,
    splits: list[tuple[Indices, Indices]],
    threads: int = 1,
) -> Iterator[Tuned]:
    """Tune each trait on the inner `splits` of the `train` people."""
    deviance, error, converged = _validate(spec, data, traits, splits, threads)
    one_se = spec.choose == "one_se"
    choices = [_choose(*each, one_se) for each in zip(deviance, error, strict=True)]
    tasks = [Task(y, train, spec.cells[cell]) for y, (cell, _) in zip(traits, choices, strict=True)]
    paths = solve_paths(spec, data, tasks, spec.ratios, spec.max_features, threads)
    for t, ((cell, step), path) in enumerate(zip(choices, paths, strict=True)):
        step = min(step, len(path.lambdas) - 1)
        predictor = Predictor.of(data, traits[t], train, path.coefs[[0, step]], LOSSES[spec.loss])
        settled = bool(converged[t] and path.converged[step])
        yield Tuned(cell, step, path, predictor, deviance[t], error[t], settled)


def judge(
    spec: RegressionSpec, data: Data, y: Array, predictor: Predictor, people: Indices
) -> tuple[float, float]:
    """What the features add to the covariates, as a correlation and as a share of deviance.

    The correlation is between what the model without features leaves of the trait and what the
    features change in the prediction. It is 0 for a model without features.
    """
    people, loss = observed(y, people), LOSSES[spec.loss]
    if len(people) < 3:
        return np.nan, np.nan
    linear = predictor.linear(data, people)
    null, fitted = loss.mean(linear)
    before, after = loss.deviance(y[people], linear).sum(axis=1)
    left, added = y[people] - null, fitted - null
    varies = predictor.slopes.any() and left.std() > 0 and added.std() > 0
    r = np.corrcoef(left, added)[0, 1] if varies else 0.0
    return float(r), float(1 - after / before) if varies else 0.0


def _validate(
    spec: RegressionSpec,
    data: Data,
    traits: Sequence[Array],
    splits: list[tuple[Indices, Indices]],
    threads: int,
) -> tuple[Array, Array, Array]:
    """The mean and standard error of deviance, traits by cells by lambdas; which converged."""
    loss, ratios = LOSSES[spec.loss], spec.ratios
    totals, squares = np.zeros((2, len(traits), len(spec.cells), len(ratios)))
    converged = np.ones(len(traits), dtype=bool)
    work = list(product(splits, range(len(traits)), range(len(spec.cells))))
    tasks = [Task(traits[t], fit, spec.cells[cell]) for (fit, _), t, cell in work]
    paths = solve_paths(spec, data, tasks, ratios, spec.max_features, threads)
    for ((fit, held_out), t, cell), path in zip(work, paths, strict=True):
        y, length = traits[t], len(path.lambdas)
        people = observed(y, held_out)
        linear = Predictor.of(data, y, fit, path.coefs, loss).linear(data, people)
        each = loss.deviance(y[people], linear)
        totals[t, cell, :length] += each.sum(axis=1)
        squares[t, cell, :length] += (each**2).sum(axis=1)
        totals[t, cell, length:] = np.nan  # `max_features` ended the path before these
        converged[t] &= path.converged.all()
    validated = np.concatenate([held_out for _, held_out in splits])
    counts = np.array([len(observed(y, validated)) for y in traits])[:, None, None]
    mean = totals / counts
    return mean, np.sqrt(np.maximum(squares / counts - mean**2, 0) / (counts - 1)), converged


def _choose(deviance: Array, error: Array, one_se: bool) -> tuple[int, int]:
    """The best cell and step; or in that cell, the first step within a standard error of it."""
    cell, step = np.unravel_index(np.nanargmin(deviance.round(10)), deviance.shape)
    if one_se:
        step = np.argmax(deviance[cell] <= deviance[cell, step] + error[cell, step])
    return int(cell), int(step)
