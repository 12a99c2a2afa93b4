"""Which of a person's confounds are regressed out, and which time points are left out."""

import re
from collections import Counter

import numpy as np

from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array
from genvox.core.notes import note, warn
from genvox.core.problems import Problems
from genvox.imaging.doubts import doubt
from genvox.imaging.scans import Scan
from genvox.imaging.spec import ConnectomeSpec
from genvox.io.images.series import read_series, series_names
from genvox.io.tables.header import plain
from genvox.io.tables.table import positions

_MOTION = tuple(f"{kind}_{axis}" for kind in ("trans", "rot") for axis in "xyz")
_OLDER = {"x": "transx", "y": "transy", "z": "transz"}  # fMRIPrep's before 1.2
_UNSTEADY = re.compile(r"(non)?steadystate(outlier)?\d*")
_SPIKE = re.compile(rf"{_UNSTEADY.pattern}|motionoutlier\d*")


def check_confounds(scans: list[Scan], spec: ConnectomeSpec, problems: Problems) -> None:
    """Everyone must have the named columns, and should be cleaned of the same ones."""
    used = {}
    for scan in scans:
        with problems:
            if scan.confounds:
                names = _chosen(series_names(scan.confounds), spec, scan.confounds)
                used[scan.sample] = frozenset(
                    _key(n) for n in names if not _SPIKE.fullmatch(_key(n))
                )
    if len(kinds := Counter(used.values())) > 1:
        usual = kinds.most_common(1)[0][0]
        odd = [sample for sample, columns in used.items() if columns != usual]
        warn(
            f"The confound tables of {len(odd):,} people ({examples(odd, 10)}) have other columns "
            "than the rest, so they are cleaned differently. Name the columns that all share in "
            "`imaging.connectome.confound_columns`."
        )


def read_confounds(scan: Scan, spec: ConnectomeSpec, n_points: int) -> tuple[Array | None, Array]:
    """The confounds at the time points that are used, and which those are."""
    if scan.confounds is None:
        return None, np.ones(n_points, bool)
    table = read_series(scan.confounds)
    flags = table[[name for name in table if _UNSTEADY.fullmatch(plain(name))]]
    steady = ~(flags > 0).any(axis=1).to_numpy() | (spec.non_steady == "keep")
    if n_points not in (len(table), steady.sum()):
        raise InputError(
            f"{scan.confounds}: has {len(table):,} rows, but {scan.image} has {n_points:,} time "
            "points. Give one row for each."
        )
    if not steady.all():
        note("Time points that the confound tables flag as not in steady state are left out.")
    used = steady if n_points == len(table) else np.ones(n_points, bool)
    table = table.loc[steady, _chosen(list(table.columns), spec, scan.confounds)]
    if len(empty := table.columns[table.isna().all()]):
        doubt(scan.confounds, f"{examples(empty)} has no value, so it is not regressed out.")
    elif table.isna().any(axis=None):
        note("Missing confound values, such as a derivative's first, take their column's mean.")
    return table.fillna(table.mean()).fillna(0).to_numpy(), used


def _chosen(names: list[str], spec: ConnectomeSpec, path: str) -> list[str]:
    """The named columns; by default fMRIPrep's six of motion or, without those, all."""
    known = {_key(name): name for name in names}
    if not spec.confound_columns and not all(_key(name) in known for name in _MOTION):
        return names
    wanted = spec.confound_columns or _MOTION
    spelt = [name if name in names else known.get(_key(name), name) for name in wanted]
    return [names[k] for k in positions(names, spelt, path)]


def _key(name: str) -> str:
    """The same for a column's spellings in all versions of fMRIPrep."""
    return _OLDER.get(plain(name), plain(name))
