"""The yeast eQTL analysis of Chen, Liu and Carbonell (2012), section 5.3."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from genvox.analyses.common.methods import CCA_METHODS
from genvox.analyses.common.plan import share_file
from genvox.analyses.scca.jobs import SparseAnalysis
from genvox.cohort.cohort import WHOLE
from genvox.core.errors import InputError
from genvox.core.kinds import Array, Indices, Settings
from genvox.io.layout import SIDES
from genvox.io.tables.gene_sets import read_gmt
from genvox.papers import chen_protocol, yeast_data
from genvox.papers.experiment import Experiment, Row, Study
from genvox.papers.fitting import checked
from genvox.papers.spec import YeastSpec
from genvox.stats.adjust import design_of

_GRAPH = {"from": "correlation", "threshold": 0.8, "neighbours": None}
_MODELS: dict[str, Settings] = {
    "pathways": {"method": "group"},
    "tree": {"method": "tree", "imaging": {"tree": {"weights": "equal"}}},
    "pursuit": {"method": "pursuit", "imaging": {"graph": _GRAPH}},
}
_LINKED = 1e-3
"""The paper joins two genes whose weights differ by less."""


class Yeast(Experiment[YeastSpec]):
    """The paper's `protocol` on arrays, and any `analyses` as one study for each seed.

    The seed moves the permutations and the starts. Nobody is held out.
    """

    kind = YeastSpec

    @property
    def folder(self) -> Path:
        return self.part.results / "data"

    @property
    def sources(self) -> Path:
        return self.root.root / "sources"

    def studies(self) -> dict[str, Study]:
        seeds = self.seeds if self.spec.analyses else self.seeds[:1]
        first, *others = map(self._study, seeds)
        data = [self.folder / name for name in yeast_data.FILES]
        sources = [self.sources / name for name in yeast_data.SOURCES]
        studies = [Study(first.config, [*first.targets, *data], data, sources), *others]
        return {f"seed{seed}": study for seed, study in zip(seeds, studies, strict=True)}

    def _study(self, seed: int) -> Study:
        genotypes, markers, expression, pathways = (str(self.folder / f) for f in yeast_data.FILES)
        analyses = {name: checked(each, name) for name, each in self.spec.analyses.items()}
        for analysis in analyses.values():
            if CCA_METHODS[analysis["method"]].structure == "groups":
                analysis["imaging"] = {"groups": {"from": pathways, "weights": "equal"}}
        sections = {
            "seed": seed,
            "genetics": {"path": genotypes, "markers": markers, "qc": False},
            "imaging": {"path": expression},
            "covariates": {"ancestry_pcs": 0},
            "folds": {"relatives": False},
            "analyses": analyses,
        }
        name = f"seed{seed}"
        fits = [share_file(self.layout(name).analysis(each), "fits", WHOLE) for each in analyses]
        return Study(self.study_config(name, sections), fits)

    def write_data(self, study: str) -> None:
        yeast_data.convert(self.sources, self.folder)

    def tasks(self) -> list[Row]:
        methods: list[str | None] = [*self.spec.analyses, *[None] * bool(self.spec.protocol)]
        if not methods:
            raise InputError("`yeast` needs a `protocol`, or some `analyses`.")
        if self.spec.protocol and (taken := {*methods} & {"lasso", *_MODELS}):
            raise InputError(f"The `protocol` has a method '{taken.pop()}'. Rename the analysis.")
        return [{"seed": seed, "method": method} for method in methods for seed in self.seeds]

    def run(self, seed: int, method: str | None) -> Iterator[Row]:
        """One row for each marker and gene that an analysis selects, or else the protocol."""
        return self._from_study(seed, method) if method else self._by_protocol(seed)

    def _by_protocol(self, seed: int) -> Iterator[Row]:
        assert self.spec.protocol
        tables = (pd.read_csv(self.folder / f, sep="\t", index_col=0) for f in yeast_data.FILES[:3])
        genotypes, markers, expression = tables
        genes = expression.columns
        sets = read_gmt(self.folder / "pathways.gmt").values()
        groups = [np.flatnonzero(genes.isin(list(each))).tolist() for each in sets]
        pathways = {"groups": {"from": [each for each in groups if each], "weights": "equal"}}
        models = _MODELS | {"pathways": {"method": "group", "imaging": pathways}}
        x, y = (design_of(table.to_numpy(float)) for table in (genotypes, expression))
        for method, fit in chen_protocol.fits(self.spec.protocol, models, x, y, seed):
            shared = {"method": method, **fit.parameters, "r": fit.r, "converged": fit.converged}
            clusters = _clusters(fit.v) * method.startswith("pursuit")
            for k in np.flatnonzero(fit.u):
                own = {"feature": markers.index[k], "chrom": str(markers["chrom"].iloc[k])}
                yield {**shared, "side": "marker", **own, "weight": fit.u[k], "cluster": 0}
            for k in np.flatnonzero(fit.v):
                own = {"feature": genes[k], "weight": fit.v[k], "cluster": clusters[k]}
                yield {**shared, "side": "gene", **own}
            if not fit.v.any():
                yield {**shared, "side": "none", "cluster": 0}

    def _from_study(self, seed: int, method: str) -> Iterator[Row]:
        analysis = SparseAnalysis(self.layout(f"seed{seed}"), method)
        fit = analysis.fit_of(WHOLE)
        markers, genes = map(analysis.features, SIDES)
        names = np.r_[markers["feature"], genes["feature"]]
        for index, weight, cluster in zip(fit.used, fit.weights, fit.clusters, strict=True):
            is_marker = index < len(markers)
            yield {
                "side": "marker" if is_marker else "gene",
                "feature": names[index],
                "chrom": str(markers["chrom"].iloc[index]) if is_marker else None,
                "weight": weight[0],
                "cluster": cluster[0],
                "converged": fit.converged,
            }


def _clusters(v: Array) -> Indices:
    """Labels from 1 for the chains of linked weights, and 0 for a weight of zero."""
    labels, ranked = np.zeros(len(v), dtype=int), np.flatnonzero(v)[np.argsort(v[v != 0])]
    labels[ranked] = np.cumsum(np.diff(v[ranked], prepend=-np.inf) >= _LINKED)
    return labels
