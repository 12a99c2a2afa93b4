"""Losses as functions of the features' part of the prediction, eta = Z b.

The intercept and covariates are unpenalised, so each loss is already minimised over them.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from genvox.core.kinds import Array
from genvox.solvers.regression.problem import Problem


class Fit(NamedTuple):
    """A loss at one eta."""

    value: float
    residual: Array
    """y less its fitted mean: minus the gradient, and orthogonal to the basis."""
    offsets: Array
    """The best coefficients of the basis."""


class Loss(ABC):
    """The loss of one problem. `null` is its fit without features."""

    curvature: float
    """A bound on the second derivative."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.null = self.fit(np.zeros(len(problem.y)))

    @property
    def explained(self) -> bool:
        """Whether the basis alone fits the trait perfectly."""
        return self.null.value == 0

    @abstractmethod
    def fit(self, eta: Array) -> Fit: ...

    @abstractmethod
    def dual(self, residual: Array) -> float:
        """The dual objective at a residual that has been shrunk to be feasible."""

    @staticmethod
    @abstractmethod
    def mean(linear: Array) -> Array:
        """The expected trait, given the whole linear predictor."""

    @staticmethod
    @abstractmethod
    def deviance(y: Array, linear: Array) -> Array:
        """Twice each sample's loss."""


class SquaredLoss(Loss):
    """0.5 |y - eta|^2."""

    curvature = 1.0

    def fit(self, eta: Array) -> Fit:
        problem = self.problem
        residual = problem.residual - problem.project(eta)
        return Fit(0.5 * residual @ residual, residual, (problem.y - eta) @ problem.basis)

    def dual(self, residual: Array) -> float:
        return float(residual @ (self.problem.residual - residual / 2))

    @staticmethod
    def mean(linear: Array) -> Array:
        return linear

    @staticmethod
    def deviance(y: Array, linear: Array) -> Array:
        return (y - linear) ** 2


class LogisticLoss(Loss):
    """The sum of log(1 + exp(-(2 y - 1) eta)), for y of 0 and 1."""

    curvature = 0.25

    def __init__(self, problem: Problem) -> None:
        self._offsets = np.zeros(problem.basis.shape[1])
        super().__init__(problem)

    @property
    def explained(self) -> bool:
        return self.null.value < 1e-8

    def fit(self, eta: Array) -> Fit:
        """Newton's method on the basis, from the last answer."""
        y, basis = self.problem.y, self.problem.basis
        offsets, step, best = self._offsets, np.zeros_like(self._offsets), np.inf
        for _ in range(200):
            linear = eta + basis @ (offsets + step)
            value = float(self.deviance(y, linear).sum()) / 2
            if value > best * (1 + 1e-12):
                step = step / 2
                continue
            offsets, best, residual = offsets + step, value, y - self.mean(linear)
            slope = residual @ basis
            if np.abs(slope).max() <= 1e-12:
                break
            hessian = (basis.T * self.weights(residual)) @ basis
            step = np.linalg.solve(hessian + 1e-14 * np.eye(len(step)), slope)
        self._offsets = offsets
        return Fit(best, residual, offsets)

    def dual(self, residual: Array) -> float:
        shares = np.concatenate([np.abs(residual), 1 - np.abs(residual)])
        return -float(shares @ np.log(np.maximum(shares, 1e-300)))

    @staticmethod
    def weights(residual: Array) -> Array:
        """Each sample's second derivative."""
        return np.abs(residual) * (1 - np.abs(residual))

    @staticmethod
    def mean(linear: Array) -> Array:
        return np.exp(-np.logaddexp(0, -linear))

    @staticmethod
    def deviance(y: Array, linear: Array) -> Array:
        return 2 * np.logaddexp(0, (1 - 2 * y) * linear)


LOSSES: dict[str, type[Loss]] = {"squared": SquaredLoss, "logistic": LogisticLoss}
