"""Two full-rank matrices that share one latent variable through blocks of correlated features."""

import numpy as np

from genvox.core.kinds import Array
from genvox.simulate.du import Planted


def planted_blocks(
    n: int,
    p: int,
    q: int,
    seed: int,
    correlation: float = 0.7,
    block: int = 10,
    active: int = 2,
    within: float = 0.5,
    flip: bool = False,
) -> Planted:
    """Each side is runs of `block` features that correlate by `within`, signal or not.

    A side's `active` blocks, chosen at random, all follow one factor, and the two sides' factors
    have the given `correlation`. With `flip`, every second feature changes sign.
    """
    rng = np.random.default_rng(seed)
    shared = np.sqrt(correlation) * rng.standard_normal(n)

    def side(size: int) -> tuple[Array, Array]:
        label = np.arange(size) // block
        chosen = rng.choice(size // block, active, replace=False)
        factors = np.sqrt(within) * rng.standard_normal((label[-1] + 1, n))
        own = np.sqrt(1 - correlation) * rng.standard_normal(n)
        factors[chosen] = np.sqrt(within) * (shared + own)
        values = rng.normal(0, np.sqrt(1 - within), (size, n))
        values += factors[label]
        signs = (-1.0 if flip else 1.0) ** np.arange(size)
        values *= signs[:, None]
        return values.T, signs * np.isin(label, chosen) * np.sqrt(within)

    (x, u), (y, v) = side(p), side(q)
    return Planted(x, y, u, v)
