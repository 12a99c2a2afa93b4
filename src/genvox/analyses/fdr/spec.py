"""An `fdr` analysis as its settings describe it."""

from collections.abc import Mapping

from genvox.analyses.common.plan import jobs_for
from genvox.analyses.common.spec import AnalysisSpec
from genvox.analyses.scca.spec import SccaSpec
from genvox.core.errors import InputError
from genvox.io.layout import SIDES

TABLES = ("discoveries", "group_discoveries", "weights", "scores", "splits", "confounders")
_PROCEDURES = {
    "published": "tested with the asymptotic statistic of the published procedure",
    "default": "tested on the other two thirds by their correlation with the other side's variate",
}


class FdrSpec(AnalysisSpec):
    """The levels, the procedure and the preliminary fit."""

    METHODS = ("fdr",)
    q: float | Mapping[str, float]
    joint: bool
    procedure: str
    splits: int
    candidates: int | None
    preliminary: SccaSpec | None

    def __post_init__(self) -> None:
        if self.joint and len(set(self.levels)) > 1:
            raise InputError("`joint` controls one rate over both sides, so give one `q`.")

    @property
    def levels(self) -> list[float]:
        return [self.q[side] if isinstance(self.q, Mapping) else self.q for side in SIDES]

    @property
    def files(self) -> list[str]:
        return (self.preliminary.files if self.preliminary else []) + super().files

    @property
    def ranks_traits(self) -> bool:
        return bool(self.preliminary and self.preliminary.ranks_traits)

    @property
    def work(self) -> dict[str, int]:
        return {"splits": jobs_for(self.splits, 10)}

    @property
    def description(self) -> str:
        method = self.preliminary.method if self.preliminary else "l1"
        levels = " and ".join(f"{level:g}" for level in dict.fromkeys(self.levels))
        rule = (
            f"averaging e-values over {self.splits} random splits (Wang and Ramdas, 2022)"
            if self.splits > 1
            else "the procedure of Benjamini and Hochberg (1995)"
        )
        return (
            f"In FDR-corrected sparse CCA (Gossmann et al., 2018), features chosen by `{method}` "
            f"sparse CCA on a third of the people were {_PROCEDURES[self.procedure]}. The false "
            f"discovery rate was held at {levels} "
            f"{'over both sides together' if self.joint else 'on each side'} by {rule}."
        )
