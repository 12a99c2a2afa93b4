"""Figure 5.1 of Wang et al. (2016) as a count of work, with the chapter's own solver.

Algorithm 5.1 takes steps of 1 / L, where L is the largest eigenvalue of X'X. Screening therefore
saves twice: a step reads fewer features, and a smaller L makes for fewer steps.
"""

from collections.abc import Iterator

import numpy as np
from scipy.linalg import eigvalsh

from genvox.analyses.regression.arrays import as_data
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import block_slices
from genvox.penalties.base import soft_threshold
from genvox.solvers.regression.screening import Origin, Previous, edpp
from genvox.solvers.regression.sweep import Sweep, read_standardised

_TOLERANCE, _CHECK_EVERY = 1e-4, 10
"""The duality gap at which a solve ends is that of `lasso_path`."""


def accelerated(z: Array, y: Array, lam: float, b: Array, lipschitz: float) -> tuple[Array, int]:
    """Algorithm 5.1 from b, for features by samples: the solution, and the number of steps."""
    ahead, s, steps = b, 1.0, 0
    while steps % _CHECK_EVERY or _gap(z, y, lam, b) > _TOLERANCE:
        new = soft_threshold(ahead + z @ _residual(z, y, ahead) / lipschitz, lam / lipschitz)
        s, last = (1 + np.sqrt(1 + 4 * s * s)) / 2, s
        b, ahead, steps = new, new + (last - 1) / s * (new - b), steps + 1
    return b, steps


def count_steps(X: Array, y: Array, ratios: Array) -> Iterator[dict[str, int]]:
    """At each lambda below lambda_max: the features that EDPP keeps, and both counts of steps.

    Without screening, a discarded feature is read at every step and stays at zero. So those steps
    are counted on the kept features too, at the step length that all features would impose.
    """
    data = as_data(X)
    matrix, problem = data.matrix, data.pose(y, data.everyone)
    sweep = Sweep(matrix, [problem], np.float64)
    origin = Origin.of(matrix, problem, sweep)

    def read(features: Indices) -> Array:
        return read_standardised(matrix, features, problem.rows)[0]

    every, b = np.arange(matrix.n_features), np.zeros(matrix.n_features)
    blocks = (read(every[run]) for run in block_slices(len(every), len(y)))
    of_all = _largest_eigenvalue(sum((z.T @ z for z in blocks), np.zeros((len(y),) * 2)))
    previous = Previous(origin.lambda_max, origin.y, origin.z_y, 0.0)
    for lam in origin.lambda_max * ratios[ratios < 1]:
        kept = np.flatnonzero(edpp(origin, previous, lam) | (b != 0))
        z, start = read(kept), b[kept]
        of_kept = _largest_eigenvalue(z @ z.T if len(z) < len(y) else z.T @ z)
        b[kept], steps = accelerated(z, origin.y, lam, start, of_kept)
        r = _residual(z, origin.y, b[kept])
        previous = Previous(lam, r, sweep.products(r[None])[0], np.abs(b).sum())
        yield {
            "kept": len(kept),
            "steps": steps,
            "steps_unscreened": accelerated(z, origin.y, lam, start, of_all)[1],
            "missed": int(np.sum(np.abs(np.delete(previous.z_r, kept)) > lam)),
        }


def _residual(z: Array, y: Array, b: Array) -> Array:
    used = np.flatnonzero(b)
    return y - b[used] @ z[used]


def _gap(z: Array, y: Array, lam: float, b: Array) -> float:
    r = _residual(z, y, b)
    feasible = r / max(np.abs(z @ r).max() / lam, 1)
    return float(r @ r + 2 * lam * np.abs(b).sum() - feasible @ (2 * y - feasible)) / float(y @ y)


def _largest_eigenvalue(gram: Array) -> float:
    return float(eigvalsh(gram, subset_by_index=[len(gram) - 1] * 2)[0])
