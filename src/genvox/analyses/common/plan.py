"""How an analysis is cut into jobs, and the files that pass between them."""

from pathlib import Path

from genvox.analyses.common.spec import AnalysisSpec
from genvox.io.layout import Part

Number = int | str
"""A number, or a wildcard in its place."""


def jobs_for(count: int, most: int) -> int:
    """How many jobs it takes if none has more than `most` of `count` pieces of work."""
    return -(-count // most)


def share(count: int, jobs: int, chunk: int) -> range:
    """One of `jobs` nearly equal runs of the numbers below `count`; it may be empty."""
    return range(count * chunk // jobs, count * (chunk + 1) // jobs)


def share_file(part: Part, kind: str, *numbers: Number) -> Path:
    """What one job gives of a kind of work. The numbers are its fold, its chunk or both."""
    return part.work / kind / f"{'-'.join(map(str, numbers))}.npz"


def share_files(part: Part, spec: AnalysisSpec, kind: str, *fold: int) -> list[Path]:
    return [share_file(part, kind, *fold, chunk) for chunk in range(spec.work[kind])]


def table_files(part: Part, names: tuple[str, ...]) -> list[Path]:
    return [part.results / f"{name}.tsv" for name in names]
