"""The jobs that tune, refit and permute a sparse CCA analysis."""

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from genvox.analyses.common.context import PERMUTATION, TUNING, Analysis
from genvox.analyses.common.plan import share_file
from genvox.analyses.scca.model import Fitter
from genvox.analyses.scca.spec import SccaSpec
from genvox.analyses.scca.tuning import against_permutations, best, cross_validate, permuted_fits
from genvox.cohort.cohort import WHOLE
from genvox.core.design import paired_correlations
from genvox.core.kinds import Array, Indices, Mask
from genvox.core.notes import progress
from genvox.io.atomic import write_arrays
from genvox.io.layout import SIDES
from genvox.stats.permutation import Permutations, beyond

_PERMUTED_TOLERANCE = 1e-4
"""Only ranks of correlations matter there, and real and permuted data are fitted alike."""


class SparseAnalysis(Analysis[SccaSpec]):
    kind = SccaSpec

    def fitter(self, **changes: Any) -> Fitter:
        """What fits the analysis's model, with some of its settings changed."""
        return Fitter(replace(self.spec, **changes), self.features)

    def fit_of(self, fold: int) -> "FoldFit":
        with np.load(share_file(self.part, "fits", fold)) as saved:
            return FoldFit(
                **{name: each if each.ndim else each.item() for name, each in saved.items()}
            )

    def tuning_scores(self, fold: int) -> dict[str, Array]:
        """The `Scores` that decide a fold's parameters; none if the grid has one cell."""
        return self.gather("tuning", [self.spec.tuning_fold(fold)])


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
    (fit,) = analysis.fitter().fit(x.design(), y.design(), [analysis.spec.cells[cell]])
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


def tune(analysis: SparseAnalysis, fold: int, chunk: int) -> None:
    """Score one share of the cells on a fold's training rows, by the first component."""
    spec, people, fitter = analysis.spec, analysis.people, analysis.fitter(components=1)
    cells = [spec.cells[k] for k in analysis.share("tuning", len(spec.cells), chunk)]
    if spec.tuning == "permutation":
        train = people.split(fold)[0]
        x, y = (each.design() for each in analysis.adjustments(train))
        shuffles = people.permutations([spec.seed, TUNING, fold], train)
        scores = against_permutations(fitter, shuffles, x, y, cells)
    else:
        scores = cross_validate(fitter, analysis.adjustments, people.inner_splits(fold), cells)
    write_arrays(share_file(analysis.part, "tuning", fold, chunk), **scores._asdict())


def refit(analysis: SparseAnalysis, fold: int) -> None:
    cell = best(analysis.tuning_scores(fold).get("score", np.zeros(1)))
    fit = fit_on(analysis, analysis.people.split(fold)[0], cell)
    write_arrays(share_file(analysis.part, "fits", fold), **asdict(fit))


def permute(analysis: SparseAnalysis, chunk: int) -> None:
    """Refit the whole grid on one share of the permutations."""
    people, spec, final = analysis.people, analysis.spec, analysis.fit_of(WHOLE)
    numbers = analysis.share("permutations", spec.permutations + 1, chunk)
    x, y = (each.design() for each in analysis.adjustments(people.split(WHOLE)[0]))
    fitter = analysis.fitter(components=1, tol=spec.tol or _PERMUTED_TOLERANCE)
    results = []
    for component in range(spec.components):
        regressors = beyond(people.covariates, final.scores, component)
        seed = [spec.seed, PERMUTATION, component]
        shuffles = Permutations(regressors, people.family, people.blocks, seed)
        results.append(permuted_fits(fitter, shuffles, x, y, spec.cells, numbers))
        progress(f"Component {component + 1} is permuted {len(numbers)} times.")
    r, converged = (np.stack(arrays, axis=1) for arrays in zip(*results, strict=True))
    write_arrays(share_file(analysis.part, "permutations", chunk), r=r, converged=converged)
