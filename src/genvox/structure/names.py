"""Finding features by the names that users' files give them."""

from collections.abc import Iterable
from numbers import Integral

import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples


def members_by(features: pd.DataFrame, *columns: str) -> dict[str, list[int]]:
    """The features that bear each label in some columns. `genes` lists all of a SNP's genes."""
    found: dict[str, dict[int, None]] = {}
    for column in (name for name in columns if name in features):
        known = features[column].reset_index(drop=True).dropna()
        for index, cell in zip(known.index, known.astype(str).tolist(), strict=True):
            for label in filter(None, cell.split(",") if column == "genes" else [cell]):
                found.setdefault(label, {})[index] = None
    return {label: list(members) for label, members in found.items()}


class Lookup:
    """Features by position, or by name in some columns: exactly, or else whatever the case."""

    def __init__(self, features: pd.DataFrame, source: object, *columns: str) -> None:
        self._size, self._source = len(features), source
        self._exact = members_by(features, "feature", *columns)
        self._folded = {name.casefold(): found for name, found in self._exact.items()}
        self.unknown: dict[str, None] = {}
        """The names asked for that no feature bears."""

    def find(self, name: object) -> list[int]:
        if isinstance(name, bool | np.bool_):
            raise InputError(f"{self._source}: give features by position or name, not as a mask.")
        if isinstance(name, Integral) or (isinstance(name, float) and name.is_integer()):
            if not 0 <= (index := int(name)) < self._size:
                raise InputError(
                    f"{self._source}: no feature {index}. Count from 0 to {self._size - 1}."
                )
            return [index]
        found = self._exact.get(str(name)) or self._folded.get(str(name).casefold(), [])
        if not found:
            self.unknown[str(name)] = None
        return found

    def find_all(self, names: Iterable[object]) -> list[int]:
        return sorted({index for name in names for index in self.find(name)})

    def mismatch(self) -> InputError:
        """The error for a source that matched nothing."""
        return InputError(
            f"{self._source}: its names ({examples(self.unknown)}) do not match the features "
            f"({examples(self._exact)}). Use the same identifiers in both, and check that it is "
            "given for the right side."
        )
