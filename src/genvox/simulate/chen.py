"""The simulations of Chen, Liu and Carbonell (2012), sections 5.1 and 5.2."""

import numpy as np

from genvox.core.kinds import Array, Indices
from genvox.simulate.du import Planted, level_noise, runs

GROUPS = 8 * np.arange(10)[:, None] + np.arange(10)
"""The first simulation's ten groups of ten, each of which shares two features with the next."""

_N = 50
_U = runs([(20, 0), (20, -1), (60, 0)])


def prox_problem(n_groups: int, as_printed: bool) -> tuple[Array, Indices]:
    """Table 1's beta, and its groups of 1000 that overlap by 100.

    They span p = 900 G + 100 features. The paper prints p = 1000 G + 100.
    """
    p = (1000 if as_printed else 900) * n_groups + 100
    ones = p // 2 if as_printed else 450 * n_groups
    return (np.arange(p) < ones).astype(float), 900 * np.arange(n_groups)[:, None] + np.arange(1000)


def groups_design(rng: np.random.Generator, unit_length: bool) -> Planted:
    """Figure 1: v is Gaussian, but zero on five of the `GROUPS`."""
    v = rng.standard_normal(GROUPS.max() + 1)
    v[GROUPS[[1, 2, 7, 8, 9]]] = 0
    z = _latent(rng, unit_length)
    return Planted(rng.normal(z * _U), rng.normal(z * v), _U, v)


def pursuit_design(rng: np.random.Generator, unit_length: bool) -> Planted:
    """Figure 2: v has four runs of equal weights. As published, a run's columns are equal."""
    v = runs([(10, 3), (10, -1.5), (10, 1), (10, 2), (60, 0)])
    z, sd = _latent(rng, unit_length), np.sqrt(0.1)
    return Planted(rng.normal(z * _U, sd), z * v + sd * level_noise(rng, _N, v), _U, v)


def _latent(rng: np.random.Generator, unit_length: bool) -> Array:
    z = rng.standard_normal((_N, 1))
    return z / np.linalg.norm(z) if unit_length else z
