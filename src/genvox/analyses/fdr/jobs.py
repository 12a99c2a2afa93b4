"""The jobs that fit and test the splits of an `fdr` analysis."""

from genvox.analyses.common.context import Analysis
from genvox.analyses.common.plan import share_file
from genvox.analyses.fdr.data import Data
from genvox.analyses.fdr.model import run_splits
from genvox.analyses.fdr.spec import FdrSpec
from genvox.analyses.fdr.splits import Split
from genvox.core.kinds import Array
from genvox.io.atomic import write_arrays
from genvox.io.layout import SIDES


class FdrAnalysis(Analysis[FdrSpec]):
    kind = FdrSpec

    @property
    def data(self) -> Data:
        x, y = (self.cohort.matrix(side) for side in SIDES)
        people, preparation = self.people, self.people.preparation.with_ranks(self.ranks)
        known = people.covariates, people.family, people.strata
        return Data((x, y), *known, preparation, people.relationship)

    def splits(self) -> list[Split]:
        arrays: list[dict[str, Array]] = [{} for _ in range(self.spec.splits)]
        for key, array in self.gather("splits").items():
            number, name = key.split("-")
            arrays[int(number)][name] = array
        return [Split.from_arrays(each) for each in arrays]


def split_and_test(analysis: FdrAnalysis, chunk: int) -> None:
    numbers = analysis.share("splits", analysis.spec.splits, chunk)
    splits = run_splits(analysis.spec, analysis.data, numbers, analysis.features)
    arrays = {
        f"{number}-{name}": array
        for number, split in zip(numbers, splits, strict=True)
        for name, array in split.arrays().items()
    }
    write_arrays(share_file(analysis.part, "splits", chunk), **arrays)
