"""How real scans vary: together across the brain, by site, and when they fail."""

import numpy as np
from nibabel import Nifti1Image
from nibabel.affines import apply_affine

from genvox.core.kinds import Array, Indices

SITES = {"harbour": 0.45, "hill": 0.35, "valley": 0.2}
"""Each site's share of the families."""

_SHARES = {np.inf: 0.35, 35.0: 0.15, 8.0: 0.35}
"""The share of a region's variance that reaches so many millimetres, and into the other
hemisphere. The first is the global factor, and what is left is the region's own."""
_FAILED_SHARE, _LOST_BELOW_MM, _LOSS = 0.005, -10, 12


def centres(atlas: Nifti1Image) -> Array:
    """Labels by millimetres, with the left hemisphere mirrored onto the right."""
    labels = np.asarray(atlas.dataobj).astype(int)
    inside = labels > 0
    places = apply_affine(atlas.affine, np.argwhere(inside))
    places[:, 0] = np.abs(places[:, 0])
    sums = np.column_stack([np.bincount(labels[inside], each) for each in places.T])
    return sums / np.maximum(np.bincount(labels[inside]), 1)[:, None]


def correlated(rng: np.random.Generator, n: int, places: Array) -> Array:
    """People by labels, at variance 1."""
    squares = ((places[:, None] - places) ** 2).sum(axis=2)
    correlation = sum(share * np.exp(-squares / (2 * mm**2)) for mm, share in _SHARES.items())
    correlation += (1 - sum(_SHARES.values())) * np.eye(len(places))
    return rng.standard_normal((n, len(places))) @ np.linalg.cholesky(correlation).T


def draw_sites(rng: np.random.Generator, family: Indices) -> Indices:
    return rng.choice(len(SITES), family.max() + 1, p=list(SITES.values()))[family]


def as_scanned(rng: np.random.Generator, changes: Array, site: Indices, places: Array) -> Array:
    """Each scanner shifts and stretches every region. A few scans lose the brain's lower part."""
    shape, n = (len(SITES), changes.shape[1]), len(changes)
    shift = rng.normal(0, 0.6, (len(SITES), 1)) + rng.normal(0, 0.4, shape)
    spread = rng.uniform(0.85, 1.15, (len(SITES), 1)) * rng.uniform(0.95, 1.05, shape)
    scanned = changes * spread[site] + shift[site]
    failed = rng.choice(n, max(1, round(_FAILED_SHARE * n)), replace=False)
    scanned[np.ix_(failed, places[:, 2] < _LOST_BELOW_MM)] -= _LOSS
    return scanned
