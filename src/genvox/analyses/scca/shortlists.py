"""One screen of a large study that serves all its folds.

X'Y is a sum over people. So the people are cut into parts, each with traits that are adjusted and
whitened by themselves, and the screen of any training set is the sum over its own parts.
"""

from collections.abc import Callable, Iterator

import numpy as np

from genvox.cohort.cohort import WHOLE, People
from genvox.core.design import Design
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import Matrix
from genvox.core.notes import progress
from genvox.solvers.cca.screen import SIGNS, Single, add_signs, ranking
from genvox.solvers.cca.whitening import Whitening, is_narrow

MOST_WORK = 2**35
"""Above this many products of two values, a screen is too dear to make for every fit."""
LENGTH = 20_000
_READ_COST = 256
"""Reading and adjusting a genotype takes as long as this many products."""
_LEAST_FREEDOM = 30
_ROWS, _COLUMNS = 512, 1024


class Parts:
    """The outer folds, halved if there are only two, and the training sets that they make."""

    def __init__(self, people: People) -> None:
        self._people, outer = people, people.outer - 1
        self.of = outer if outer.max() > 1 else 2 * outer + people.inner[WHOLE] % 2
        self.count = int(self.of.max()) + 1

    def serve(self, p: int, q: int) -> bool:
        """Whether the study is large, and each part has enough people to be adjusted alone."""
        freedom = np.bincount(self.of).min() - self._people.covariates.shape[1]
        return len(self.of) * p * max(q, _READ_COST) > MOST_WORK and freedom >= _LEAST_FREEDOM

    def inner_splits(self, fold: int) -> list[tuple[Indices, Indices]]:
        """Each holds out one more part, for as many as there are inner folds."""
        train = self._people.split(fold)[0]
        own = self.of[train]
        held = np.roll(np.unique(own), 1 - fold)[: self._people.inner.max()]
        return [(train[own != part], train[own == part]) for part in held]

    def key(self, rows: Indices) -> str:
        return "-".join(map(str, np.unique(self.of[rows])))

    def training_sets(self) -> dict[str, Array]:
        """For each key, which parts are in."""
        sets = []
        for fold in range(len(self._people.inner)):
            sets += [self._people.split(fold)[0], *(train for train, _ in self.inner_splits(fold))]
        return {self.key(rows): np.isin(np.arange(self.count), self.of[rows]) for rows in sets}


def shortlists(x: Matrix, traits: Callable[[Indices], Design], parts: Parts) -> dict[str, Indices]:
    """Each training set's most promising features of X. `traits` adjusts Y on some rows."""
    members = [np.flatnonzero(parts.of == part) for part in range(parts.count)]
    designs = [traits(rows) for rows in members]
    narrow = all(map(is_narrow, designs))
    views = [_Views(designs.pop(0), narrow) for _ in members]
    sets = parts.training_sets()
    inside = np.array(list(sets.values()), np.float32)
    signs = np.zeros((2, len(sets), x.n_features, SIGNS), np.float32)
    for start in range(0, x.n_features, _ROWS):
        run = slice(start, min(start + _ROWS, x.n_features))
        # The traits are free of the covariates, so that X need not be.
        blocks, sd = zip(*(x.z_scores(run, rows) for rows in members), strict=True)
        spread = np.transpose(sd).astype(np.float32)[:, None]  # features by 1 by parts
        squares = (inside * spread**2) @ np.array([len(rows) for rows in members], np.float32)
        scale = np.divide(1, np.sqrt(squares), out=0 * squares, where=squares > 1e-12)
        weights = inside * spread * scale[..., None]
        for tiles in zip(*map(_Views.crosses, views, blocks), strict=True):
            whitened, crosses = zip(*tiles, strict=True)
            sums = weights @ np.stack(crosses, axis=1)  # features by training sets by traits
            for k, own in enumerate(signs[int(whitened[0])]):
                add_signs(np.ascontiguousarray(sums[:, k]), own[run])
        if start % (100 * _ROWS) == 0:
            progress(f"{run.stop:,} of {x.n_features:,} genetic features are screened.")
    return {key: ranking(np.hstack(list(signs[:, k])), LENGTH) for k, key in enumerate(sets)}


class _Views:
    """One part's traits, as they are and whitened."""

    def __init__(self, y: Design, narrow: bool) -> None:
        self._plain, whitening = Single(y), Whitening(y)
        self._matrix = np.asarray(whitening.matrix, np.float32) if narrow else None
        self._whitened = None if narrow else Single(whitening.design)

    def crosses(self, features: Array) -> Iterator[tuple[bool, Array]]:
        """Tiles of the features' products with both views, and whether each is whitened."""
        if self._whitened is None:
            yield False, (cross := features @ self._plain.read(slice(None)).T)
            yield True, cross @ self._matrix
            return
        for whitened, view in ((False, self._plain), (True, self._whitened)):
            for first in range(0, view.p, _COLUMNS):
                yield whitened, features @ view.read(slice(first, first + _COLUMNS)).T
