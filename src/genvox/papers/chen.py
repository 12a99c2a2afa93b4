"""Table 1 and the two simulations of Chen, Liu and Carbonell (2012)."""

import time
from collections.abc import Iterator
from itertools import product

import numpy as np

from genvox.cohort.adjust import standardise
from genvox.design import Design
from genvox.kinds import Settings
from genvox.papers.experiment import Experiment, Row
from genvox.papers.fitting import bind, by_permutation, checked
from genvox.papers.published import CHEN_TABLE_1
from genvox.papers.scores import cosine, pair_agreement, proportions
from genvox.penalties.overlap import OverlappingGroupLasso
from genvox.scca.model import Cell, Fit
from genvox.simulate import chen
from genvox.solvers.excessive_gap import excessive_gap
from genvox.structure.types import Groups

DESIGNS = {"groups": chen.groups_design, "pursuit": chen.pursuit_design}
LATENTS = {"published": True, "corrected": False}
"""Whether the latent variable is scaled to unit length, or left standard normal."""


class Prox(Experiment):
    """Algorithm 1 on Table 1's problems, at the printed size and at the corrected one."""

    def tasks(self) -> list[Row]:
        return [
            {"groups": groups, "gamma": gamma, "layout": layout}
            for groups, gamma in CHEN_TABLE_1
            for layout in ("published", "corrected")
            if groups <= self.settings["most_groups"]
        ]

    def run(self, groups: int, gamma: float, layout: str) -> Iterator[Row]:
        beta, members = chen.prox_problem(groups, as_printed=layout == "published")
        penalty = OverlappingGroupLasso(
            Groups.from_lists(members, len(beta), np.full(groups, gamma))
        )
        form = penalty.linear_form()
        excessive_gap(beta, form, max_iter=0)  # loads the compiled kernels
        start = time.process_time()
        found = excessive_gap(beta, form)
        yield {
            "features": len(beta),
            "objective": found.objective,
            "gap": found.gap,
            "iterations": found.iterations,
            "seconds": time.process_time() - start,
        }


class Recovery(Experiment):
    """L1 and structured sparse CCA, tuned by permutation. The second inherits the bound on u."""

    def tasks(self) -> list[Row]:
        cases = product(DESIGNS, LATENTS, self.seeds)
        return [{"design": design, "latent": z, "seed": seed} for design, z, seed in cases]

    def run(self, design: str, latent: str, seed: int) -> Iterator[Row]:
        planted = DESIGNS[design](np.random.default_rng(seed), LATENTS[latent])
        x, y = standardise(planted.x), standardise(planted.y)
        lasso, structured = (checked(self.settings[name], name) for name in ("lasso", design))
        cell, plain = _tuned(lasso, x, y, seed)
        bound = cell.get("genetics_bound") or cell["bound"]
        structured["grid"] = {**structured["grid"], "genetics_bound": [bound]}
        structured["genetics"] = {"method": "l1"}
        if design == "groups":
            structured["imaging"] = {"groups": {"from": chen.GROUPS.tolist(), "weights": "equal"}}
        for method, fit in (("lasso", plain), (design, _tuned(structured, x, y, seed)[1])):
            u, v = fit.u[:, 0], fit.v[:, 0]
            yield {
                "method": method,
                "cosine_u": cosine(u, planted.u),
                "cosine_v": cosine(v, planted.v),
                **proportions(v != 0, planted.v != 0),
                "pair_agreement": pair_agreement(v, planted.v) if design == "pursuit" else np.nan,
                "converged": fit.converged,
                "u": u,
                "v": v,
                "true_u": planted.u,
                "true_v": planted.v,
            }


def _tuned(analysis: Settings, x: Design, y: Design, seed: int) -> tuple[Cell, Fit]:
    """Tuning takes one start, and the final fit all of them."""
    sizes = x.p, y.p
    cell = by_permutation(bind(analysis | {"starts": 1}, sizes, seed), x, y, seed)
    return cell, bind(analysis, sizes, seed).fit(x, y, [cell])[0]
