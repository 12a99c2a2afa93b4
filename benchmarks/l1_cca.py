"""L1 sparse CCA: the fits of a nested cross-validation against cca-zoo, and a wide fit.

python -m benchmarks.l1_cca [--small]
"""

import argparse
import sys

import numpy as np

from benchmarks.blocks import planted_blocks
from benchmarks.common import measured, peak_memory, print_table, timed
from genvox.analyses.scca.model import Fitter
from genvox.analyses.scca.spec import SccaSpec
from genvox.stats.adjust import design_of
from genvox.stats.folds import nested_folds

TOL = 1e-6
BOUNDS = np.linspace(0.1, 0.7, 10)  # PMA's default grid


def fitter_and_cells():
    model = SccaSpec.of({"method": "l1", "grid": {"bound": BOUNDS}, "tol": TOL})
    return Fitter(model), model.cells


def distance(fit, peer):
    """The largest difference between two fits' weights, whose common sign is arbitrary."""
    ours, theirs = np.vstack([fit.u, fit.v]), np.vstack(peer.weights_)
    return min(np.abs(ours - theirs).max(), np.abs(ours + theirs).max())


def nested_grid(n, p, folds, correlation):
    """Both get the same z-scored training sets, and find their own starts."""
    from cca_zoo.sparse import PMDCCA

    data = planted_blocks(n, p, p, seed=0, correlation=correlation, active=5)
    outer, inner = nested_folds(np.arange(n), np.zeros(n, dtype=int), folds, folds, seed=0)
    fitter, cells = fitter_and_cells()
    peers = [PMDCCA(l1_bound=bound, tol=TOL, max_iter=2000, random_state=0) for bound in BOUNDS]
    fitter.fit(design_of(data.x), design_of(data.y), cells)  # loads the compiled kernels
    ours, theirs, distances = 0.0, 0.0, []
    for fold, held_out in np.ndindex(folds, folds + 1):
        train = (outer != fold + 1) & (inner[fold + 1] != held_out)
        x, y = design_of(data.x[train]), design_of(data.y[train])
        views = [np.ascontiguousarray(side.columns(slice(None))) for side in (x, y)]
        seconds, fits = timed(lambda x=x, y=y: fitter.fit(x, y, cells))
        ours += seconds
        theirs += timed(lambda views=views: [peer.fit(views) for peer in peers])[0]
        assert all(fit.converged for fit in fits)
        distances += map(distance, fits, peers)
    agree = np.array(distances) < 1e-4
    assert agree.mean() > 0.9, "the two programs found different weights"
    return {
        "data": f"n={n}, p=q={p}, factors correlate by {correlation}",
        "fits": len(agree),
        "genvox, s": ours,
        "cca-zoo, s": theirs,
        "times faster": theirs / ours,
        "peak GB of both": peak_memory(),
        "fits that agree to 1e-4": int(agree.sum()),
    }


def wide_fit(n, p, q):
    """What a user would run: the default grid, tuned on three folds."""
    from genvox import SparseCCA

    data = planted_blocks(n, p, q, seed=0, active=30)
    model = SparseCCA("l1", cv=3).fit(data.x, data.y)
    assert model.converged_ and data.u[np.abs(model.x_weights_[:, 0]).argmax()] != 0


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--small", action="store_true", help="a quick run at reduced sizes")
    parser.add_argument("--wide", type=int, nargs=3, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.wide:
        wide_fit(*args.wide)
        return

    # First, while this process is small: a child's peak memory starts from its parent's.
    size = (200, 3000, 600) if args.small else (811, 60_000, 4950)
    seconds, memory = measured([sys.executable, "-m", __spec__.name, "--wide", *size])
    print_table([{"tuned fit at n, p, q": size, "s": seconds, "peak GB": memory}])
    n, p, folds = (150, 300, 2) if args.small else (600, 1500, 5)
    print_table(nested_grid(n, p, folds, correlation) for correlation in (0.7, 0.3, 0.0))


if __name__ == "__main__":
    main()
