"""Lasso paths, group paths and stability selection beside their peers, on one thread each.

Peers get the standardised matrix ready-made, in the order they prefer. genvox gets the raw one,
and its time includes converting it. Every gap is recomputed here from the coefficients.

adelie needs NumPy 1, so it lives in an environment of its own:

    python -m venv adelie-env && adelie-env/bin/pip install adelie
    python -m benchmarks.lasso --adelie adelie-env/bin/python
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from benchmarks.common import CACHE, print_table, timed, timed_with_memory
from benchmarks.genomes import coalescent, counts_of, planted_trait
from genvox.analyses.regression.api import lasso_path, regression_path, stability_selection
from genvox.core.kinds import Array
from genvox.structure.types import Groups

Row = dict[str, Any]
Peers = list[tuple[str, float]]

# Each peer's tolerance is in its own units. The table shows the gap that it reaches.
# 1e-7 is the default of adelie and glmnet. adelie has no sparse group lasso.
LASSO_PEERS = [("adelie", 1e-7), ("glmnet", 1e-7), ("celer", 1e-4), ("skglm", 1e-5)]
GROUP_PEERS = {0.0: [("adelie", 1e-7), ("adelie", 1e-11), ("skglm", 1e-5)], 0.5: [("skglm", 1e-5)]}
RATIOS = np.geomspace(1, 0.05, 100)


class Problem:
    """A trait and its standardised features, saved where the peers read them."""

    def __init__(self, counts: Array, y: Array, options: argparse.Namespace) -> None:
        self._options, self._scratch = options, tempfile.TemporaryDirectory(dir=CACHE)
        self._folder, self._sizes, self._l1 = Path(self._scratch.name), None, 1.0
        self.z, self.y = counts.astype(float, order="C"), y - y.mean()
        self.z -= self.z.mean(axis=1, keepdims=True)
        self.z /= np.maximum(np.sqrt(np.einsum("ij,ij->i", self.z, self.z) / len(y)), 1e-9)[:, None]
        np.save(self._folder / "Z.npy", self.z.T)
        np.save(self._folder / "y.npy", self.y)

    def group(self, sizes: Array, l1_ratio: float) -> None:
        self._sizes, self._l1 = sizes, l1_ratio
        np.save(self._folder / "sizes.npy", sizes)
        np.save(self._folder / "l1_ratio.npy", l1_ratio)

    def peer(self, name: str, tol: float, lambdas: Array) -> tuple[float, float, Any]:
        """A peer's seconds, GB and coefficients, which are None if it ran past the time limit."""
        np.save(self._folder / "lambdas.npy", lambdas)
        python = self._options.adelie if name == "adelie" else sys.executable
        module = "-m", "benchmarks.regression_peers"
        one = {f"{each}_NUM_THREADS": "1" for each in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
        command = [str(word) for word in (python, *module, name, self._folder, tol)]
        try:
            printed = subprocess.check_output(
                command, env=os.environ | one, timeout=self._options.limit
            )
        except subprocess.TimeoutExpired:
            return self._options.limit, np.nan, None
        seconds, memory = map(float, printed.split()[-2:])
        return seconds, memory, sparse.load_npz(self._folder / "coefs.npz")

    def gap(self, coefs: Any, lambdas: Array, best: Any) -> Row:
        """The largest duality gap, and the most by which the objective exceeds that of `best`."""
        (primal, residuals), null = self._objective(coefs, lambdas), 0.5 * self.y @ self.y
        scores = np.abs(residuals @ self.z.T) / lambdas[:, None]
        feasible = residuals / np.array([self._excess(row) for row in scores])[:, None]
        dual = (feasible * (self.y - feasible / 2)).sum(axis=1)
        above = (primal - self._objective(best, lambdas)[0]) / null
        assert above.min() > -1e-4 and above.max() < 1e-2, "the answers disagree"
        return {"Largest gap": ((primal - dual) / null).max(), "Objective above ours": above.max()}

    def _objective(self, coefs: Any, lambdas: Array) -> tuple[Array, Array]:
        b = coefs.toarray()
        penalty = self._l1 * np.abs(b).sum(axis=1)
        if self._sizes is not None:
            penalty += (1 - self._l1) * self._norms(b) @ np.sqrt(self._sizes)
        residuals = self.y - coefs @ self.z
        return 0.5 * (residuals**2).sum(axis=1) + lambdas * penalty, residuals

    def _norms(self, values: Array) -> Array:
        return np.sqrt(np.add.reduceat(values**2, np.cumsum(self._sizes) - self._sizes, axis=-1))

    def _excess(self, scores: Array) -> float:
        """The least factor from 1 that makes the scores dual feasible; by bisection for groups."""
        if self._sizes is None:
            return max(1.0, scores.max())
        low, high, radius = 1.0, 2.0, (1 - self._l1) * np.sqrt(self._sizes)
        for _ in range(24):
            middle = (low + high) / 2
            fits = (self._norms(np.maximum(scores - middle * self._l1, 0)) <= middle * radius).all()
            low, high = (low, middle) if fits else (middle, high)
        return high


def beside(problem: Problem, ours: dict[str, Any], peers: Peers) -> Iterator[Row]:
    """Time each of our calls, then each peer on the lambdas of the first. All are timed once."""
    for call in ours.values():
        call(n_lambdas=2, min_ratio=0.7)  # loads the kernels, as the peers' warm-up does
    results = {name: timed_with_memory(call) for name, call in ours.items()}
    base, _, path = next(iter(results.values()))
    for name, (seconds, added, own) in results.items():
        gap = problem.gap(own.coefs, own.lambdas, path.coefs)
        memory = ours[name].args[0].nbytes / 1e9 + added
        yield {"Solver": name, "Seconds": seconds, "Over ours": seconds / base, "GB": memory, **gap}
    for name, tol in peers:
        seconds, memory, coefs = problem.peer(name, tol, path.lambdas)
        row = {"Solver": f"{name} (tol {tol:g})", "Seconds": seconds, "Over ours": seconds / base}
        row["GB"] = memory
        if coefs is None:
            stopped = f"stopped after {seconds:g}, start-up included"
            yield row | {"Seconds": stopped} | dict.fromkeys(["Over ours", "GB", *gap], "")
        else:
            yield row | problem.gap(coefs, path.lambdas, path.coefs)


def lasso(counts: Array, y: Array, options: argparse.Namespace) -> Iterator[Row]:
    problem = Problem(counts, y, options)
    inputs = {
        "int8, row-major": np.ascontiguousarray(counts.T),
        "the peers' float64 matrix": problem.z.T,
    }
    ours = {f"genvox, {name}": partial(lasso_path, X, y) for name, X in inputs.items()}
    return beside(problem, ours, available(LASSO_PEERS, options))


def groups(counts: Array, y: Array, l1_ratio: float, options: argparse.Namespace) -> Iterator[Row]:
    """Genes are runs of SNPs with log-normal lengths, about 20 on average."""
    p, problem = len(counts), Problem(counts, y, options)
    ends = np.cumsum(np.ceil(np.random.default_rng(0).lognormal(2.6, 0.8, p)).astype(int))
    bounds = np.r_[0, ends[ends < p], p]
    problem.group(np.diff(bounds), l1_ratio)
    genes = Groups(bounds, np.arange(p), np.sqrt(np.diff(bounds)), p)
    method = (
        {"method": "sparse_group_lasso", "l1_ratio": l1_ratio}
        if l1_ratio
        else {"method": "group_lasso"}
    )
    ours = {"genvox": partial(regression_path, counts.T, y, groups=genes, **method)}
    return beside(problem, ours, available(GROUP_PEERS[l1_ratio], options))


def stability(counts: Array, y: Array, options: argparse.Namespace) -> Iterator[Row]:
    """Seconds for 100 half-samples. The loop and the product are timed in part and scaled."""
    (p, n), subsamples = counts.shape, 4 if options.small else 100
    select = partial(stability_selection, counts.T, y, false_positives=None)
    select(subsamples=2, n_lambdas=3)
    ours = timed(partial(select, subsamples=subsamples))[0] * 100 / subsamples
    yield {"Solver": f"genvox ({subsamples} half-samples timed)", "Seconds": ours, "Over ours": 1.0}

    half = np.random.default_rng(0).permutation(n)[: n // 2]
    problem = Problem(counts[:, half], y[half], options)
    path = lasso_path(counts[:, half].T, y[half])
    for name, tol in available([each for each in LASSO_PEERS if each[0] in options.loop], options):
        seconds, _, coefs = problem.peer(name, tol, path.lambdas)
        if coefs is None:
            sys.exit(f"{name} ran past the time limit on one half-sample. Raise --limit.")
        problem.gap(coefs, path.lambdas, path.coefs)
        yield {
            "Solver": f"looping {name} (one timed)",
            "Seconds": 100 * seconds,
            "Over ours": 100 * seconds / ours,
        }

    block, vectors = counts[:4096].astype(np.float32), np.ones((n, 100 * len(RATIOS)), np.float32)
    out = np.zeros((len(block), vectors.shape[1]), np.float32)
    seconds = timed(partial(np.matmul, block, vectors, out))[0] * p / len(block)
    name = f"one float32 product of all subsamples and lambdas ({len(block):,} SNPs timed)"
    yield {"Solver": name, "Seconds": seconds, "Over ours": seconds / ours}


def available(peers: Peers, options: argparse.Namespace) -> Peers:
    return [(name, tol) for name, tol in peers if name != "adelie" or options.adelie]


def simulated(n: int, p: int, options: argparse.Namespace) -> tuple[Array, Array]:
    counts = counts_of(coalescent(n, p // 40 if options.small else p))
    causal = np.random.default_rng(0).choice(len(counts), 20, replace=False)
    print(f"n = {n}, p = {len(counts):,}, 100 lambdas down to 0.05\n")
    return counts, planted_trait(counts[causal], heritability=0.5, seed=0)


def main() -> None:
    parts = ["lasso", "stability", "million", "group", "sparse-group"]
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument("--adelie", help="the Python of an environment that has adelie")
    parser.add_argument(
        "--loop",
        nargs="+",
        choices=dict(LASSO_PEERS),
        default=["adelie", "glmnet"],
        help="the peers to loop for stability selection",
    )
    parser.add_argument(
        "--limit", type=float, default=120, help="seconds allowed to a peer's process"
    )
    parser.add_argument("--small", action="store_true", help="a fortieth of the SNPs")
    options = parser.parse_args()
    threadpool_limits(1)
    for part in options.parts:
        print(f"## {part}")
        counts, y = simulated(*((329, 1_000_000) if part == "million" else (717, 200_000)), options)
        if part in ("stability", "million"):
            print_table(stability(counts, y, options))
        elif part == "lasso":
            print_table(lasso(counts, y, options))
        else:
            print_table(groups(counts, y, 0.5 if part == "sparse-group" else 0.0, options))


if __name__ == "__main__":
    main()
