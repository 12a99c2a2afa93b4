"""The yeast eQTL analysis of Chen, Liu and Carbonell (2012), section 5.3."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from genvox.analyses.common.methods import CCA_METHODS
from genvox.analyses.common.plan import share_file
from genvox.analyses.scca.jobs import SparseAnalysis
from genvox.cohort.cohort import WHOLE
from genvox.io.layout import SIDES
from genvox.papers import yeast_data
from genvox.papers.experiment import Experiment, Row, Study
from genvox.papers.fitting import checked
from genvox.papers.spec import YeastSpec


class Yeast(Experiment[YeastSpec]):
    """One study for each seed, which moves the permutations and the starts. Nobody is held out."""

    kind = YeastSpec

    @property
    def folder(self) -> Path:
        return self.part.results / "data"

    @property
    def sources(self) -> Path:
        return self.root.root / "sources"

    def studies(self) -> dict[str, Study]:
        first, *others = (self._study(seed) for seed in self.seeds)
        data = [self.folder / name for name in yeast_data.FILES]
        sources = [self.sources / name for name in yeast_data.SOURCES]
        studies = [first._replace(data=data, sources=sources), *others]
        return {f"seed{seed}": study for seed, study in zip(self.seeds, studies, strict=True)}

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
            "analyses": analyses,
        }
        name = f"seed{seed}"
        fits = [share_file(self.layout(name).analysis(each), "fits", WHOLE) for each in analyses]
        return Study(self.study_config(name, sections), fits)

    def write_data(self, study: str) -> None:
        yeast_data.convert(self.sources, self.folder)

    def tasks(self) -> list[Row]:
        return [{"seed": s, "method": m} for m in self.spec.analyses for s in self.seeds]

    def run(self, seed: int, method: str) -> Iterator[Row]:
        """One row for each selected marker and gene."""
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
