"""Sparse regression as scikit-learn estimators."""

import warnings
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.feature_selection import SelectorMixin
from sklearn.metrics import accuracy_score, r2_score
from sklearn.utils import Tags
from sklearn.utils.multiclass import check_classification_targets, type_of_target
from sklearn.utils.validation import check_is_fitted, validate_data

from genvox.analyses.regression.api import spec_from
from genvox.analyses.regression.arrays import as_data
from genvox.analyses.regression.data import Predictor
from genvox.analyses.regression.model import Task, solve_paths
from genvox.core.arrays import from_allel
from genvox.core.errors import InputError
from genvox.core.kinds import Array, Mask
from genvox.solvers.regression.losses import LOSSES, LogisticLoss

_ARRAYS = {"dtype": [np.float64, np.float32, np.int8], "ensure_all_finite": "allow-nan"}
_COVARIATES = {"covariates": True}
_STEP = 0.9
"""The fit follows a path to its lambda in steps of this ratio, which is quicker than one leap."""


class _SparseModel(SelectorMixin, BaseEstimator):
    """What the regressor and the classifier share. As a transformer it keeps selected columns."""

    _loss: str
    # With metadata routing on, covariates reach every method without being asked for.
    __metadata_request__fit = __metadata_request__predict = __metadata_request__score = _COVARIATES

    def __init__(
        self,
        method: str = "lasso",
        *,
        ratio: float = 0.1,
        lam: float | None = None,
        l1_ratio: float | None = None,
        groups: Any = None,
        group_norm: str = "l2",
        graph: Any = None,
        tree: Any = None,
        solver: str = "auto",
        screening: str = "auto",
        tol: float = 1e-4,
        max_iter: int = 20_000,
    ) -> None:
        self.method, self.ratio, self.lam, self.l1_ratio = method, ratio, lam, l1_ratio
        self.groups, self.group_norm, self.graph, self.tree = groups, group_norm, graph, tree
        self.solver, self.screening, self.tol, self.max_iter = solver, screening, tol, max_iter

    def _fit(self, X: Array, y: Array, covariates: ArrayLike | None) -> Self:
        options = self.get_params(deep=False)
        method, ratio, lam = (options.pop(name) for name in ("method", "ratio", "lam"))
        if not 0 < (ratio if lam is None else lam) < np.inf:
            raise InputError("`ratio`, or `lam` where it is given, must be a positive number.")
        spec = spec_from(method, {**options, "loss": self._loss})
        data = as_data(X, covariates, getattr(self, "feature_names_in_", None))
        tasks = [Task(y, data.everyone, spec.middle_cell)]
        if lam is not None:
            lambda_max = next(solve_paths(spec, data, tasks, np.ones(1))).lambdas[0]
            ratio = lam / lambda_max if lambda_max else 1.0
        steps = max(0, int(np.ceil(np.log(ratio) / np.log(_STEP))))
        path = next(solve_paths(spec, data, tasks, np.geomspace(ratio, 1, steps + 1)[::-1]))

        coefs = path.coefs[[-1]]
        self._predictor = fit = Predictor.of(data, y, data.everyone, coefs, LOSSES[self._loss])
        self.weights_, self.coef_ = coefs.toarray()[0], np.zeros(X.shape[1])
        self.coef_[fit.features] = fit.slopes[0]
        k = data.covariates.shape[1]
        at_origin, *at_units = fit.basis.extend(np.eye(k + 1, k, -1)) @ fit.offsets[0]
        self.intercept_ = float(at_origin - fit.mean @ fit.slopes[0])
        self.covariate_coef_ = np.array(at_units) - at_origin
        self._typical = data.covariates.mean(axis=0)
        self.lam_, self.gap_ = float(path.lambdas[-1]), float(path.gaps[-1])
        self.converged_ = bool(path.converged[-1])
        if not self.converged_:
            text = f"The duality gap is {self.gap_:.2g}, above `tol`. Raise `max_iter` or `tol`."
            warnings.warn(text, ConvergenceWarning, stacklevel=3)
        return self

    def _linear(self, X: ArrayLike, covariates: ArrayLike | None) -> Array:
        check_is_fitted(self)
        data = as_data(validate_data(self, from_allel(X), reset=False, **_ARRAYS), covariates)
        if (given := data.covariates.shape[1]) != (fitted := len(self.covariate_coef_)):
            raise InputError(f"The model has {fitted} covariates, but got {given}. Pass the same.")
        return self._predictor.linear(data, data.everyone)[0]

    def _or_typical(self, X: ArrayLike, covariates: ArrayLike | None) -> ArrayLike | None:
        check_is_fitted(self)
        if covariates is None and len(self._typical):
            return np.tile(self._typical, (np.shape(X)[0], 1))
        return covariates

    def _get_support_mask(self) -> Mask:
        check_is_fitted(self)
        return self.weights_ != 0

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags


