"""A sparse CCA analysis as its config describes it, before any data are seen."""

from collections.abc import Mapping, Sequence
from dataclasses import field
from functools import cached_property
from numbers import Integral
from typing import Any

from genvox.analyses.common.methods import BOUNDED_L1, CCA_METHODS, SCREENED_L1, SUBSETS
from genvox.analyses.common.plan import jobs_for
from genvox.analyses.common.spec import AnalysisSpec
from genvox.analyses.scca.grid import Cell, Side, as_number, cells_of
from genvox.core.errors import InputError, suggest
from genvox.core.spec import Spec
from genvox.io.layout import SIDES
from genvox.structure.spec import SOURCES, files_of

TABLES = ("weights", "folds", "components", "scores", "fold_weights", "tuning", "confounders")
_CONSTRAINTS = {"ball": "unit length", "covariance": "a variate of unit length"}


class OwnSide(Spec):
    """What one side does differently from the analysis as a whole."""

    method: str | None = None
    groups: Any = None
    graph: Any = None
    tree: Any = None


class SccaSpec(AnalysisSpec):
    """A method for each side, the grid of their parameters, and how the fit is tuned and tested."""

    METHODS = ("auto", *CCA_METHODS)
    grid: Mapping[str, Any] = field(default_factory=dict)
    tie_sides: bool = True
    genetics: OwnSide = OwnSide()
    imaging: OwnSide = OwnSide()
    groups: Any = None
    graph: Any = None
    tree: Any = None
    units: str = "relative"
    solver: str = "fast"
    init: str | None = None
    whiten: bool | str | None = None
    starts: int = 1
    tol: float | None = None
    max_iter: int = 2000
    tuning: str = "cv"
    chunk_size: int = 50
    permutations: int = 199
    resamples: int = 100

    def __post_init__(self) -> None:
        for key in ("components", "starts", "max_iter"):
            if not isinstance(value := getattr(self, key), Integral) or int(value) < 1:
                raise InputError(f"'{key}' must be a whole number of at least 1, not {value!r}.")
        if self.tol is not None:
            as_number("tol", self.tol, positive=True)
        if self.init is not None:
            _choice(self.init, "init", ["screened", "svd"])
        if self.whiten not in (None, True, False, "tune"):
            raise InputError(f"`whiten` is true, false or 'tune', not {self.whiten!r}.")
        if self.is_auto:
            _check_auto(self)
        _ = self.cells  # checks the grid
        for kind in {*SOURCES} - {side.method.structure for side in self.sides}:
            if getattr(self, kind) is not None:
                raise _unused(kind, kind)
        _ = self.files  # reads each structure's options, and so checks them

    @cached_property
    def sides(self) -> tuple[Side, ...]:
        return tuple(_side(name, self) for name in SIDES)

    @cached_property
    def cells(self) -> list[Cell]:
        """The grid, sparsest cell first."""
        return cells_of(self.sides, self.grid, self.tie_sides, self.whitenings)

    @property
    def is_auto(self) -> bool:
        return self.method == "auto"

    @property
    def ranks_traits(self) -> bool:
        return self.is_auto

    @property
    def is_screened(self) -> bool:
        """Whether fits and their test use a screen of X'Y. With a `bound` they follow PMA."""
        is_bounded = any(key.endswith("bound") for key in self.grid)
        return self.init == "screened" if self.init else not is_bounded

    @property
    def is_plain(self) -> bool:
        """Whether both sides are `auto`'s or `l1`'s."""
        plain = (CCA_METHODS["l1"], SCREENED_L1, BOUNDED_L1)
        return self.is_auto or all(side.method in plain for side in self.sides)

    @property
    def is_permuted_briefly(self) -> bool:
        """Whether permuted fits take a few steps, as PMA's do. A given `init` makes them whole."""
        is_bounded = all(side.method is BOUNDED_L1 for side in self.sides)
        return is_bounded and self.init is None and self.starts == 1 and not self.whitenings[-1]

    @property
    def whitenings(self) -> list[bool]:
        """Whether the imaging side is whitened, for each way that is tried."""
        is_tuned = self.whiten == "tune" or (self.whiten is None and self.is_auto)
        return [False, True] if is_tuned else [bool(self.whiten)]

    @property
    def reads_by_loadings(self) -> bool:
        """Whitened weights are hard to read, so such an analysis shows the imaging loadings."""
        return self.is_auto or self.whitenings[-1]

    def whitens(self, cell: Cell) -> bool:
        return bool(cell.get("whiten", self.whitenings[0]))

    def by_whitening(self, cells: Sequence[Cell]) -> dict[bool, list[int]]:
        """The places of the cells that whiten, and of those that do not."""
        ways = [self.whitens(cell) for cell in cells]
        return {way: [k for k, each in enumerate(ways) if each == way] for way in sorted({*ways})}

    @property
    def tolerance(self) -> float:
        is_exact = all(s.method.geometry == "ball" and not s.published for s in self.sides)
        return self.tol or (1e-7 if is_exact else 1e-5)

    @property
    def files(self) -> list[str]:
        given = [side for side in self.sides if side.structure is not None]
        found = {path for s in given for path in files_of(str(s.method.structure), s.structure)}
        return sorted(found) + super().files

    @property
    def work(self) -> dict[str, int]:
        """A grid of one cell needs no tuning. Permutation number 0 is the real data."""
        is_quick = self.is_auto or (self.tuning == "permutation" and self.is_permuted_briefly)
        cells_a_job = len(self.cells) if is_quick else self.chunk_size
        permutations_a_job = 100 if self.is_screened or self.is_permuted_briefly else 50
        return {
            "shortlists": int(self.is_screened),
            "tuning": jobs_for(len(self.cells), cells_a_job) * (len(self.cells) > 1),
            "permutations": jobs_for(self.permutations + 1, permutations_a_job)
            * (self.permutations > 0),
            "resamples": jobs_for(self.resamples, 25),
        }

    def tuning_fold(self, fold: int) -> int:
        """The fold whose tuning decides the parameters of `fold`."""
        return 1 if self.tuning == "first_fold" else fold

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
        if self.is_auto:
            penalties = (
                "The imaging features were rank-normalised. Each side kept a limited number of "
                "features, and the genetic variate had unit variance."
            )
        whitened = {
            (True,): " The imaging side was whitened.",
            (False, True): " The imaging side was tried both whitened and as it is.",
        }.get(tuple(self.whitenings), "")
        starts = " Fits started from a screen of all pairs of features." * self.is_screened
        return (
            "Sparse canonical correlation analysis found weights for the genetic and the imaging "
            f"features whose weighted sums covary most. {penalties}{whitened}{starts}"
        )


