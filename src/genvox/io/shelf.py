"""Large arrays in one .npz file, of which only one at a time need be in memory."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO
from zipfile import ZipFile

import numpy as np
from numpy.lib.format import write_array

from genvox.core.kinds import Array
from genvox.io.atomic import atomic


def shelve(arrays: Iterable[tuple[str, Array]], path: Path | None = None) -> Mapping[str, Array]:
    """Write named arrays as they come, and give a mapping that reads each when it is asked for.

    Without a path, the file has no name and lasts as long as the mapping.
    """
    if path is None:
        file = TemporaryFile()  # noqa: SIM115
        _write(arrays, file)
        file.seek(0)
        return np.lib.npyio.NpzFile(file, own_fid=True)
    with atomic(path) as partial:
        _write(arrays, partial)
    shelf: Mapping[str, Array] = np.load(path)
    return shelf


def _write(arrays: Iterable[tuple[str, Array]], file: Path | IO[bytes]) -> None:
    with ZipFile(file, "w") as archive:
        for name, array in arrays:
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                write_array(member, np.asarray(array))