class SparseRegression(RegressorMixin, _SparseModel):
    """Minimise 0.5 |y - c - Z b|^2 + lambda penalty(b), where Z is X standardised (divisor n).

    It also selects features, through `transform` and `get_feature_names_out`.

    `fit`, `predict` and `score` take `covariates`. With scikit-learn's metadata routing on,
    searches and pipelines pass them to all three. Without it a search passes them to `fit` alone,
    and `predict` refuses to do without them, so leave the search's `scoring` unset.

    Args:
        method (str): A sparse regression method, named as in a config.
        ratio (float): Lambda as a share of lambda_max, the least that selects nothing.
        lam (float): Lambda itself; if given, `ratio` is ignored.
        l1_ratio (float): The L1 norm's share of the penalty; by default the middle of its grid.
        groups (object): As in a config, or a Python object that may use a DataFrame's columns.
        group_norm (str): "l2" or "max".
        graph (object): As in a config, or a Python object.
        tree (object): As in a config, or a Python object.
        solver (str): As in a config.
        screening (str): As in a config.
        tol (float): The largest duality gap, as a share of the loss without features.
        max_iter (int): The most passes at one lambda.

    Attributes:
        weights_ (Array): b, on the scale of Z.
        coef_ (Array): The weights on the scale of X.
        covariate_coef_ (Array): The coefficients of the covariates.
        intercept_ (float): The intercept that goes with those two.
        lam_ (float): The lambda that was used.
        gap_ (float): The duality gap.
        converged_ (bool): Whether the gap is within `tol`.

    Examples:
        >>> rng = np.random.default_rng(0)
        >>> X = rng.binomial(2, 0.3, (300, 200))
        >>> y = X[:, 7] - X[:, 9] + rng.standard_normal(300)
        >>> genvox.SparseRegression(ratio=0.5).fit(X, y).get_support(indices=True)
        array([7, 9])
    """

    _loss = "squared"

    def fit(self, X: ArrayLike, y: ArrayLike, covariates: ArrayLike | None = None) -> Self:
        """Fit the model. `covariates` are fitted without a penalty; NaN in X counts as the mean."""
        values, trait = validate_data(
            self, from_allel(X), y, y_numeric=True, ensure_min_samples=2, **_ARRAYS
        )
        return self._fit(values, trait.astype(float), covariates)

    def predict(self, X: ArrayLike, covariates: ArrayLike | None = None) -> Array:
        """The fitted values. A model that was fitted with `covariates` needs them here too."""
        return self._linear(X, covariates)

    def score(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        covariates: ArrayLike | None = None,
    ) -> float:
        """R squared. Without the covariates of `fit`, everyone counts as having their mean."""
        predicted = self.predict(X, self._or_typical(X, covariates))
        return float(r2_score(y, predicted, sample_weight=sample_weight))


class SparseClassifier(ClassifierMixin, _SparseModel):
    """`SparseRegression` for two classes, with the loss sum log(1 + exp(-y (c + Z b))).

    y is 1 for the second of `classes_` and -1 for the first.

    Examples:
        >>> rng = np.random.default_rng(0)
        >>> X = rng.binomial(2, 0.3, (300, 200))
        >>> y = X[:, 7] - X[:, 9] + rng.standard_normal(300)
        >>> genvox.SparseClassifier(ratio=0.6).fit(X, y > 0).get_support(indices=True)
        array([7, 9])
    """

    _loss = "logistic"
    __metadata_request__predict_proba = __metadata_request__decision_function = _COVARIATES

    def fit(self, X: ArrayLike, y: ArrayLike, covariates: ArrayLike | None = None) -> Self:
        """Fit the model. `covariates` are fitted without a penalty; NaN in X counts as the mean."""
        values, labels = validate_data(self, from_allel(X), y, ensure_min_samples=2, **_ARRAYS)
        check_classification_targets(labels)
        self.classes_, case = np.unique(labels, return_inverse=True)
        if len(self.classes_) != 2:
            raise InputError(
                f"Only binary classification is supported. y is {type_of_target(labels)}, with "
                f"{len(self.classes_)} class(es)."
            )
        return self._fit(values, case.astype(float), covariates)

    def decision_function(self, X: ArrayLike, covariates: ArrayLike | None = None) -> Array:
        """The log odds of the second class."""
        return self._linear(X, covariates)

    def predict_proba(self, X: ArrayLike, covariates: ArrayLike | None = None) -> Array:
        """Samples by classes: the probability of each."""
        return LogisticLoss.mean(np.outer(self._linear(X, covariates), [-1, 1]))

    def predict(self, X: ArrayLike, covariates: ArrayLike | None = None) -> Array:
        """The likelier class of each sample."""
        second = self._linear(X, covariates) > 0
        return self.classes_[second.astype(int)]

    def score(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        covariates: ArrayLike | None = None,
    ) -> float:
        """Accuracy. Without the covariates of `fit`, everyone counts as having their mean."""
        predicted = self.predict(X, self._or_typical(X, covariates))
        return float(accuracy_score(y, predicted, sample_weight=sample_weight))

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        return tags
