"""Structured sparse CCA: memory at scale, Chen's Table 1, and the Du papers' updates.

python -m benchmarks.structured_cca [--small] [scale] [table1] [reweighted]
"""

import argparse
import sys
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.blocks import planted_blocks
from benchmarks.common import measured, print_table, timed
from genvox.analyses.common.methods import CCA_METHODS
from genvox.analyses.scca.model import Fitter
from genvox.analyses.scca.spec import SccaSpec
from genvox.penalties.overlap import OverlappingGroupLasso
from genvox.solvers.cca.excessive_gap import excessive_gap
from genvox.solvers.cca.starts import leading_pairs
from genvox.stats.adjust import design_of
from genvox.structure.graphs import build_graph
from genvox.structure.types import Groups
from tests import transcriptions as papers


def fit_grid(settings, x, y):
    model = SccaSpec.of(settings)
    fitter = Fitter(model)
    return fitter.fit(x, y, model.cells)


def fit_at_scale(method, n, p, q):
    data = planted_blocks(n, p, q, seed=0, active=10)
    fits = fit_grid({"method": method}, design_of(data.x), design_of(data.y))
    assert all(fit.converged for fit in fits)
    assert data.u[np.abs(fits[0].u).argmax()] != 0, "the planted features were not found"


def scale(small):
    """Each method's whole default grid, with its structure learned, in a process of its own."""
    size = (200, 600, 300) if small else (800, 20_000, 5000)
    for method in ["tree", "agn"] if small else CCA_METHODS:
        seconds, memory = measured([sys.executable, "-m", __spec__.name, "--fit", method, *size])
        cells = len(SccaSpec.of({"method": method}).cells)
        yield {"method": method, "n, p, q": size, "cells": cells, "s": seconds, "peak GB": memory}


def default_prox(beta, gamma, groups, tol):
    """The default solver of Chen's equation 4, to an absolute tolerance that suits Table 1."""
    penalty = OverlappingGroupLasso(groups, tol=tol)
    w = penalty.prox(beta, gamma)
    return w / max(1, np.linalg.norm(w)), penalty


def relative_gap(beta, gamma, v, penalty):
    """The paper's measure, from the default prox's own dual."""
    pushed = np.bincount(penalty.groups.indices, penalty.dual, len(beta))
    best = (beta - pushed) / max(1, np.linalg.norm(beta - pushed))
    f = np.sum((v - beta) ** 2) / 2 + gamma * penalty.value(v)
    phi = np.sum((best - beta) ** 2) / 2 + pushed @ best
    return float(f), float(abs(f - phi) / (1 + abs(f) + abs(phi)))


def table1(small):
    for n_groups, gamma, printed in papers.TABLE_1[: 2 if small else None]:
        beta, members = papers.table_1_problem(n_groups)
        groups = Groups.from_lists(members, len(beta), np.ones(n_groups))
        form = OverlappingGroupLasso(groups.weighted(gamma * groups.weights)).linear_form()
        excessive_gap(beta, form, max_iter=0)  # these two load the compiled kernels
        default_prox(beta, gamma, groups, 1)
        compiled, found = timed(partial(excessive_gap, beta, form))
        plain, (_, objective, _, _) = timed(partial(papers.algorithm_1, beta, gamma, members))
        fast, answer = timed(partial(default_prox, beta, gamma, groups, 1e-6))
        value, gap = relative_gap(beta, gamma, *answer)
        assert max(gap, found.gap) <= 1e-6
        assert {f"{each:.4E}" for each in (found.objective, objective, value)} == {printed}
        yield {
            "groups": n_groups,
            "gamma": gamma,
            "objective, as in the paper": printed,
            "iterations": found.iterations,
            "NumPy Algorithm 1, s": plain,
            "genvox Algorithm 1, s": compiled,
            "default prox, s": fast,
            "its gap": gap,
            "times faster than NumPy": plain / fast,
        }


def reweighted(small):
    """The same 12 iterations from the same start; then the default solver to convergence."""
    n, p, q, iterations = (60, 100, 400, 12) if small else (200, 500, 5000, 12)
    data = planted_blocks(n, p, q, seed=0, active=5)
    x, y = design_of(data.x), design_of(data.y)
    graphs = [build_graph(None, pd.DataFrame(), side, power=2) for side in (x, y)]
    laplacians = map(papers.dense_laplacian, graphs)
    cases = {
        "tlp": (
            {"sparsity": 4, "tau": 0.05},
            [partial(papers.tlp_diagonal, lam=0.2, tau=0.05)] * 2,
        ),
        "agn": (
            {"sparsity": 4, "smoothing": 1},
            [partial(papers.agn_diagonal, lam=1, beta=8, L=L) for L in laplacians],
        ),
    }
    X, Y, start = x.columns(slice(None)), y.columns(slice(None)), leading_pairs(x, y, 1)[1][:, 0]
    for method, (grid, diagonals) in cases.items():
        settings = {"method": method, "grid": grid, "units": "absolute", "init": "svd"}
        if method == "agn":
            settings |= {"genetics": {"graph": graphs[0]}, "imaging": {"graph": graphs[1]}}
        same = {**settings, "solver": "published", "max_iter": iterations}
        fit_grid(same | {"max_iter": 1}, x, y)  # loads the compiled kernels
        fast, (fit,) = timed(partial(fit_grid, same, x, y))
        dense, weights = timed(partial(papers.dense_fit, X, Y, start, diagonals, 1, iterations))
        ours, theirs = np.vstack([fit.u, fit.v])[:, 0], np.concatenate(weights)
        difference = np.abs(ours - np.sign(ours @ theirs) * theirs).max() / np.abs(theirs).max()
        assert difference < 1e-5
        whole, (fit,) = timed(partial(fit_grid, settings, x, y))
        assert fit.converged
        yield {
            "method": method,
            f"dense, {iterations} iterations, s": dense,
            "genvox, the same, s": fast,
            "times faster": dense / fast,
            "relative difference": float(difference),
            "default solver to convergence, s": whole,
        }


def main():
    # `scale` comes first: a child's peak memory starts from its parent's.
    parts = {part.__name__: part for part in (scale, table1, reweighted)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default all")
    parser.add_argument("--small", action="store_true", help="a quick run at reduced sizes")
    parser.add_argument("--fit", nargs=4, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.fit:
        fit_at_scale(args.fit[0], *map(int, args.fit[1:]))
    else:
        for name in args.parts or parts:
            print_table(parts[name](args.small))


if __name__ == "__main__":
    main()
