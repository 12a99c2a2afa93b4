"""Permutation tests of sparse CCA that repeat the whole search over the grid."""

from collections.abc import Iterable, Sequence

import numpy as np

from genvox.core.kinds import Array, Indices
from genvox.stats.association import correlate
from genvox.stats.exchange import Exchange
from genvox.stats.relationship import Relationship

_PMA_OFFSET = 0.05


class Permutations:
    """Numbered permutations of some people. Number 0 leaves them as they are."""

    def __init__(
        self,
        covariates: Array,
        family: Indices,
        blocks: Indices,
        seed: Sequence[int],
        relationship: Relationship | None = None,
        within: bool = False,
    ) -> None:
        self.exchange, self._seed = Exchange(covariates, family, blocks, relationship, within), seed

    def orders(self, numbers: Iterable[int]) -> Indices:
        unchanged = np.arange(self.exchange.n)
        rngs = (np.random.default_rng([*self._seed, k]) if k else None for k in numbers)
        return np.array([self.exchange.draw(rng) if rng else unchanged for rng in rngs])

    def test_scores(self, scores: Array, count: int) -> float:
        """The one-sided p-value for a genetic and an imaging variate that other people gave."""
        x_scores, y_scores = self.exchange.genetic.apply(scores)[0], self.exchange.apply(scores)[1]
        shuffled = (y_scores - y_scores.mean())[self.orders(range(count + 1))]
        return rank_p_value(correlate(shuffled, x_scores - x_scores.mean()))


def beyond(covariates: Array, scores: Array, component: int) -> Array:
    """The regressors for testing a component: covariates, and both variates of earlier ones.

    `scores` is sides by people by components.
    """
    return np.hstack([covariates, *scores[:, :, :component]])


def pma_scores(r: Array) -> Array:
    """PMA's tuning criterion: how far each cell's real correlation, in row 0, exceeds chance.

    The offset damps cells whose permuted correlations hardly vary.
    """
    fisher = _fisher(r)
    return (fisher[0] - fisher[1:].mean(axis=0)) / (fisher[1:].std(axis=0, ddof=1) + _PMA_OFFSET)


def _fisher(r: Array) -> Array:
    return np.arctanh(np.clip(r, -1 + 1e-12, 1 - 1e-12))


def grid_p_value(r: Array) -> float:
    """The p-value of the best cell, where each permutation also gets to pick its best cell."""
    return best_p_value(_fisher(r))


def best_p_value(statistics: Array) -> float:
    """The p-value of the most striking of several statistics, permutations by statistics.

    The real data, in row 0, is standardised along with the permutations, which keeps all alike.
    """
    spread = statistics.std(axis=0, ddof=1)
    z = (statistics - statistics.mean(axis=0)) / np.where(spread > 1e-9, spread, np.inf)
    return rank_p_value(z.max(axis=1))


def rank_p_value(statistics: Array) -> float:
    """The share of all statistics that reach the first, the real one."""
    return float(np.mean(statistics >= statistics[0] - 1e-9))
