"""The synthetic experiments of Du et al. (2016, 2018)."""

from collections.abc import Iterator
from dataclasses import asdict
from itertools import product
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from genvox.analyses.common.methods import CCA_METHODS
from genvox.analyses.common.plan import share_file
from genvox.analyses.scca.grid import Cell
from genvox.analyses.scca.jobs import SparseAnalysis
from genvox.core.errors import InputError, suggest
from genvox.core.kinds import Array, Settings
from genvox.io.layout import SIDES
from genvox.io.tables.table import write_tsv
from genvox.papers import fitting
from genvox.papers.experiment import Experiment, Row, Study
from genvox.papers.scores import auc
from genvox.papers.spec import FoldedSpec, SetsSpec, SyntheticSpec, TauSpec
from genvox.simulate.du import GENERATORS, Planted, latent_design, runs

FoldResult = tuple[Cell, bool, Array, Array]
"""The chosen cell, whether its fit converged, both sides' weights in a row, and the scores."""


def draw(spec: SetsSpec, data: str, generator: str, seed: int) -> Planted:
    """One data set. Its name is part of the seed, so that the sets are independent."""
    own = spec.sets[data]
    rng = np.random.default_rng([seed, *data.encode()])
    u, v, own_share = runs(own.u), runs(own.v), GENERATORS[generator]
    return latent_design(rng, spec.samples, u, v, own.correlation, own_share, spec.flip)


F = TypeVar("F", bound=FoldedSpec)


class _OnEachSet(Experiment[F]):
    """One run for each generator, data set and seed."""

    def tasks(self) -> list[Row]:
        own = self.spec
        cases = product(own.generators, own.sets, self.seeds)
        return [{"generator": g, "data": data, "seed": seed} for g, data, seed in cases]


