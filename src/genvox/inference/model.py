"""An `fdr` analysis as its settings describe it."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import numpy as np

from genvox.errors import InputError
from genvox.inference.preliminary import from_model
from genvox.inference.splits import Data, Split, run_split
from genvox.kinds import Settings
from genvox.layout import SIDES
from genvox.notes import progress
from genvox.scca.model import Model as SparseModel

if TYPE_CHECKING:
    import pandas as pd

_PROCEDURES = {
    "published": "tested with the asymptotic statistic of the published procedure",
    "default": "tested on the other two thirds by their correlation with the other side's variate",
}


class Model:
    """The levels, the procedure and the preliminary fit."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        q, preliminary = settings["q"], settings["preliminary"]
        self.levels = [q[side] if isinstance(q, dict) else q for side in SIDES]
        if settings["joint"] and len(set(self.levels)) > 1:
            raise InputError("`joint` controls one rate over both sides, so give one `q`.")
        self._preliminary = SparseModel({**preliminary, "components": 1}) if preliminary else None
        self.cells = self._preliminary.cells if self._preliminary else [{}]
        self.files = self._preliminary.files if self._preliminary else []

    def run_splits(
        self,
        data: Data,
        numbers: Iterable[int],
        seed: int,
        features: Callable[[str], "pd.DataFrame"],
    ) -> list[Split]:
        """The splits with the given numbers. Each has its own random stream."""
        own = self._settings
        model = self._preliminary
        fit = from_model(model.bind(features, seed), self.cells) if model else None
        splits = []
        for number in numbers:
            rng = np.random.default_rng([seed, number])
            splits.append(run_split(data, own["procedure"], rng, fit, own["candidates"]))
            progress(f"Split {number + 1} of {own['splits']} is tested.")
        return splits

    @property
    def description(self) -> str:
        own = self._settings
        method = own["preliminary"]["method"] if own["preliminary"] else "l1"
        levels = " and ".join(f"{level:g}" for level in dict.fromkeys(self.levels))
        rule = (
            f"averaging e-values over {own['splits']} random splits (Wang and Ramdas, 2022)"
            if own["splits"] > 1
            else "the procedure of Benjamini and Hochberg (1995)"
        )
        return (
            f"In FDR-corrected sparse CCA (Gossmann et al., 2018), features chosen by `{method}` "
            f"sparse CCA on a third of the people were {_PROCEDURES[own['procedure']]}. The false "
            f"discovery rate was held at {levels} "
            f"{'over both sides together' if own['joint'] else 'on each side'} by {rule}."
        )
