"""The jobs that tune, refit and permute a sparse CCA analysis."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from genvox.analyses.common.context import PERMUTATION, TUNING, Analysis
from genvox.analyses.common.plan import share_file
from genvox.analyses.scca.model import Fitter
from genvox.analyses.scca.shortlists import Parts, shortlists
from genvox.analyses.scca.spec import SccaSpec
from genvox.analyses.scca.tuning import (
    against_permutations,
    choose,
    cross_validate,
    permuted_fits,
    permuted_searches,
)
from genvox.cohort.cohort import WHOLE
from genvox.core.design import Design, fits_in_memory, paired_correlations
from genvox.core.kinds import Array, Indices, Mask
from genvox.core.matrix import SomeFeatures, SomeSamples
from genvox.core.notes import progress
from genvox.io.atomic import write_arrays
from genvox.io.layout import SIDES
from genvox.solvers.cca.screen import POOL, pool_size
from genvox.stats.adjust import Adjustment
from genvox.stats.permutation import beyond

_PERMUTED_TOLERANCE = 1e-4
"""Only ranks of correlations matter there, and real and permuted data are fitted alike."""
_NARROWED_VALUES = 2**26


class SparseAnalysis(Analysis[SccaSpec]):
    kind = SccaSpec

    def fitter(self, **changes: Any) -> Fitter:
        """What fits the analysis's model, with some of its settings changed."""
        return Fitter(replace(self.spec, **changes), self.features)

    @cached_property
    def parts(self) -> Parts | None:
        """The parts that a large study is screened in; None if each fit screens for itself."""
        parts, sizes = Parts(self.people), (self.cohort.stores[side].n_features for side in SIDES)
        return parts if self.spec.is_screened and parts.serve(*sizes) else None

    def inner_splits(self, fold: int) -> list[tuple[Indices, Indices]]:
        return (self.parts or self.people).inner_splits(fold)

    def kept(self, train: Indices) -> Indices:
        """The genetic features that a fit sees. In a large study, a plain one may see fewer."""
        spec, n, p = self.spec, len(self.people), self.cohort.stores[SIDES[0]].n_features
        is_bounded = "bound" in spec.sides[0].defaults  # a bound is a share of all features
        is_narrowed = spec.is_auto or (
            spec.is_plain and not is_bounded and not fits_in_memory(n, p)
        )
        if not (self.parts and is_narrowed):
            return np.arange(p)
        searched = pool_size(POOL, len(train), self.cohort.stores[SIDES[1]].n_features)
        count = searched if spec.is_auto else max(POOL, _NARROWED_VALUES // n)
        return np.sort(self._shortlists[self.parts.key(train)][:count])

    def ranked(self, train: Indices) -> Indices | None:
        """The places in `kept` of the features that a large study's screen ranks first."""
        if not self.parts:
            return None
        kept, best = self.kept(train), self._shortlists[self.parts.key(train)]
        return np.searchsorted(kept, best[: min(POOL, len(kept))])

    @cached_property
    def _shortlists(self) -> dict[str, Indices]:
        return self.gather("shortlists")

    def adjustments(self, train: Indices) -> list[Adjustment]:
        """Of the `kept` genetic features and of the traits, both fitted on the `train` people."""
        x, y = (self.cohort.prepared(side, train, self.ranks) for side in SIDES)
        if len(kept := self.kept(train)) < x.n_features:
            x = SomeFeatures(x, kept)
        return [self.cohort.adjustment(side, train) for side in (x, y)]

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
    cells, ranked = [analysis.spec.cells[cell]], analysis.ranked(train)
    (fit,) = analysis.fitter().fit(x.design(), y.design(), cells, ranked)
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
    p = analysis.cohort.stores[SIDES[0]].n_features
    features = np.r_[analysis.kept(train), p + np.arange(len(fit.v))]
    return FoldFit(cell, fit.converged, features[used], weights[used], clusters[used], scores)


def screen_once(analysis: SparseAnalysis) -> None:
    """In a large study, shortlist the genetic features for every training set."""
    people, (x, y), found = analysis.people, map(analysis.cohort.matrix, SIDES), {}

    def traits(rows: Indices) -> Design:
        own = people.preparation.with_ranks().of(rows).apply(SomeSamples(y, rows))
        return Adjustment(own, np.arange(len(rows)), people.covariates[rows]).design()

    if analysis.parts:
        found = shortlists(x, traits, analysis.parts)
    write_arrays(share_file(analysis.part, "shortlists", 0), **found)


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
        splits = analysis.inner_splits(fold)
        scores = cross_validate(fitter, analysis.adjustments, splits, cells, analysis.ranked)
    write_arrays(share_file(analysis.part, "tuning", fold, chunk), **scores._asdict())


def refit(analysis: SparseAnalysis, fold: int) -> None:
    scores = analysis.tuning_scores(fold)
    cell = choose(analysis.spec, scores["score"], scores["error"]) if scores else 0
    fit = fit_on(analysis, analysis.people.split(fold)[0], cell)
    write_arrays(share_file(analysis.part, "fits", fold), **asdict(fit))


def permute(analysis: SparseAnalysis, chunk: int) -> None:
    """Repeat the search, or refit the whole grid, on one share of the permutations.

    A large study is tested on its held-out people instead, which the job of its tables does.
    """
    people, spec, final = analysis.people, analysis.spec, analysis.fit_of(WHOLE)
    path = share_file(analysis.part, "permutations", chunk)
    if analysis.parts:
        write_arrays(path)
        return
    numbers = analysis.share("permutations", spec.permutations + 1, chunk)
    x, y = (each.design() for each in analysis.adjustments(people.split(WHOLE)[0]))
    fitter = analysis.fitter(components=1, tol=spec.tol or _PERMUTED_TOLERANCE)
    results = []
    for component in range(spec.components):
        regressors = beyond(people.covariates, final.scores, component)
        shuffles = people.permutations([spec.seed, PERMUTATION, component], regressors=regressors)
        if spec.is_screened:
            reached = permuted_searches(spec, shuffles, x, y, numbers, people.is_structured)
            results.append({"reached": reached})
        else:
            r, converged = permuted_fits(fitter, shuffles, x, y, spec.cells, numbers)
            results.append({"r": r, "converged": converged})
        progress(f"Component {component + 1} is permuted {len(numbers)} times.")
    write_arrays(path, **{key: np.stack([each[key] for each in results], 1) for key in results[0]})
