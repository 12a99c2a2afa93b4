"""Sparse CCA as a scikit-learn estimator."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import KFold, check_cv
from sklearn.utils import Tags, check_array, check_consistent_length, check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from genvox.analyses.scca.model import Fitter
from genvox.analyses.scca.spec import OwnSide, SccaSpec
from genvox.analyses.scca.tuning import choose, cross_validate, on_arrays
from genvox.core import notes
from genvox.core.arrays import as_labels, check_same_order, from_allel
from genvox.core.design import paired_correlations
from genvox.core.errors import InputError
from genvox.core.kinds import Array, Indices
from genvox.io.layout import SIDES
from genvox.stats.folds import MIN_FOLD_SIZE, assign_parts, inner_splits
from genvox.stats.ranks import normal_scores
from genvox.structure.spec import SOURCES

PerSide = float | tuple[float | None, float | None] | None

_PARAMETERS = ("bound", "sparsity", "fusion", "smoothing", "tau", "singletons", "ridge")
_OPTIONS = ("tie_sides", "units", "solver", "init", "whiten", "tol", "max_iter")
_NUMBERS = {"dtype": "numeric", "ensure_all_finite": "allow-nan"}


class SparseCCA(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """Sparse weights u and v that maximise u'X'Yv, on columns that it z-scores itself.

    Missing values become the training mean. `method`, and each parameter from `bound` to `ridge`,
    take one value or a pair for X and Y. Parameters left as None take their default grid, and the
    cell with the best held-out correlation is refitted to all rows; give them all when an outer
    search does the tuning. The estimator knows nothing of covariates or chromosomes.

    Args:
        method: A sparse CCA method, named as in a config. "auto" is the one to try first. It
            rank-normalises Y, and chooses its own parameters.
        n_components: How many pairs of weight vectors to fit.
        bound: PMA's penalty, in (0, 1]. It replaces `sparsity` on an `l1` side.
        sparsity: Lambda, as a share of the least lambda that zeroes the side.
        fusion: The weight of the differences between linked features, against the L1 term.
        smoothing: The weight of the graph's Laplacian, against a feature's variance.
        tau: Where truncation starts, as a share of the largest weight or group norm.
        singletons: The weight of an extra group for each single feature.
        ridge: The share of a feature's variance that is added to the diagonal of X'X.
        grid: Values to try instead of the default grid, such as `{"x_bound": [0.1, 0.2]}`.
        tie_sides: Whether X and Y move along the grid together, or take every combination.
        cv: The folds that choose among cells: a number of shuffled folds, a splitter, or splits.
        x_groups: Groups of X's columns. Structure that is not given is learned from the data.
        y_groups: Groups of Y's columns.
        x_graph: A graph of X's columns.
        y_graph: A graph of Y's columns.
        x_tree: A tree of X's columns.
        y_tree: A tree of Y's columns.
        units: "relative", or "absolute" for the papers' own.
        solver: "fast", or "published" for the papers' own.
        init: "screened" or "svd". None is "svd" with a `bound`, and otherwise "screened".
        whiten: True, False or "tune". None is "tune" for "auto", and otherwise False.
        n_starts: The start that `init` gives, and `n_starts - 1` random starts.
        tol: A fit stops once no weight vector moves by this share of its length.
        max_iter: A fit that takes this many iterations stops, with a warning.
        random_state: Seeds the folds and the random starts.

    Attributes:
        x_weights_ (Array): X's features by components, for z-scored columns.
        y_weights_ (Array): The same for Y.
        y_loadings_ (Array): The correlation of each column of Y with each of Y's variates.
        correlations_ (Array): Each component's correlation on the training rows.
        best_params_ (dict): The cell that was fitted.
        cv_results_ (dict): Each cell's `params` and `mean_test_score`; None without tuning.
        x_clusters_ (Array): The labels that `pursuit` finds, with 0 for unselected; or None.
        y_clusters_ (Array): The same for Y.
        converged_ (bool): Whether the fit converged.
        n_iter_ (int): How many iterations it took.

    Examples:
        >>> rng = np.random.default_rng(0)
        >>> X, Y = rng.standard_normal((2, 200, 30))
        >>> Y[:, :2] += X[:, [4]] + X[:, [7]]
        >>> model = genvox.SparseCCA(method="l1", bound=0.25).fit(X, Y)
        >>> np.flatnonzero(model.x_weights_)
        array([4, 7])
    """

    # With metadata routing on, groups reach the inner folds without being asked for.
    __metadata_request__fit: ClassVar = {"groups": True}

    def __init__(
        self,
        method: str | tuple[str, str] = "l1",
        *,
        n_components: int = 1,
        bound: PerSide = None,
        sparsity: PerSide = None,
        fusion: PerSide = None,
        smoothing: PerSide = None,
        tau: PerSide = None,
        singletons: PerSide = None,
        ridge: PerSide = None,
        grid: Mapping[str, Sequence[float]] | None = None,
        tie_sides: bool = True,
        cv: Any = 5,
        x_groups: Any = None,
        y_groups: Any = None,
        x_graph: Any = None,
        y_graph: Any = None,
        x_tree: Any = None,
        y_tree: Any = None,
        units: str = "relative",
        solver: str = "fast",
        init: str | None = None,
        whiten: bool | str | None = None,
        n_starts: int = 1,
        tol: float | None = None,
        max_iter: int = 2000,
        random_state: Any = 0,
    ) -> None:
        self.method, self.n_components = method, n_components
        self.bound, self.sparsity, self.fusion = bound, sparsity, fusion
        self.smoothing, self.tau, self.singletons, self.ridge = smoothing, tau, singletons, ridge
        self.grid, self.tie_sides, self.cv = grid, tie_sides, cv
        self.x_groups, self.x_graph, self.x_tree = x_groups, x_graph, x_tree
        self.y_groups, self.y_graph, self.y_tree = y_groups, y_graph, y_tree
        self.units, self.solver, self.n_starts = units, solver, n_starts
        self.init, self.whiten = init, whiten
        self.tol, self.max_iter, self.random_state = tol, max_iter, random_state

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """Fit to X and Y, each samples by features, with their rows in the same order.

        `groups` labels the samples, such as by family, for the folds of `cv` to keep together.
        """
        names, data = dict(zip(SIDES, (X, y), strict=True)), self._checked(X, y, reset=True)
        spec = self._spec()
        adjust = on_arrays(*data, spec.ranks_traits)
        fitter = Fitter(spec, lambda side: _table(names[side], data[SIDES.index(side)]))
        with notes.collect() as said:
            scores, cell = None, spec.cells[0]
            if len(spec.cells) > 1:
                splits = self._splits(*data, groups, spec.seed)
                tuner = Fitter(replace(spec, components=1)) if spec.is_auto else fitter
                scores, errors, _ = cross_validate(tuner, adjust, splits, spec.cells)
                cell = spec.cells[choose(spec, scores, errors)]
            x, y_ = adjust(np.arange(len(data[0])))
            (fit,) = fitter.fit(x.design(), y_.design(), [cell])

        self.x_weights_, self.y_weights_ = fit.u, fit.v
        self.x_clusters_, self.y_clusters_ = map(fit.clusters.get, SIDES)
        self.converged_, self.n_iter_ = fit.converged, fit.iterations
        self.best_params_ = _renamed(cell, SIDES, "xy")
        params = [_renamed(each, SIDES, "xy") for each in spec.cells]
        self.cv_results_ = None if scores is None else {"params": params, "mean_test_score": scores}
        self.correlations_ = paired_correlations(x.design().dot(fit.u), y_.design().dot(fit.v))
        variates = y_.design().dot(fit.v)
        lengths = np.linalg.norm(variates, axis=0) * np.sqrt(len(variates) - 1)
        self.y_loadings_ = y_.design().tdot(variates) / np.where(lengths > 0, lengths, 1)
        self._y_ranked = np.sort(data[1], axis=0) if spec.ranks_traits else None
        self._maps = [(a.fill, a.scale[:, None] * w) for a, w in ((x, fit.u), (y_, fit.v))]
        self._n_features_out = spec.components
        self._warn(said.warnings)
        return self

    def transform(self, X: ArrayLike, y: ArrayLike | None = None) -> Array | tuple[Array, Array]:
        """X's variates, samples by components; or X's and Y's, if Y is given."""
        check_is_fitted(self)
        if y is None:
            return _variates(
                validate_data(self, from_allel(X), reset=False, **_NUMBERS), *self._maps[0]
            )
        X, y = self._checked(X, y, reset=False)
        if (known := self._y_ranked) is not None:
            y = normal_scores(np.vstack([known, y]).T, np.arange(len(known))).T[len(known) :]
        return _variates(X, *self._maps[0]), _variates(y, *self._maps[1])

    def score(self, X: ArrayLike, y: ArrayLike) -> float:
        """The correlation of the two sides' variates, averaged over components."""
        return float(paired_correlations(*map(np.asarray, self.transform(X, y))).mean())

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.target_tags.required = tags.target_tags.multi_output = True
        return tags

    def _spec(self) -> SccaSpec:
        grid: dict[str, Any] = _renamed(self.grid or {}, "xy", SIDES)
        for key in _PARAMETERS:
            value = getattr(self, key)
            keys = [f"{side}_{key}" for side in SIDES] if np.ndim(value) else [key]
            for name, each in zip(keys, _pair(key, value), strict=False):
                if each is not None and grid.setdefault(name, each) is not each:
                    raise InputError(f"'{key}' is both an argument and in `grid`. Keep one.")
        settings = {key: getattr(self, key) for key in _OPTIONS}
        for side, xy, method in zip(SIDES, "xy", _pair("method", self.method), strict=True):
            structure = {kind: getattr(self, f"{xy}_{kind}") for kind in SOURCES}
            settings |= {"method": method, side: OwnSide(method=method, **structure)}
        seed = int(check_random_state(self.random_state).randint(2**31))
        return SccaSpec(
            **settings, grid=grid, components=self.n_components, starts=self.n_starts, seed=seed
        )

    def _checked(self, X: Any, y: Any, reset: bool) -> tuple[Array, Array]:
        if y is None:
            raise InputError("SparseCCA requires y to be passed, but the target y is None.")
        check_same_order(X, y)
        columns = list(y.columns) if isinstance(y, pd.DataFrame) else None
        X = validate_data(
            self, from_allel(X), reset=reset, ensure_min_samples=1 + reset, **_NUMBERS
        )
        y = check_array(y, ensure_2d=False, input_name="Y", **_NUMBERS)
        check_consistent_length(X, y)
        y = y.reshape(len(y), -1)
        if reset:
            self._y_columns = columns
        elif y.shape[1] != len(self.y_weights_) or (
            columns and self._y_columns and columns != self._y_columns
        ):
            raise InputError("Y must have the columns that it had in `fit`, in the same order.")
        return X, y

    def _splits(self, X: Array, y: Array, groups: Any, seed: int) -> list[tuple[Indices, Indices]]:
        labels = None if groups is None else as_labels(groups, "groups", len(X))
        if not isinstance(self.cv, Integral):
            return list(check_cv(self.cv).split(X, y, groups if np.ndim(groups) == 1 else labels))
        count = min(int(self.cv), len(X) // MIN_FOLD_SIZE)
        if len(X) < 2 * MIN_FOLD_SIZE:
            raise InputError(f"{len(X)} samples are too few to tune on. Give every parameter.")
        if labels is None:
            return list(KFold(count, shuffle=True, random_state=seed).split(X))
        if not labels.any():
            raise InputError("`groups` puts all samples in one group, which leaves no folds.")
        rng, strata = np.random.default_rng(seed), np.zeros_like(labels)
        return inner_splits(1 + assign_parts(labels, strata, min(count, labels.max() + 1), rng))

    def _warn(self, said: list[str]) -> None:
        if len(empty := 1 + np.flatnonzero(~self.x_weights_.any(axis=0))):
            reason = "the penalty is too strong, or no covariance is left"
            said = [*said, f"Component {', '.join(map(str, empty))} has no weights: {reason}."]
        for text in said:
            warnings.warn(text, stacklevel=3)
        if not self.converged_:
            text = f"SparseCCA did not converge in {self.max_iter} iterations. Raise `max_iter`."
            warnings.warn(text, ConvergenceWarning, stacklevel=3)


def _pair(key: str, value: Any) -> Sequence[Any]:
    if np.ndim(value) == 0:
        return value, value
    if len(value) != 2:
        raise InputError(f"`{key}` is one value, or a pair for X and Y. Tune it through `grid`.")
    return list(value)


def _renamed(cell: Mapping[str, Any], old: Sequence[str], new: Sequence[str]) -> dict[str, Any]:
    """The same parameters under other names for the two sides."""
    sides = dict(zip(old, new, strict=True))
    parts = ((*key.partition("_"), value) for key, value in cell.items())
    return {sides.get(side, side) + bar + rest: value for side, bar, rest, value in parts}


def _table(given: Any, values: Array) -> pd.DataFrame:
    names = given.columns if isinstance(given, pd.DataFrame) else range(values.shape[1])
    return pd.DataFrame({"feature": list(map(str, names))})


def _variates(values: Array, mean: Array, weights: Array) -> Array:
    used = weights.any(axis=1)
    return np.nan_to_num(values[:, used] - mean[used]) @ weights[used]
