"""Users' genotypes, put in the form that the solvers read fastest."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from genvox.core.arrays import as_numbers
from genvox.core.compiled import kernel
from genvox.core.errors import InputError
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import DenseMatrix, Matrix, PackedMatrix
from genvox.population.variants import Variants, chromosome_codes

_MISSING_CALLS = (-127, -9, -1)
"""What bed-reader, pgenlib and scikit-allel put in an int8 array for a missing call."""
_TILE = 512


def as_matrix(X: ArrayLike) -> Matrix:
    """Samples by features as a matrix; packed if all values are 0, 1, 2 or missing."""
    values = as_numbers(X, "X")
    if values.ndim != 2 or 0 in values.shape:
        raise InputError(f"X has shape {values.shape}. Pass a matrix of samples by features.")
    if values.dtype == np.int8 and values.max() < 2 and (values == -1).any():
        raise InputError(
            "X is int8, so it should hold allele counts, but it has -1 and no 2. If the genotypes "
            "are coded -1, 0 and 1, add 1. If -1 is a missing call, pass floats with NaN for it."
        )
    if not values.flags.f_contiguous:
        values = np.ascontiguousarray(values)
    n, p = values.shape
    packed = np.empty((p, -(-n // 4)), dtype=np.uint8)
    by_feature = values.flags.f_contiguous
    if _pack_features(values.T, packed) if by_feature else _pack_samples(values, packed):
        return PackedMatrix(packed, n)
    if values.dtype == np.int8:
        raise InputError(
            "X is int8, so it should hold allele counts: 0, 1, 2, and -127, -9 or -1 for a missing "
            "call. It holds other values. Recode them, or pass floats with NaN for missing."
        )
    features = values.T
    if not by_feature:
        features = np.empty((p, n), values.dtype)
        _transpose(values, features)
    if _has_infinity(features):
        raise InputError("X holds infinite values. Replace them; NaN marks a missing value.")
    return DenseMatrix(features)


def as_variants(
    X: ArrayLike, chromosomes: ArrayLike | None, positions: ArrayLike | None
) -> Variants:
    """`as_matrix`, with the places of its columns as far as they are given."""
    matrix = as_matrix(X)
    names = _per_variant(chromosomes, "chromosomes", p := matrix.n_features, "0").astype(str)
    rows = np.arange(matrix.n_samples)
    return Variants(matrix, rows, chromosome_codes(names), _positions(positions, p))


def _per_variant(values: ArrayLike | None, name: str, p: int, default: Any) -> Array:
    import pandas as pd

    array = np.full(p, default) if values is None else np.asarray(values)
    if array.shape != (p,) or pd.isna(array).any():
        raise InputError(f"`{name}` must have one value for each of the {p} columns of X.")
    return array


def _positions(positions: ArrayLike | None, p: int) -> Indices:
    given = _per_variant(positions, "positions", p, 0)
    if given.dtype.kind not in "iuf" or not np.isfinite(given).all() or (given % 1).any():
        raise InputError("`positions` must be whole numbers of base pairs.")
    return np.maximum(given, 0).astype(np.int64)


@kernel
def _encode(values: Array, codes: Array, integers: bool) -> bool:
    """Write PLINK's two-bit codes, one to a byte. Say whether all values were calls."""
    strays = np.uint8(0)
    for i in range(len(values)):
        x = values[i]
        missing = (x != x) | (
            integers
            & ((x == _MISSING_CALLS[0]) | (x == _MISSING_CALLS[1]) | (x == _MISSING_CALLS[2]))
        )
        strays |= np.uint8(not (missing | (x == 0) | (x == 1) | (x == 2)))
        codes[i] = 3 if x == 0 else 2 if x == 1 else 0 if x == 2 else 1
    return strays == 0


@kernel
def _pack_features(features: Array, packed: Array) -> bool:
    codes = np.zeros(4 * packed.shape[1], dtype=np.uint8)
    fours = codes.view(np.uint32)
    for j in range(len(features)):
        if not _encode(features[j], codes, features.itemsize == 1):
            return False
        out = packed[j]
        for k in range(len(out)):
            out[k] = (fours[k] | fours[k] >> 6 | fours[k] >> 12 | fours[k] >> 18) & 255
    return True


@kernel
def _pack_samples(samples: Array, packed: Array) -> bool:
    n, p = samples.shape
    width = 4 * _TILE + 64
    codes, tile = np.empty(width, np.uint8), np.empty((packed.shape[1], width), np.uint8)
    for first in range(0, p, width):
        size = min(width, p - first)
        tile[:] = 0
        for i in range(n):
            if not _encode(samples[i, first : first + size], codes, samples.itemsize == 1):
                return False
            out, factor = tile[i // 4], np.uint8(1 << 2 * (i % 4))
            for j in range(size):
                out[j] |= codes[j] * factor
        for j in range(size):
            for k in range(len(tile)):
                packed[first + j, k] = tile[k, j]
    return True


@kernel
def _transpose(samples: Array, features: Array) -> None:
    n, p = samples.shape
    for first in range(0, p, _TILE):
        for top in range(0, n, 16):
            for j in range(first, min(first + _TILE, p)):
                for i in range(top, min(top + 16, n)):
                    features[j, i] = samples[i, j]


@kernel
def _has_infinity(features: Array) -> bool:
    found, flat = 0, features.ravel()
    for i in range(len(flat)):
        found += abs(flat[i]) == np.inf
    return found > 0
