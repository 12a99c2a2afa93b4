"""A sparse CCA analysis as its config describes it, before any data are seen."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from genvox.errors import InputError, suggest
from genvox.layout import SIDES
from genvox.scca.methods import BOUNDED_L1, METHODS, Method

if TYPE_CHECKING:
    import pandas as pd

    from genvox.kinds import Array, Indices
    from genvox.scca.fitter import Fitter

STRUCTURES = ("groups", "graph", "tree")
Cell = dict[str, float]

_POSITIVE = ("bound", "sparsity", "tau")
_LARGEST_FIRST = ("sparsity", "tau", "singletons")
_CONSTRAINTS = {"ball": "unit length", "covariance": "a variate of unit length"}


@dataclass(frozen=True)
class Fit:
    """Weights, features by components. `iterations` is the most that any component took.

    `clusters` maps a side to labels shaped like its weights: 0 where the weight is zero, and
    from 1 for the sets of equal weights, the largest set first.
    """

    u: "Array"
    v: "Array"
    converged: bool
    iterations: int
    clusters: dict[str, "Indices"] = field(default_factory=dict)


@dataclass(frozen=True)
class Side:
    """How one side is fitted. `structure` is the spec of its groups, graph or tree."""

    name: str
    method: Method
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


class Model:
    """A method for each side, and the grid of their parameters, sparsest cell first."""

    def __init__(self, settings: Mapping[str, Any]) -> None:
        self.sides = tuple(_side(name, settings) for name in SIDES)
        self.components = _count(settings, "components", 1)
        self.starts = _count(settings, "starts", 1)
        self.max_iter = _count(settings, "max_iter", 2000)
        is_exact = all(s.method.geometry == "ball" and not s.published for s in self.sides)
        tol = settings.get("tol")
        self.tol = (1e-7 if is_exact else 1e-5) if tol is None else _number("tol", tol, True)
        self.cells = _cells(self.sides, settings.get("grid") or {}, settings.get("tie_sides", True))
        self.files = _files(self.sides)
        for kind in STRUCTURES:
            if settings.get(kind) is not None and all(
                s.method.structure != kind for s in self.sides
            ):
                raise _unused(kind, kind)

    @property
    def description(self) -> str:
        """The model in words, for a methods paragraph."""
        x, y = (
            f"{method.summary}, at {_CONSTRAINTS[method.geometry]} ({method.citation})"
            for method in (side.method for side in self.sides)
        )
        penalties = f"Each side's weights had {x}."
        if x != y:
            penalties = f"The genetic weights had {x}; the imaging weights had {y}."
        return (
            "Sparse canonical correlation analysis found weights for the genetic and the imaging "
            f"features whose weighted sums covary most. {penalties}"
        )

    def bind(self, features: Callable[[str], "pd.DataFrame"], seed: int) -> "Fitter":
        """What fits this model. `features(side)` is called only if that side has structure."""
        from genvox.scca.fitter import Fitter

        return Fitter(self, features, seed)


def _side(name: str, settings: Mapping[str, Any]) -> Side:
    own = settings.get(name) or {}
    method = METHODS[_choice(own.get("method") or settings["method"], "method", list(METHODS))]
    grid = settings.get("grid") or {}
    is_bounded = f"{name}_bound" in grid or ("bound" in grid and f"{name}_sparsity" not in grid)
    if method is METHODS["l1"] and is_bounded:
        method = BOUNDED_L1
    for kind in STRUCTURES:
        if own.get(kind) is not None and kind != method.structure:
            raise _unused(f"{name}.{kind}", kind)
    kind = method.structure or ""
    units = _choice(settings.get("units", "relative"), "units", ["relative", "absolute"])
    solver = _choice(settings.get("solver", "fast"), "solver", ["fast", "published"])
    structure = settings.get(kind) if own.get(kind) is None else own[kind]
    return Side(name, method, structure, units == "relative", solver == "published")


def _unused(key: str, kind: str) -> InputError:
    users = ", ".join(name for name, method in METHODS.items() if method.structure == kind)
    return InputError(f"This method does not use `{key}`. Remove it, or choose one of {users}.")


def _files(sides: Sequence[Side]) -> list[str]:
    given = [(s.method.structure, s.structure) for s in sides if s.structure is not None]
    if not given:
        return []
    from genvox.structure.spec import files_of

    return sorted({path for kind, spec in given for path in files_of(str(kind), spec)})


def _cells(sides: Sequence[Side], grid: Mapping[str, Any], tied: bool) -> list[Cell]:
    """Every combination of the given values, and of the defaults for what was not given."""
    known = [f"{own}{key}" for s in sides for key in s.defaults for own in ("", f"{s.name}_")]
    for key in grid:
        if key not in known:
            known += ["bound"] * any(side.method is METHODS["l1"] for side in sides)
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
    leading = sorted(axes, key=lambda key: not key.endswith(("bound", "sparsity")))
    cells = product(*(axes[key] for key in leading))
    return [dict(zip(leading, cell, strict=True)) for cell in cells]


def _axis(key: str, given: Any) -> list[float]:
    listed = [given] if isinstance(given, str) or not hasattr(given, "__iter__") else given
    if not (values := {_number(key, value, key in _POSITIVE) for value in listed}):
        raise InputError(f"'{key}' needs at least one value.")
    if key == "bound" and max(values) > 1:
        raise InputError(f"'bound' cannot be {max(values):g}. It is at most 1, which keeps all.")
    return sorted(values, reverse=key in _LARGEST_FIRST)


def _number(key: str, value: Any, positive: bool) -> float:
    is_real = isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
    if not is_real or value < 0 or (positive and value == 0):
        raise InputError(
            f"'{key}' must be a number {'above' if positive else 'of at least'} 0, not {value!r}."
        )
    return float(value)


def _count(settings: Mapping[str, Any], key: str, default: int) -> int:
    value = settings.get(key, default)
    if not isinstance(value, Integral) or int(value) < 1:
        raise InputError(f"'{key}' must be a whole number of at least 1, not {value!r}.")
    return int(value)


def _choice(value: Any, key: str, choices: list[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"There is no {key} {value!r}. {suggest(value, choices)}")
    return value
