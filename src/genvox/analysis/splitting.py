"""The jobs that fit and test the splits of an `fdr` analysis."""

from genvox.analysis.context import Analysis, gather
from genvox.analysis.plan import share_file, share_files, shares
from genvox.inference.model import Model
from genvox.inference.splits import Data, Split
from genvox.io.atomic import write_arrays
from genvox.kinds import Array
from genvox.layout import SIDES


def raw_data(analysis: Analysis) -> Data:
    x, y = (analysis.cohort.matrix(side) for side in SIDES)
    return Data((x, y), analysis.people.covariates, analysis.people.family, analysis.people.strata)


def run_splits(analysis: Analysis, chunk: int) -> None:
    settings = analysis.settings
    numbers = shares(settings, "splits")[chunk]
    splits = Model(settings).run_splits(
        raw_data(analysis), numbers, settings["seed"], analysis.features
    )
    arrays = {
        f"{number}-{name}": array
        for number, split in zip(numbers, splits, strict=True)
        for name, array in split.arrays().items()
    }
    write_arrays(share_file(analysis.part, "splits", chunk), **arrays)


def load_splits(analysis: Analysis) -> list[Split]:
    arrays: list[dict[str, Array]] = [{} for _ in range(analysis.settings["splits"])]
    for key, array in gather(share_files(analysis.part, analysis.settings, "splits")).items():
        number, name = key.split("-")
        arrays[int(number)][name] = array
    return [Split.from_arrays(each) for each in arrays]
