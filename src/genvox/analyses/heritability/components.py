"""The variance components of one group of people: genes, a shared home, and the rest."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from genvox.core.kinds import Array, Indices, Mask
from genvox.population.pedigree import home_sums
from genvox.stats.reml import Precision, Spectrum, fit_traits, invert, variance_share

_MOST_HOME = 0.9
"""Of the variance that is not genetic. At 1 the members of a home would have no noise."""
_SETTLED, _ROUNDS = 0.1, 3
"""Scoring is unbiased from any start, and nearly efficient from one within 0.1 of the truth."""


@dataclass(frozen=True)
class Components:
    """A relationship matrix beside noise, of which a fixed share is common to each home.

    Each trait's own share is then estimated, as a departure from that one.
    """

    spectrum: Spectrum
    homes: Indices | None = None
    """Codes from 0."""
    home_share: float = 0.0

    @classmethod
    def with_homes(
        cls, plain: Spectrum, grm: Array, basis: Array, homes: Indices, sample: tuple[Array, Mask]
    ) -> "Components":
        """The fixed share is that of a `sample` of the traits, with their missing values."""
        model = cls(plain, homes)
        for _ in range(_ROUNDS):
            found = model.estimate(*sample)
            share = found["home"].mean() / max(1 - found["h2"].mean(), 1 - _MOST_HOME)
            if abs((share := float(np.clip(share, 0, _MOST_HOME))) - model.home_share) < _SETTLED:
                break
            model = cls(Spectrum.of(grm, basis, _inverse_root(homes, share)), homes, share)
        return model

    @cached_property
    def _home_kernel(self) -> Array | None:
        if self.homes is None:
            return None
        sums = home_sums(self.homes, self.spectrum.vectors)
        return np.asarray(sums.T @ sums)

    def estimate(self, values: Array, missing: Mask) -> dict[str, Array]:
        """Each trait's `h2`, its `se` and `z`; with homes, also `home` and `home_se`."""
        names = ["h2", "se", "z", "converged", *["home", "home_se"] * (self.homes is not None)]
        found = {name: np.full(len(values), np.nan) for name in names}
        for fit in fit_traits(self.spectrum, values, missing, self._home_kernel):
            h2, se = variance_share(fit, np.eye(fit.components.shape[1])[0])
            own = {"h2": h2, "se": se, "z": h2 / se, "converged": fit.converged}
            if self.homes is not None:
                own["home"], own["home_se"] = variance_share(fit, np.array([0, self.home_share, 1]))
            elif fit.precision.step:
                # In a pedigree the error grows with h², so the likelihood ratio is the better test.
                null = Precision(self.spectrum, 0, fit.precision.missing)
                ratio = null.deviance(fit.rotated) - fit.precision.deviance(fit.rotated)
                rest = ((h2 - fit.precision.h2) / se) ** 2
                own["z"] = np.sign(h2) * np.sqrt(np.maximum(ratio + rest, 0))
            for name, each in own.items():
                found[name][fit.traits] = each
        return found

    def covariances(self, values: Array, h2: float) -> tuple[Array, Array]:
        """Each component's matrix of traits by traits, by MINQUE (Rao, 1971) from one `h2`.

        With them comes T. The genetic covariances of (a, b) and of (c, d) have the sampling
        covariance sum of T[j, k] (C[j, a, c] C[k, b, d] + C[j, a, d] C[k, b, c]).
        """
        precision, home = Precision.near(self.spectrum, h2), self._home_kernel
        d, w = self.spectrum.values, precision.weights
        kernels = self.spectrum.kernels(home)
        inverse = invert(precision.traces(kernels))
        r = precision.apply(self.spectrum.rotate(values))
        forms = [(r * each if each.ndim == 1 else r @ each) @ r.T for each in kernels]
        diagonal = (inverse[0, 0] * d + inverse[0, 1]) * w**2
        if home is None:
            products = [diagonal * each for each in kernels]
            traces = [[a @ b for a in products] for b in products]
        else:
            form = (inverse[0, 2] * w[:, None] * home * w + np.diag(diagonal)).astype(np.float32)
            products = [form * d, form, form @ home]
            traces = [[np.einsum("ij,ji", a, b, dtype=float) for a in products] for b in products]
        return np.tensordot(inverse, forms, 1), np.array(traces)


def _inverse_root(homes: Indices, share: float) -> Array:
    """That of the matrix with 1 on its diagonal, and `share` between the members of a home."""
    size, within = np.bincount(homes)[homes], (1 - share) ** -0.5
    between = (1 - share + share * size) ** -0.5
    root = (homes[:, None] == homes) * ((between - within) / size).astype(np.float32)
    root[np.diag_indices(len(homes))] += within
    return np.asarray(root)


def genetic_correlations(covariances: Array, traces: Array) -> dict[str, Array]:
    """For each pair `a` < `b`: `rg`, and its `se` by the delta method.

    Both are NaN unless each trait's genetic variance is estimated to be positive.
    """
    genetic = covariances[0]
    a, b = np.triu_indices(len(genetic), 1)

    def covariance(i: Indices, j: Indices, k: Indices, m: Indices) -> Array:
        c = covariances
        return np.asarray(
            ((traces @ c[:, i, k]) * c[:, j, m] + (traces @ c[:, i, m]) * c[:, j, k]).sum(0)
        )

    variance = np.where(np.diag(genetic) > 0, np.diag(genetic), np.nan)
    root = np.sqrt(variance[a] * variance[b])
    rg = genetic[a, b] / root
    terms = [(1 / root, a, b), (-rg / 2 / variance[a], a, a), (-rg / 2 / variance[b], b, b)]
    total = sum(g * h * covariance(i, j, k, m) for g, i, j in terms for h, k, m in terms)
    return {"a": a, "b": b, "rg": np.clip(rg, -1, 1), "se": np.sqrt(np.maximum(total, 0))}