class Synthetic(_OnEachSet[SyntheticSpec]):
    """Every method on every set, by nested cross-validation.

    The first seed of each set named in `studies` runs as a study. The other runs repeat the same
    steps on arrays, with the same result.
    """

    kind = SyntheticSpec

    def studies(self) -> dict[str, Study]:
        own = self.spec
        for data in set(own.studies) - set(own.sets):
            raise InputError(f"`studies` names no set '{data}'. {suggest(data, own.sets)}")
        names = map("-".join, product(own.studies, own.generators))
        return {name: self._study(name) for name in names}

    def _study(self, name: str) -> Study:
        own, folder = self.spec, self.data_folder(name)
        groups = {side: folder / f"{side}_groups.tsv" for side in SIDES}
        sections = {
            "genetics": {"path": str(folder / "genetics.tsv"), "qc": False},
            "imaging": {"path": str(folder / "imaging.tsv")},
            "covariates": {"ancestry_pcs": 0},
            "folds": asdict(own.folds) | {"relatives": False},
            "analyses": {
                method: self._analysis(method, {side: str(groups[side]) for side in SIDES})
                for method in own.analyses
            },
        }
        parts = map(self.layout(name).analysis, own.analyses)
        fits = [share_file(part, "fits", 1 + k) for part in parts for k in range(own.folds.outer)]
        data = [*(folder / f"{side}.tsv" for side in SIDES), *groups.values()]
        return Study(self.study_config(name, sections), fits, data)

    def _analysis(self, method: str, groups: dict[str, Any]) -> Settings:
        """A method that takes groups is given the true blocks, cut to `group_size`."""
        analysis = fitting.checked(self.spec.analyses[method], method)
        if CCA_METHODS[analysis["method"]].structure == "groups":
            analysis |= {s: {"groups": {"from": groups[s], "weights": "equal"}} for s in SIDES}
        return analysis | {"permutations": 0, "resamples": 0}

    def _groups(self, planted: Planted) -> dict[str, Array]:
        sizes = zip(SIDES, map(len, (planted.u, planted.v)), strict=True)
        return {side: np.arange(size) // self.spec.group_size for side, size in sizes}

    def write_data(self, study: str) -> None:
        data, generator = study.rsplit("-", 1)
        planted = draw(self.spec, data, generator, self.spec.seed)
        folder, groups = self.data_folder(study), self._groups(planted)
        for side, letter, values in zip(SIDES, "xy", (planted.x, planted.y), strict=True):
            names = [f"{letter}{k + 1}" for k in range(values.shape[1])]
            table = pd.DataFrame(values, [f"s{k + 1:05}" for k in range(len(values))], names)
            write_tsv(table.reset_index(names="sample"), folder / f"{side}.tsv")
            members = pd.DataFrame({"feature": names, "group": groups[side]})
            write_tsv(members, folder / f"{side}_groups.tsv")

    def run(self, generator: str, data: str, seed: int) -> Iterator[Row]:
        own = self.spec
        planted = draw(own, data, generator, seed)
        outer = fitting.folds_of(own.samples, own.folds, seed)[0]
        is_study = seed == own.seed and data in own.studies
        for method in own.analyses:
            results = (
                self._from_study(f"{data}-{generator}", method, planted)
                if is_study
                else self.on_arrays(method, planted, seed)
            )
            for fold, (cell, converged, weights, scores) in enumerate(results, 1):
                u, v = np.split(weights, [len(planted.u)])
                yield {
                    "method": method,
                    "fold": fold,
                    "train_r": fitting.correlation(scores, np.flatnonzero(outer != fold)),
                    "test_r": fitting.correlation(scores, np.flatnonzero(outer == fold)),
                    "auc_u": auc(u, planted.u),
                    "auc_v": auc(v, planted.v),
                    "selected": np.count_nonzero(weights),
                    "converged": converged,
                    "from_study": is_study,
                    **cell,
                    **({"u": u, "v": v} if seed == own.seed else {}),
                }

    def on_arrays(self, method: str, planted: Planted, seed: int) -> Iterator[FoldResult]:
        analysis, folds = self._analysis(method, self._groups(planted)), self.spec.folds
        for cell, fit, scores in fitting.nested_fits(analysis, planted.x, planted.y, folds, seed):
            yield cell, fit.converged, np.r_[fit.u[:, 0], fit.v[:, 0]], scores

    def _from_study(self, study: str, method: str, planted: Planted) -> Iterator[FoldResult]:
        analysis = SparseAnalysis(self.layout(study), method)
        for fold in range(1, self.spec.folds.outer + 1):
            fit = analysis.fit_of(fold)
            weights = np.zeros(len(planted.u) + len(planted.v))
            weights[fit.used] = fit.weights[:, 0]
            yield analysis.spec.cells[fit.cell], fit.converged, weights, fit.scores


class Tau(_OnEachSet[TauSpec]):
    """TLP-SCCA along tau, at lambda = 1 and each gamma, so that its strength is 1 / (tau gamma)."""

    kind = TauSpec

    def run(self, generator: str, data: str, seed: int) -> Iterator[Row]:
        own = self.spec
        x, y, u, v = draw(own, data, generator, seed)
        analysis = {
            "method": "tlp",
            "init": "svd",
            "units": "absolute",
            "grid": {"sparsity": 1, "tau": 1},
        }
        fitter = fitting.bind(analysis | {"max_iter": own.max_iter}, seed)
        pairs = list(product(own.tau, own.gamma))
        cells = [{"tau": tau, "sparsity": 1 / (tau * gamma)} for tau, gamma in pairs]
        outer = fitting.folds_of(len(x), own.folds, seed)[0]
        for fold in range(1, outer.max() + 1):
            fits = fitting.held_out(fitter, x, y, np.flatnonzero(outer != fold), cells)
            for (tau, gamma), (fit, scores) in zip(pairs, fits, strict=True):
                yield {
                    "tau": tau,
                    "gamma": gamma,
                    "fold": fold,
                    "test_r": fitting.correlation(scores, np.flatnonzero(outer == fold)),
                    "auc": (auc(fit.u[:, 0], u) + auc(fit.v[:, 0], v)) / 2,
                    "selected": np.count_nonzero(fit.u) + np.count_nonzero(fit.v),
                    "converged": fit.converged,
                }
