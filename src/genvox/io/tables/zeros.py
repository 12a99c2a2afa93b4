"""Zeros that stand for a region that a person lacks, as FreeSurfer's tables write them."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from genvox.core.errors import examples
from genvox.core.kinds import Array
from genvox.core.matrix import block_slices
from genvox.core.notes import note, warn

ASEG_TABLE = "Measure:volume"
"""The first cell of asegstats2table's tables. Some of their structures can truly be absent."""

_APARC_TABLE = re.compile(r"[lr]h\..+\.(thickness|thicknessstd|area|volume|meancurv)")
"""The first cell of aparcstats2table's, for the measures that no region has at zero."""
_THICKNESS = re.compile(r"(?i)thick|^ST\d+TA")
_SIZE = re.compile(
    r"(?i)area|vol|^(left|right)[-_.]|^ST\d+(SA|CV|SV)|^[lr](hippo|amyg|thal|caud|put|pal|accumb)$"
    r"|^(etiv|icv)$"
)
_CORTEX_MM = (1, 6)  # the median thickness of any region
_FEWEST = 5  # other values, below which nothing stands out
_APART = 3.5
"""Robust SDs from zero to the median. Lesions, vessels and other sizes that can truly be zero are
skewed, and lie under 3."""


def blank_absent(
    values: Array, names: Sequence[str], place: str, source: Callable[[str], str | None]
) -> bool:
    """Make such zeros NaN in people by measures, and warn of others that are as unlikely.

    `source` gives the first cell of a measure's table, or None to leave its zeros alone. The
    result tells whether any value has changed.
    """
    blanked, doubted = dict[str, int](), list[str]()
    for run in block_slices(len(names), len(values)):
        block = values[:, run]
        for k in run.start + np.flatnonzero((block == 0).any(axis=0) & ~(block < 0).any(axis=0)):
            name, zeros, rest = names[k], values[:, k] == 0, values[values[:, k] > 0, k]
            if (corner := source(name)) is None:
                continue
            apart = _is_apart(rest)
            is_size = corner == ASEG_TABLE or _SIZE.search(name) or _THICKNESS.search(name)
            is_cortex = (aparc := _APARC_TABLE.fullmatch(corner)) and name.endswith(f"_{aparc[1]}")
            if is_cortex or _is_thickness(name, rest) or (apart and is_size):
                values[zeros, k], blanked[name] = np.nan, zeros.sum()
            elif apart and rest.min() > np.median(rest) / 2:
                doubted.append(name)
    if blanked:
        note(
            f"{place}: {sum(blanked.values()):,} zeros in {examples(blanked, 10)} count as "
            "missing, since a size of 0 stands for a region that was not measured."
        )
    if doubted:
        warn(
            f"{place}: 0 stands apart from the other values of {examples(doubted, 10)}, like a "
            f'code for missing, but counts as a value. Set `missing_codes: {{"{doubted[0]}": 0}}`, '
            f'or if it is real, `missing_codes: {{"{doubted[0]}": []}}`.'
        )
    return bool(blanked)


def _is_thickness(name: str, rest: Array) -> bool:
    """By its name, and because it is in millimetres and no score or count."""
    if not (_THICKNESS.search(name) and (rest % 1).any()):
        return False
    return bool(_CORTEX_MM[0] <= np.median(rest) <= _CORTEX_MM[1])


def _is_apart(rest: Array) -> bool:
    """Whether zero is far from some positive measurements. Codes and scores have few values."""
    if len(np.unique(rest)) < max(_FEWEST, min(len(rest) // 2, 20)):
        return False
    middle = np.median(rest)
    return bool(middle > _APART * 1.4826 * np.median(np.abs(rest - middle)))
