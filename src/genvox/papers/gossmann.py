"""The simulations of Gossmann et al. (2018): figures 2, 3 and 4."""

from collections.abc import Iterator
from functools import cached_property
from itertools import product

import numpy as np

from genvox.analyses.fdr.api import fdr_scca
from genvox.cohort.cohort import WHOLE
from genvox.cohort.spec import FoldsSpec
from genvox.core.errors import InputError
from genvox.core.kinds import Array, Mask
from genvox.papers import pma
from genvox.papers.experiment import Experiment, Row, Study
from genvox.papers.fitting import bind, by_validation, folds_of
from genvox.papers.scores import proportions
from genvox.papers.spec import BlocksSpec, CorrectedSpec, GaussianSpec, HybridSpec
from genvox.simulate.gossmann import block_design, hybrid_design
from genvox.stats.adjust import design_of

PROCEDURES = ("published", "default")

Selections = Iterator[tuple[Row, tuple[Mask, Mask]]]


def corrected(x: Array, y: Array, spec: CorrectedSpec, seed: int) -> Selections:
    """What each FDR procedure selects at each level."""
    is_early = seed - spec.seed < (spec.default_seeds or spec.seeds)
    for procedure in PROCEDURES if is_early else PROCEDURES[:1]:
        found = fdr_scca(x, y, procedure=procedure, seed=seed)
        for q in spec.q:
            yield {"method": procedure, "q": q}, (found.x_qvalues <= q, found.y_qvalues <= q)


def comparators(x: Array, y: Array, fixed: tuple[float, ...], seed: int) -> Selections:
    """What L1 sparse CCA selects at fixed bounds and at tuned ones.

    Tuning has PMA's defaults. The final fits run to convergence, as in the authors' scripts.
    """
    designs = design_of(x), design_of(y)
    model = {"method": "l1", "grid": {"bound": pma.BOUNDS}}
    fitter, brief = bind(model, seed), bind(model | {"max_iter": pma.ITERATIONS}, seed)
    cells = {f"bound {bound:g}": {"bound": bound} for bound in fixed}
    updates = pma.updates_of(fitter.spec, *designs)
    cells["permutation"] = pma.tune(*designs, updates, fitter.spec.cells, seed)
    parts = folds_of(len(x), FoldsSpec(outer=2, inner=5), seed)[1][WHOLE]
    cells["cross-validation"] = by_validation(brief, x, y, parts)
    for method, fit in zip(cells, fitter.fit(*designs, list(cells.values())), strict=True):
        yield {"method": method, "q": np.nan}, (fit.u[:, 0] != 0, fit.v[:, 0] != 0)


def _scored(selections: Selections, true: tuple[int, int]) -> Iterator[Row]:
    for row, pair in selections:
        for side, selected, count in zip("uv", pair, true, strict=True):
            shares = proportions(selected, np.arange(len(selected)) < count)
            yield {**row, "side": side, **shares, "selected": int(selected.sum())}


class Gaussian(Experiment[GaussianSpec]):
    """Figure 2, and further pairs of sparsities in `also`. Comparators see the first seeds."""

    kind = GaussianSpec

    def tasks(self) -> list[Row]:
        own = self.spec
        pairs = dict.fromkeys([*map(tuple, own.also), *product(own.true_x, own.true_y)])
        return [{"true_x": a, "true_y": b, "seed": seed} for a, b in pairs for seed in self.seeds]

    def run(self, true_x: int, true_y: int, seed: int) -> Iterator[Row]:
        own, true = self.spec, (true_x, true_y)
        _check_room(max(true), own.features)
        rng = np.random.default_rng([seed, *true, 1])
        x, y = block_design(rng, true, own.samples, own.features)
        yield from _scored(corrected(x, y, own, seed), true)
        in_figure = true_x in own.true_x and true_y in own.true_y
        if in_figure and seed in self.seeds[: own.comparator_seeds]:
            yield from _scored(comparators(x, y, own.bounds, seed), true)


class Blocks(Experiment[BlocksSpec]):
    """Figure 3: the true features fall into several independent blocks."""

    kind = BlocksSpec

    def tasks(self) -> list[Row]:
        return [{"blocks": k, "seed": seed} for k in self.spec.blocks for seed in self.seeds]

    def run(self, blocks: int, seed: int) -> Iterator[Row]:
        own, true = self.spec, (self.spec.true_features,) * 2
        _check_room(true[0], own.features)
        rng = np.random.default_rng([seed, blocks, 2])
        x, y = block_design(rng, true, own.samples, own.features, blocks)
        return _scored(corrected(x, y, own, seed), true)


class Hybrid(Experiment[HybridSpec]):
    """Figure 4: the features of a study's `genetics` section against Gaussian traits."""

    kind = HybridSpec

    def studies(self) -> dict[str, Study]:
        config = self.study_config("genotypes", {"genetics": self.spec.genetics})
        store = self.layout("genotypes").genetics.store
        return {"genotypes": Study(config | {"check": True}, store.files)}

    def tasks(self) -> list[Row]:
        cases = product(self.spec.rho, self.spec.true_features, self.seeds)
        return [{"rho": rho, "true": true, "seed": seed} for rho, true, seed in cases]

    @cached_property
    def genetic(self) -> Array:
        values = self.layout("genotypes").genetics.store.matrix().read()
        return design_of(values.T).columns(slice(None))

    def run(self, rho: float, true: int, seed: int) -> Iterator[Row]:
        n, p = len(self.genetic), min(self.spec.features, self.genetic.shape[1])
        _check_room(true, p)
        x, y = hybrid_design(np.random.default_rng([seed, true, 3]), self.genetic, true, rho, p)
        for row in _scored(corrected(x, y, self.spec, seed), (true, true)):
            yield {"samples": n, "features": p, **row}


def _check_room(true: int, p: int) -> None:
    if true > p:
        raise InputError(f"{true} true features do not fit among {p}. Ask for fewer, or give more.")
