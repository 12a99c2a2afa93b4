"""Table 1 and the two simulations of Chen, Liu and Carbonell (2012)."""

import time
from collections.abc import Iterator
from itertools import product

import numpy as np

from genvox.analyses.scca.grid import Cell
from genvox.analyses.scca.model import Fit
from genvox.core.design import Design
from genvox.core.kinds import Settings
from genvox.papers.experiment import PUBLISHED, Experiment, Row
from genvox.papers.fitting import bind, by_permutation, checked
from genvox.papers.scores import cosine, pair_agreement, proportions
from genvox.papers.spec import ProxSpec, RecoverySpec
from genvox.penalties.overlap import OverlappingGroupLasso
from genvox.simulate import chen
from genvox.solvers.cca.excessive_gap import excessive_gap
from genvox.stats.adjust import design_of
from genvox.structure.types import Groups

DESIGNS = {"groups": chen.groups_design, "pursuit": chen.pursuit_design}
LATENTS = {"published": True, "corrected": False}
"""Whether the latent variable is scaled to unit length, or left standard normal."""


class Prox(Experiment[ProxSpec]):
    """Algorithm 1 on Table 1's problems, at the printed size and at the corrected one."""

    kind = ProxSpec

    def tasks(self) -> list[Row]:
        return [
            {"groups": groups, "gamma": gamma, "layout": layout}
            for groups, gamma, *_ in PUBLISHED["chen_table_1"]
            for layout in ("published", "corrected")
            if groups <= self.spec.most_groups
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


class Recovery(Experiment[RecoverySpec]):
    """L1 and structured sparse CCA, tuned by permutation. The second inherits the bound on u."""

    kind = RecoverySpec

    def tasks(self) -> list[Row]:
        cases = product(DESIGNS, LATENTS, self.seeds)
        return [{"design": design, "latent": z, "seed": seed} for design, z, seed in cases]

    def run(self, design: str, latent: str, seed: int) -> Iterator[Row]:
        planted = DESIGNS[design](np.random.default_rng(seed), LATENTS[latent])
        x, y = design_of(planted.x), design_of(planted.y)
        lasso, structured = (checked(getattr(self.spec, name), name) for name in ("lasso", design))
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
    cell = by_permutation(bind(analysis | {"starts": 1}, seed), x, y, seed)
    return cell, bind(analysis, seed).fit(x, y, [cell])[0]
