"""The model of one outer fold, or of the whole cohort, at the cell that tuning chose."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np

from genvox.analysis.context import SparseAnalysis
from genvox.analysis.plan import fit_file
from genvox.analysis.tuning import best_cell
from genvox.design import paired_correlations
from genvox.io.atomic import write_arrays
from genvox.kinds import Array, Indices, Mask
from genvox.layout import SIDES


@dataclass(frozen=True)
class FoldFit:
    """A fitted model. Its features are those of X followed by those of Y."""

    cell: int
    converged: bool
    used: Indices
    """The features that have a weight in some component."""
    weights: Array
    """Used features by components."""
    clusters: Indices
    """Like `weights`: the cluster of each, for methods that find them; else zeros."""
    scores: Array
    """Sides by all people, held-out ones too, by components."""

    def save(self, path: Path) -> None:
        write_arrays(path, **asdict(self))

    @classmethod
    def load(cls, path: Path) -> "FoldFit":
        with np.load(path) as saved:
            return cls(**{name: each if each.ndim else each.item() for name, each in saved.items()})

    def aligned_to(self, reference: "FoldFit") -> "FoldFit":
        """This fit with its components in the reference's order and with its signs.

        Variates are compared, not weights, so that a SNP chosen in place of its twin still counts.
        """
        from scipy.optimize import linear_sum_assignment

        agreement = np.einsum("sik,sil->kl", _unit(reference.scores), _unit(self.scores))
        targets, order = linear_sum_assignment(np.abs(agreement), maximize=True)
        signs = np.where(agreement[targets, order] < 0, -1, 1)
        weights, scores = self.weights[:, order] * signs, self.scores[:, :, order] * signs
        return replace(self, weights=weights, clusters=self.clusters[:, order], scores=scores)

    def resembles(self, reference: "FoldFit") -> Mask:
        """Whether each aligned component is the reference's: both its variates go with those."""
        return np.minimum(*map(paired_correlations, self.scores, reference.scores)) >= 0.5


def _unit(scores: Array) -> Array:
    centred = scores - scores.mean(axis=1, keepdims=True)
    return centred / np.maximum(np.linalg.norm(centred, axis=1, keepdims=True), 1e-300)


def fit_on(analysis: SparseAnalysis, train: Indices, cell: int) -> FoldFit:
    """Fit one cell on some people, and score everyone."""
    x, y = analysis.adjustments(train)
    (fit,) = analysis.fitter().fit(x.design(), y.design(), [analysis.cells[cell]])
    everyone = np.arange(len(analysis.people))
    scores = np.array([x.scores(fit.u, everyone), y.scores(fit.v, everyone)])
    weights = np.vstack([fit.u, fit.v])
    clusters = np.vstack(
        [
            fit.clusters.get(side, np.zeros(each.shape, dtype=int))
            for side, each in zip(SIDES, (fit.u, fit.v), strict=True)
        ]
    )
    used = np.flatnonzero(weights.any(axis=1))
    return FoldFit(cell, fit.converged, used, weights[used], clusters[used], scores)


def refit(analysis: SparseAnalysis, fold: int) -> None:
    train = analysis.people.split(fold)[0]
    fit_on(analysis, train, best_cell(analysis, fold)).save(fit_file(analysis.part, fold))
