"""Numerical checks of the two theorems about AGN-SCCA (Du et al., 2016), on full-rank data.

Both set gamma = 1, which loses nothing: the others act only through their ratios to it.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from genvox.core.design import Design
from genvox.core.kinds import Array
from genvox.papers.du import draw
from genvox.papers.experiment import Experiment, Row
from genvox.papers.fitting import bind
from genvox.papers.spec import TheoremSpec
from genvox.penalties.graphnet import AbsoluteGraphNet
from genvox.solvers.cca.reweighted import PublishedReweighted, Reweighted
from genvox.solvers.cca.starts import leading_pairs
from genvox.solvers.cca.update import Strength
from genvox.stats.adjust import design_of
from genvox.structure.graphs import build_graph
from genvox.structure.types import Graph

_SLACK = 1e-6
"""The relative excess that rounding and the solver's tolerance may explain."""


class _Theorem(Experiment[TheoremSpec]):
    kind = TheoremSpec

    def tasks(self) -> list[Row]:
        cases = product(self.spec.sets, self.seeds)
        return [{"data": data, "seed": seed} for data, seed in cases]

    def designs(self, data: str, seed: int) -> tuple[Design, Design]:
        planted = draw(self.spec, data, "full_rank", seed)
        return design_of(planted.x), design_of(planted.y)

    @property
    def cases(self) -> Iterator[tuple[float, float]]:
        return product(self.spec.lambdas, self.spec.beta)


class Grouping(_Theorem):
    """Theorem 1, with each feature linked to one other, and columns of unit length.

    It bounds |u_i - sign(r) u_j| by sqrt(2 (1 - |r|)) / (gamma + 2 lambda w). Subtracting the two
    stationarity conditions gives this bound without the gamma, which is the corrected one. With
    gamma it can fail for a pair in tight correlation.
    """

    def run(self, data: str, seed: int) -> Iterator[Row]:
        return self.check(*self.designs(data, seed), seed)

    def check(self, x: Design, y: Design, seed: int) -> Iterator[Row]:
        """Both bounds on X's pairs, but for those whose signs oppose their correlation."""
        (x_graph, r), (y_graph, _) = _pairs(x), _pairs(y)
        graphs = {"genetics": {"graph": x_graph}, "imaging": {"graph": y_graph}}
        length = np.sqrt(x.n - 1)  # of a z-scored column
        for lam, beta in self.cases:
            cell = {"smoothing": lam * length**2, "sparsity": beta / 2 * length}
            model = {
                "method": "agn",
                "init": "svd",
                "units": "absolute",
                "grid": cell,
                "tol": 1e-8,
                **graphs,
            }
            (fit,) = bind(model, seed).fit(x, y, [cell])
            w = fit.u[:, 0]
            first, second = w[x_graph.heads], np.sign(r) * w[x_graph.tails]
            fusion = cell["smoothing"] * r**2 @ (np.abs(first) - np.abs(second)) ** 2
            # The multiple of w that solves equation 10.
            gain = x.dot(w) @ y.dot(fit.v[:, 0])
            scale = length * gain / (1 + fusion + cell["sparsity"] * np.abs(w).sum())
            covered = (first * second >= 0) & ((first != 0) | (second != 0))
            apart = scale * np.abs(first - second) / np.sqrt(2 * (1 - np.abs(r)))
            ratios = {
                "published": apart * (1 + 2 * lam * r**2),
                "corrected": apart * 2 * lam * r**2,
            }
            for bound, ratio in ratios.items():
                yield {
                    "lambda": lam,
                    "beta": beta,
                    "bound": bound,
                    "pairs": covered.sum(),
                    "violations": np.sum(ratio[covered] > 1 + _SLACK),
                    "largest_ratio": ratio[covered].max(initial=0),
                    "opposed_pairs": np.sum(first * second < 0),
                    "converged": fit.converged,
                }


class Descent(_Theorem):
    """Theorem 3, on the inner loop of Algorithm 1: u is solved for again and again, with v fixed.

    The objective is equation 7 as a function of u. The published step takes the graph as a
    diagonal, and the corrected one as the signed Laplacian that lies above it.
    """

    def run(self, data: str, seed: int) -> Iterator[Row]:
        x, y = self.designs(data, seed)
        variate = y.dot(leading_pairs(x, y, 1)[1][:, 0])
        c = x.tdot(variate / np.linalg.norm(variate))
        complete = {"from": "correlation", "threshold": 0, "neighbours": None}
        graph = build_graph(complete, pd.DataFrame(index=range(x.p)), x, power=2)
        steps = {"published": PublishedReweighted, "corrected": Reweighted}
        for (lam, beta), step in product(self.cases, steps):
            penalty = AbsoluteGraphNet(graph.scaled(lam))
            update = steps[step](x, penalty, Strength(beta / 2, relative=False))
            values = _objectives(update, c, beta / 2, self.spec.steps)
            rises = np.diff(values) > _SLACK * np.abs(values[1:]).clip(min=1)
            yield {"lambda": lam, "beta": beta, "step": step, "rises": rises.sum(), "trace": values}


def _pairs(design: Design) -> tuple[Graph, Array]:
    """Features 2k and 2k + 1 linked by their squared correlation, and that correlation."""
    heads, values = np.arange(0, design.p - 1, 2), design.read(slice(None))
    r = np.vecdot(values[heads], values[heads + 1]) / (design.n - 1)
    return Graph(heads, heads + 1, r**2, design.p), r


def _objectives(update: Reweighted, c: Array, rho: float, steps: int) -> Array:
    """|Xu|^2 / 2 - c'u + rho |u|_1 + |u|'L|u| / 2 along the steps, from the authors' u = 1 / p."""
    u, values = np.full(len(c), 1 / len(c)), []
    for _ in range(steps + 1):
        surrogate = update.penalty.surrogate(u, c)
        assert surrogate.laplacian is not None
        quadratic = np.sum(update.design.dot(u) ** 2) + u @ (surrogate.laplacian @ u)
        values.append(quadratic / 2 - c @ u + rho * np.abs(u).sum())
        if u.any():
            u = update.solve(c, u, rho, surrogate)
            u[np.abs(u) < 1e-100] = 0  # its reciprocal is about to be taken
    return np.array(values)
