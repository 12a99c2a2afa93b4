"""What the settings of every analysis have in common."""

from collections.abc import Collection
from typing import ClassVar

from genvox.core.spec import Spec
from genvox.io.tables.spec import TableInput


class Enrichment(Spec):
    path: str
    side: str


class AnalysisSpec(Spec):
    """A family's spec refuses, as it is made, the settings that contradict one another."""

    METHODS: ClassVar[Collection[str]]
    method: str
    seed: int = 0
    components: int = 1
    enrichment: Enrichment | None = None

    @property
    def joined(self) -> list[TableInput]:
        """The tables of people that the analysis joins to the cohort."""
        return []

    @property
    def files(self) -> list[str]:
        """The user's files that the analysis reads."""
        return [self.enrichment.path] if self.enrichment else []

    @property
    def ranks_traits(self) -> bool:
        """Whether the analysis rank-normalises the traits, whatever `imaging.transform` says."""
        return False

    @property
    def uses_folds(self) -> bool:
        return True

    @property
    def work(self) -> dict[str, int]:
        """How many jobs share each kind of work."""
        return {}