def _check_auto(spec: SccaSpec) -> None:
    """`auto` has its own search and its own rule for tuning."""
    changed = {
        "init": spec.init == "svd",
        "starts": spec.starts != 1,
        "units": spec.units != "relative",
        "solver": spec.solver != "fast",
        "tuning": spec.tuning == "permutation",
    }
    for key in filter(changed.get, changed):
        raise InputError(f"`auto` does not take `{key}: {getattr(spec, key)}`. Remove it.")


def _side(name: str, spec: SccaSpec) -> Side:
    own, grid = getattr(spec, name), spec.grid
    chosen = _choice(own.method or spec.method, "method", list(spec.METHODS))
    if (chosen == "auto") != spec.is_auto:
        raise InputError("`auto` fits both sides, so that neither can have a method of its own.")
    method = SUBSETS[name] if spec.is_auto else CCA_METHODS[chosen]
    is_bounded = f"{name}_bound" in grid or ("bound" in grid and f"{name}_sparsity" not in grid)
    if method is CCA_METHODS["l1"] and is_bounded:
        method = BOUNDED_L1
    elif method is CCA_METHODS["l1"] and spec.is_screened:
        method = SCREENED_L1
    for kind in SOURCES:
        if getattr(own, kind) is not None and kind != method.structure:
            raise _unused(f"{name}.{kind}", kind)
    units = _choice(spec.units, "units", ["relative", "absolute"])
    solver = _choice(spec.solver, "solver", ["fast", "published"])
    if (structure := getattr(own, method.structure or "", None)) is None:
        structure = getattr(spec, method.structure or "", None)
    return Side(name, method, structure, units == "relative", solver == "published")


def _unused(key: str, kind: str) -> InputError:
    users = ", ".join(name for name, method in CCA_METHODS.items() if method.structure == kind)
    return InputError(f"This method does not use `{key}`. Remove it, or choose one of {users}.")


def _choice(value: Any, key: str, choices: list[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"There is no {key} {value!r}. {suggest(value, choices)}")
    return value
