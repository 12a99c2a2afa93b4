"""Where the lanes of an alternation begin: at singular vectors of X'Y, or at a screen's finds."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from genvox.analyses.scca.screening import Screener, best_starts
from genvox.core.design import Design
from genvox.core.kinds import Array, Indices
from genvox.solvers.cca.alternate import Pairs, View
from genvox.solvers.cca.starts import Starts


class Beginning(Protocol):
    """The starts for some orders of Y's rows. Without orders, number 0 is the data as they are."""

    def batches(self) -> Iterator[range]:
        """The numbers of the orders, in runs. `starts` serves the run that was given last."""

    def starts(self, y: View, numbers: Indices, found: list[Pairs]) -> Array:
        """Lanes by rival starts by Y's scores, for the component after those `found`."""


class Singular:
    """Component k starts from the k-th right singular vector."""

    def __init__(self, x: Design, y: Design, orders: Indices | None, components: int) -> None:
        self._starts = Starts(x, y, permuted=orders is not None)
        self._orders, self._components = orders, components

    def batches(self) -> Iterator[range]:
        count, step = 1 if self._orders is None else len(self._orders), self._starts.most_orders
        for self._first in range(0, count, step):
            run = range(self._first, min(self._first + step, count))
            orders = None if self._orders is None else self._orders[run]
            self._leading = self._starts.right_vectors(self._components, orders)
            yield run

    def starts(self, y: View, numbers: Indices, found: list[Pairs]) -> Array:
        leading = self._leading[numbers - self._first, len(found)]
        return y.scores(leading, np.arange(len(numbers)))[:, None]


class Screened:
    """A later component is screened for once the earlier genetic variates are out of Y."""

    def __init__(
        self, screener: Screener, whiten: bool, orders: Indices | None, rivals: int
    ) -> None:
        self._screener, self._whiten, self._orders, self._rivals = screener, whiten, orders, rivals
        self._first: dict[int, Array] = {}

    def batches(self) -> Iterator[range]:
        yield range(1 if self._orders is None else len(self._orders))

    def starts(self, y: View, numbers: Indices, found: list[Pairs]) -> Array:
        x, starts = self._screener.x, []
        for lane, number in enumerate(numbers.tolist()):
            order = np.arange(x.n) if self._orders is None else self._orders[number]
            if found:
                earlier = x.dot(np.column_stack([pairs.u[lane] for pairs in found]))
                left = self._screener.beyond(earlier[np.argsort(order)])
                starts.append(self._best(left, order))
                continue
            if number not in self._first:
                self._first = {number: self._best(self._screener, order)}
            starts.append(self._first[number])
        return np.pad(starts, [(0, 0), (0, 0), (0, len(found))])

    def _best(self, screener: Screener, order: Indices) -> Array:
        y = screener.whitening.design if self._whiten else screener.y
        candidates = screener.candidates(order, self._whiten)
        return best_starts(screener.x, y, order, candidates, self._rivals)
