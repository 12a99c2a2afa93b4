"""How an analysis is cut into jobs, and the files that pass between them."""

from pathlib import Path

from genvox.kinds import Settings
from genvox.layout import Part

_PER_JOB = {"permutations": 50, "resamples": 100, "splits": 10}


def shares(settings: Settings, kind: str) -> list[range]:
    """The numbers of the `permutations`, `resamples` or `splits` that each job takes."""
    count = settings[kind]
    if kind == "permutations" and count:
        count += 1  # number 0 is the real data
    return _cut(count, _PER_JOB[kind])


def grid_chunks(settings: Settings, n_cells: int) -> list[range]:
    """The cells that each tuning job takes. A grid of one cell needs no tuning."""
    return _cut(n_cells, settings["chunk_size"]) if n_cells > 1 else []


def tuning_fold(settings: Settings, fold: int) -> int:
    """The fold whose tuning decides the parameters of `fold`."""
    return 1 if settings["tuning"] == "first_fold" else fold


def _cut(count: int, size: int) -> list[range]:
    return [range(start, min(start + size, count)) for start in range(0, count, size)]


def tuning_file(part: Part, fold: int | str, chunk: int | str) -> Path:
    """`score`, `error` and `converged` for each cell of a chunk."""
    return part.work / "tuning" / f"{fold}-{chunk}.npz"


def fit_file(part: Part, fold: int | str) -> Path:
    """A `FoldFit`."""
    return part.work / "fits" / f"{fold}.npz"


def share_file(part: Part, kind: str, chunk: int | str) -> Path:
    """One job's share of the permutations, resamples or splits."""
    return part.work / kind / f"{chunk}.npz"


def share_files(part: Part, settings: Settings, kind: str) -> list[Path]:
    return [share_file(part, kind, chunk) for chunk in range(len(shares(settings, kind)))]


def tuning_files(part: Part, settings: Settings, n_cells: int, fold: int) -> list[Path]:
    """All that the choice of parameters in a fold rests on."""
    chunks = range(len(grid_chunks(settings, n_cells)))
    return [tuning_file(part, tuning_fold(settings, fold), chunk) for chunk in chunks]
