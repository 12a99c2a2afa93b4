"""What a screen of X'Y gives: the starts of a fit, the fits of `auto`, and a test's statistics."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from genvox.core.design import Design, held_if_small
from genvox.core.kinds import Array, Indices
from genvox.penalties.base import soft_threshold
from genvox.solvers.cca.screen import POOL, Single, screen, screen_whole, whole_cross
from genvox.solvers.cca.skinny import covariances, variates
from genvox.solvers.cca.subsets import Subsets
from genvox.solvers.cca.whitening import Damped, Whitening, is_narrow

_CLIP = 3.0
_SHORT_POOL = POOL // 4
"""Starts and statistics need only the strongest features, and not each one of a model."""
_ALIKE = 0.8
_TRIAL_SPARSITY, _TRIAL_STEPS = 0.8, 2
_FEATURES_A_TRAIT = 20
"""With fewer, the inflation of each direction is mostly noise."""
_TRUE_SHARE = 0.02
"""The strongest features are left out of the inflation, so that true effects do not count."""


class Screener:
    """X against Y as it is, and against whitened Y.

    `ranked` lists features of X from a screen that was already made on the same rows.
    """

    def __init__(
        self, x: Design, y: Design, ranked: Indices | None = None, single: Single | None = None
    ) -> None:
        self.x, self.y, self._ranked = x, y, ranked
        self._x = single or Single(x)
        self._views: dict[bool, Single] = {}

    @classmethod
    def clipped(cls, x: Design, y: Design, ranked: Indices | None = None) -> "Screener":
        """With Y cut off at 3 SD: one failed scan and a rare allele would outweigh any signal."""
        return cls(x, held_if_small(_Clipped(y)), ranked)

    @cached_property
    def whitening(self) -> Whitening:
        return Whitening(self.y)

    def beyond(self, earlier: Array) -> "Screener":
        """With some variates, samples by components, regressed out of Y."""
        factors, lengths, _ = np.linalg.svd(earlier, full_matrices=False)
        left = Damped(self.y, factors[:, lengths > 1e-9 * lengths[0]])
        return Screener(self.x, left.design, self._ranked, self._x)

    def searches(
        self,
        views: Sequence[bool],
        order: Indices | None = None,
        size: int = POOL,
        whole: Array | None = None,
    ) -> Iterator[Subsets]:
        """For each view, whitened or not, the search of its pool against Y[order].

        `whole` stands in for all z-scores of the two.
        """
        if whole is None and self._ranked is None:
            whole = whole_cross(self._x, self._view(False), order)
        for whiten in views:
            if whole is not None and not whiten:
                yield Subsets(screen_whole(self._x, whole, size))
            elif whole is not None and (matrix := self.whitening.matrix) is not None:
                yield Subsets(screen_whole(self._x, whole @ matrix.astype(np.float32), size))
            else:
                yield Subsets(screen(self._x, self._view(whiten), size, order, self._ranked))

    def _view(self, whiten: bool) -> Single:
        if whiten not in self._views:
            self._views[whiten] = Single(self.whitening.design if whiten else self.y)
        return self._views[whiten]

    def statistics(self, views: Sequence[bool], order: Indices) -> list[float]:
        """What a short search reaches against Y[order], and the sum of all squared z-scores."""
        return [
            value
            for each in self.searches(views, order, _SHORT_POOL)
            for value in (*(found.value for found in each.landmarks), each.pool.energy**0.5)
        ]

    def controlled_statistics(self, views: Sequence[bool], order: Indices) -> list[float]:
        """What the search reaches beyond an inflation that runs through all features of X.

        Ancestry components always miss a little, which a search over many features adds up. This is
        genomic control (Devlin and Roeder, 1999): of each direction in Y if that can be measured,
        and otherwise of all alike.
        """
        whole = None
        if self._ranked is None and self.x.p >= _FEATURES_A_TRAIT * self.y.p:
            whole = whole_cross(self._x, self._view(False), order)
        if whole is not None:
            root, inverse_root = self._roots
            white = whole @ inverse_root
            sizes = np.vecdot(white, white)
            usual = white[sizes <= np.quantile(sizes, 1 - _TRUE_SHARE)]
            inflation, axes = np.linalg.eigh(usual.T @ usual / len(usual))
            whole = white @ (axes / np.sqrt(np.maximum(inflation, 1e-6)) @ axes.T @ root)
        return [
            found.value / (1 if whole is not None else max(each.pool.energy, 1e-30) ** 0.5)
            for each in self.searches(views, order, _SHORT_POOL, whole)
            for found in each.landmarks
        ]

    @cached_property
    def _roots(self) -> tuple[Array, Array]:
        """From Y's uncorrelated components to its features, and back."""
        values = self.y.read(slice(None))
        variances, axes = np.linalg.eigh(values @ values.T / (self.y.n - 1))
        sd, axes = np.sqrt(variances[kept := variances > 1e-6 * variances[-1]]), axes[:, kept]
        return (axes * sd).T.astype(np.float32), (axes / sd).astype(np.float32)

    def candidates(self, order: Indices, whitens: bool) -> Array:
        """Variates of Y[order] that some genetic features follow, each unlike those before it.

        A wide Y is dear to whiten, and is whitened only for a fit that does so too.
        """
        views = [False, True] if whitens or is_narrow(self.y) else [False]
        kept, found = np.empty((0, self.x.n)), []
        for whiten, search in zip(views, self.searches(views, order, _SHORT_POOL), strict=True):
            u, v = (np.array(each) for each in list(zip(*search.landmarks, strict=True))[:2])
            x_variates = _unit(self._x.variates(search.pool.rows, u))
            y_variates = self._view(whiten).variates(search.pool.columns, v)
            for own, other in zip(x_variates, y_variates, strict=True):
                if np.abs(kept @ own).max(initial=0) < _ALIKE:
                    kept = np.vstack([kept, own])
                    found.append(other[order])
        return np.array(found, dtype=float)


def best_starts(x: Design, y: Design, order: Indices, starts: Array, count: int) -> Array:
    """The `count` most promising variates of Y[order], each after two steps of the lasso.

    Their merit is the product of the two sides' highest correlations of a feature with the other
    variate. Covariance would favour large LD blocks and global factors, and the variates' own
    correlation would favour a dense fit to noise.
    """
    for _ in range(_TRIAL_STEPS):
        pull = covariances(x, _unit(starts))
        push = covariances(y, _unit(variates(x, _shrunk(pull)))[:, np.argsort(order)])
        starts = variates(y, _shrunk(push))[:, order]
    merit = np.abs(pull).max(axis=1) * np.abs(push).max(axis=1)
    return starts[np.resize(np.argsort(-merit, kind="stable"), count)]


def _shrunk(rows: Array) -> Array:
    return _unit(soft_threshold(rows, _TRIAL_SPARSITY * np.abs(rows).max(axis=1, keepdims=True)))


def _unit(rows: Array) -> Array:
    return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-30)


class _Clipped(Design):
    def __init__(self, design: Design) -> None:
        self._design, self.n, self.p = design, design.n, design.p

    def read(self, features: slice | Indices) -> Array:
        block = np.clip(self._design.read(features), -_CLIP, _CLIP)
        block -= block.mean(axis=1, keepdims=True)
        return _unit(block) * np.sqrt(self.n - 1)
