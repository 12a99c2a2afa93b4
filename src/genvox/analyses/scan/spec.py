"""A scan as its settings describe it."""

from genvox.analyses.common.spec import AnalysisSpec

TABLES = ("loci", "traits", "credible_sets", "inflation")
PREPARED, MIXED = "prepared.npz", "mixed.npz"


class ScanSpec(AnalysisSpec):
    METHODS = ("scan",)
    q: float = 0.05
    transform: str = "rank_normal"
    ancestry: int | None = None
    """How many ancestry components to add to the covariates; None for what the data call for."""
    mixed_model: bool | None = None
    """None for one where it helps."""
    jobs: int = 2

    @property
    def robust(self) -> bool:
        return self.transform != "none"

    @property
    def uses_folds(self) -> bool:
        return False

    @property
    def work(self) -> dict[str, int]:
        return {"pieces": self.jobs}
