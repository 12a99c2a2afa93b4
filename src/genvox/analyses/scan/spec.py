"""A scan as its settings describe it."""

from genvox.analyses.common.spec import AnalysisSpec

TABLES = ("loci", "traits", "credible_sets", "inflation")
PREPARED = "prepared.npz"


class ScanSpec(AnalysisSpec):
    METHODS = ("scan",)
    q: float = 0.05
    transform: str = "rank_normal"
    ancestry: int | None = None
    """How many ancestry components to add to the covariates; None for what the data call for."""
    jobs: int = 2

    @property
    def robust(self) -> bool:
        return self.transform != "none"

    @property
    def work(self) -> dict[str, int]:
        return {"pieces": self.jobs}
