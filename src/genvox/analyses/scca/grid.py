"""How each side is fitted, and the grid of both sides' parameters."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from numbers import Real
from typing import Any

from genvox.analyses.common.methods import CCA_METHODS, SCREENED_L1, Cca
from genvox.core.errors import InputError, suggest
from genvox.core.limits import check_limit

Cell = dict[str, float]

_POSITIVE = ("bound", "sparsity", "tau", "size")
_LEADING = ("bound", "sparsity", "genetics_size")
_LARGEST_FIRST = ("sparsity", "tau", "singletons")


@dataclass(frozen=True)
class Side:
    """How one side is fitted. `structure` is the spec of its groups, graph or tree."""

    name: str
    method: Cca
    structure: Any
    relative: bool
    published: bool

    @property
    def defaults(self) -> dict[str, Sequence[float]]:
        """Every parameter, with the values it takes unless told otherwise."""
        defaults = {**self.method.grid, **{key: [x] for key, x in self.method.fixed.items()}}
        if not self.relative and "ridge" in defaults:
            defaults["ridge"] = [0.0]  # as in the papers
        return defaults

    def values(self, cell: Mapping[str, float]) -> Cell:
        """This side's parameters in one cell of the grid."""
        return {
            key: cell.get(f"{self.name}_{key}", cell.get(key, default[0]))
            for key, default in self.defaults.items()
        }


def cells_of(
    sides: Sequence[Side], grid: Mapping[str, Any], tied: bool, whitenings: list[bool]
) -> list[Cell]:
    """Every combination of the given values, and of the defaults for what was not given."""
    known = [f"{own}{key}" for s in sides for key in s.defaults for own in ("", f"{s.name}_")]
    for key in grid:
        if key not in known:
            known += ["bound"] * any(
                side.method in (CCA_METHODS["l1"], SCREENED_L1) for side in sides
            )
            raise InputError(f"This method has no parameter '{key}'. {suggest(key, known)}")
    axes, tied = {}, tied and sides[0].method is sides[1].method
    for side in sides:
        for key, default in side.defaults.items():
            own = f"{side.name}_{key}"
            if own in grid or key in grid:
                values = _axis(key, grid[own if own in grid else key])
            elif len(default) == 1:
                continue
            elif side.relative:
                values = _axis(key, default)
            else:
                raise InputError(f"Absolute units have no default grid. Give values for '{key}'.")
            is_shared = sum(key in each.defaults for each in sides) > 1
            apart = own in grid or (is_shared and not tied and len(values) > 1)
            axes[own if apart else key] = values
    if len(whitenings) > 1:
        axes["whiten"] = [False, True]
    check_limit("grid cells", math.prod(map(len, axes.values())), "`grid`")
    leading = sorted(axes, key=lambda key: (not key.endswith(_LEADING), key != "whiten"))
    cells = product(*(axes[key] for key in leading))
    return [dict(zip(leading, cell, strict=True)) for cell in cells]


def _axis(key: str, given: Any) -> list[float]:
    listed = [given] if isinstance(given, str) or not hasattr(given, "__iter__") else given
    if not (values := {as_number(key, value, key in _POSITIVE) for value in listed}):
        raise InputError(f"'{key}' needs at least one value.")
    if key == "bound" and max(values) > 1:
        raise InputError(f"'bound' cannot be {max(values):g}. It is at most 1, which keeps all.")
    if key == "size":
        if not all(value.is_integer() for value in values):
            raise InputError(f"'size' counts features, so it cannot be {given!r}.")
        return sorted(map(int, values))
    return sorted(values, reverse=key in _LARGEST_FIRST)


def as_number(key: str, value: Any, positive: bool) -> float:
    is_real = isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
    if not is_real or value < 0 or (positive and value == 0):
        raise InputError(
            f"'{key}' must be a number {'above' if positive else 'of at least'} 0, not {value!r}."
        )
    return float(value)
