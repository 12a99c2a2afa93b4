"""The simulation designs of Gossmann et al. (2018). The first features of each side are true."""

import numpy as np

from genvox.core.kinds import Array

_BACKGROUND, _WITHIN, _BETWEEN = 0.1, 0.5, 0.4


def block_design(
    rng: np.random.Generator,
    true: tuple[int, int],
    n: int = 600,
    p: int = 1500,
    blocks: int = 1,
    tail_df: float | None = None,
) -> tuple[Array, Array]:
    """Gaussian X and Y with the covariance of equation 14.

    Features of one side correlate at 0.1, its true ones at 0.5, and the true ones of the two
    sides at 0.4. With several `blocks`, the true features fall into that many independent sets,
    as in figure 3. With `tail_df`, the noise of Y is Student's t scaled to the same variance.
    """
    shared = rng.standard_normal((n, blocks))

    def side(count: int, df: float | None) -> Array:
        noise = rng.standard_t(df, (n, p)) * np.sqrt(1 - 2 / df) if df else rng.normal(size=(n, p))
        noise[:, :count] *= np.sqrt(1 - _WITHIN)
        noise[:, count:] *= np.sqrt(1 - _BACKGROUND)
        noise[:, :count] += np.sqrt(_BETWEEN) * shared[:, np.arange(count) * blocks // (count or 1)]
        return noise + np.sqrt(_BACKGROUND) * rng.standard_normal((n, 1))

    return side(true[0], None), side(true[1], tail_df)


def hybrid_design(
    rng: np.random.Generator, genetic: Array, true: int, rho: float, p: int
) -> tuple[Array, Array]:
    """Section V-B: `p` random columns of real z-scored features against Gaussian traits.

    The first `true` columns of both sides are mixed with one latent variable, so that they
    correlate at `rho`.
    """
    n = len(genetic)
    x, y = genetic[:, rng.choice(genetic.shape[1], p, replace=False)], rng.standard_normal((n, p))
    latent = rng.standard_normal((n, 1))
    for side in (x, y):
        side[:, :true] = np.sqrt(1 - rho) * side[:, :true] + np.sqrt(rho) * latent
    return x, y
