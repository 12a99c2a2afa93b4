"""A heritability analysis as its settings describe it."""

from genvox.analyses.common.spec import AnalysisSpec

TABLES = ("heritability", "mean", "correlations")


class HeritabilitySpec(AnalysisSpec):
    METHODS = ("heritability",)
    q: float = 0.05
    transform: str | None = None
    """None rank-normalises only the traits that have outliers."""
    ancestry: int | None = None
    """How many ancestry components to add to the covariates; None for what the data call for."""
    home: bool | None = None
    """Whether what a home shares has a term of its own; None for where the data allow."""

    @property
    def uses_folds(self) -> bool:
        return False
