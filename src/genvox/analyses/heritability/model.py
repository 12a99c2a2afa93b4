"""Heritability from genotypes, by GREML (Yang et al., 2010), with a term for a shared home.

Estimates are not held between 0 and 1, which keeps them and their mean unbiased.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr

from genvox.analyses.heritability.components import Components, genetic_correlations
from genvox.analyses.heritability.spec import HeritabilitySpec
from genvox.core.errors import InputError
from genvox.core.kinds import Array, Indices, Mask
from genvox.core.matrix import Matrix, block_slices, thinned
from genvox.core.notes import note, progress, warn
from genvox.population import pedigree
from genvox.population.grm import summed_grm
from genvox.population.model import Population
from genvox.population.variants import Variants
from genvox.stats.adjust import CovariateBasis
from genvox.stats.folds import assign_parts, members_of
from genvox.stats.incomplete import LEAST_DF, standard_residuals
from genvox.stats.multiple import benjamini_hochberg
from genvox.stats.prepare import scratch_array
from genvox.stats.reml import Spectrum

IMPRECISE = 0.15
"""A standard error above this leaves a 95% interval that covers most of the range from 0 to 1."""
_MOST_PEOPLE = 8000
"""In one decomposition, which then takes about a minute and 2 GB."""
_MOST_KURTOSIS = 6
"""Twice that of a normal trait. Beyond it a few failed scans hide the resemblance of the rest."""
_USELESS_SE, _SMALL_LOSS = 0.35, 1.5
"""Homes get no term if the standard error then exceeds the first, and grows by the second."""
_MINOR_HOME = 0.5
"""In a pedigree, a home that counts for less than half as much as genes is left out of h²."""
_SAMPLED, _CORRELATED, _OF_MANY = 64, 1000, 200
_BLOCK = 8192


class Estimates(NamedTuple):
    """Traits are given by their numbers."""

    traits: pd.DataFrame
    mean: pd.DataFrame
    """One row, for all traits."""
    correlations: pd.DataFrame


class _Traits(NamedTuple):
    """The usable traits beside their covariates, at variance 1 and zero where missing."""

    used: Indices
    values: Array
    missing: Mask
    ranked: Mask

    def block(self, which: Indices, people: Indices) -> tuple[Array, Mask]:
        own = self.used[which]
        return self.values[own].take(people, axis=1), self.missing[own].take(people, axis=1)


def estimate(
    spec: HeritabilitySpec,
    variants: Variants,
    matrix: Matrix,
    population: Population,
    declared: Indices,
) -> Estimates:
    """`declared` has each person's family, as far as the user has named it."""
    population.warn_if_blind(spec.ancestry)
    covariates, n = population.fixed_effects(spec.ancestry), matrix.n_samples
    traits = _prepare(matrix, covariates, spec.transform)
    homes = _homes(spec.home, population, declared)
    parts, found, models = (
        _parts(population, declared, spec.seed),
        defaultdict(list),
        list[tuple[Array, Array]](),
    )
    is_stock = population.is_pedigree and spec.home is None and len(parts) == 1
    is_stock &= len(np.unique(declared)) == n
    for people in parts:
        model, plain = _components(variants, covariates, people, homes, traits, spec.home)
        if model.homes is None and not models:
            homes = None  # so that all parts estimate the same thing
        own = _estimate_all(model, traits, people)
        if (
            is_stock
            and "home" in own
            and np.nanmean(own["home"]) < _MINOR_HOME * np.nanmean(own["h2"])
        ):
            own, model = _standard(own, plain, traits, people), plain
        for name, each in own.items():
            found[name].append(each)
        # Only the pairs' sums are kept, since a part's decomposition is large.
        if not models:
            paired, h2 = _paired(found["z"][0]), float(np.nan_to_num(found["h2"][0]).mean())
        models.append(model.covariances(traits.block(paired, people)[0], h2))
        progress(f"{len(models)} of {len(parts)} parts of the cohort are fitted.")
    table = _combined({name: np.array(each) for name, each in found.items()})
    if not table.pop("converged").all():
        warn("For some measures the estimate did not converge, and is less precise than it says.")
    table.insert(2, "p", np.maximum(ndtr(-table.pop("z")), 1e-300))
    tested = table["p"].dropna()
    table.insert(3, "q", pd.Series(benjamini_hochberg(tested.to_numpy()), tested.index))
    table.insert(4, "selected", table["q"] <= spec.q)
    mean = _mean(table, traits)
    _tell(table, n, population, declared)

    covariances, traces = (np.mean(each, axis=0) for each in zip(*models, strict=True))
    pairs = genetic_correlations(covariances, traces / len(parts))
    ends = {f"feature_{end}": traits.used[paired][pairs.pop(end)] for end in "ab"}
    table = table.assign(ranked=traits.ranked[traits.used]).set_index(traits.used)
    table = table.reindex(range(matrix.n_features)).rename_axis("feature").reset_index()
    table = table.fillna({"selected": False, "ranked": False, "n": 0})
    table = table.astype({"selected": bool, "ranked": bool, "n": int})
    return Estimates(table, mean, pd.DataFrame(ends | pairs))


def _estimate_all(model: Components, traits: _Traits, people: Indices) -> dict[str, Array]:
    runs = np.split(np.arange(m := len(traits.used)), range(_BLOCK, m, _BLOCK))
    blocks = [_estimate(model, *traits.block(own, people)) for own in runs]
    return {name: np.concatenate([each[name] for each in blocks]) for name in blocks[0]}


def _standard(
    beside_home: dict[str, Array], plain: Components, traits: _Traits, people: Indices
) -> dict[str, Array]:
    """The estimates of GEMMA's model, which count as heritable only if they are beside a home."""
    own = _estimate_all(plain, traits, people)
    return own | {"z": np.minimum(own["z"], beside_home["z"]), "h2_beside_home": beside_home["h2"]}


def _prepare(matrix: Matrix, covariates: Array, transform: str | None) -> _Traits:
    shape = matrix.n_features, matrix.n_samples
    values, missing = scratch_array(*shape, np.float32), np.empty(shape, bool)
    ranked, sd = np.full(shape[0], transform == "rank_normal"), np.empty(shape[0])
    for run in matrix.slices():
        missing[run] = np.isnan(raw := matrix.read(run))
        scores, sd[run] = standard_residuals(raw, covariates, transform == "rank_normal")
        if transform is None:
            known, squares = shape[1] - missing[run].sum(axis=1), scores**2
            ranked[run] = heavy = np.vecdot(squares, squares) > _MOST_KURTOSIS * known
            scores[heavy] = standard_residuals(raw[heavy], covariates, True)[0]
        values[run] = scores
    if not len(used := np.flatnonzero(sd)):
        raise InputError(
            "No measure has a heritability to estimate: each is constant, follows from the "
            "covariates, or is known in too few people."
        )
    if dropped := shape[0] - len(used):
        note(
            f"{dropped:,} of {shape[0]:,} measures have no estimate: they are constant, follow "
            "from the covariates, or are known in too few people."
        )
    if transform is None and ranked.any():
        note(f"{ranked.sum():,} of {len(used):,} measures have outliers, and are rank-normalised.")
    return _Traits(used, values, missing, ranked)


def _homes(asked: bool | None, population: Population, declared: Indices) -> Indices | None:
    """The families that the user names, or else those of first-degree relatives."""
    homes = declared if len(np.unique(declared)) < (n := len(declared)) else population.homes
    if asked and len(np.unique(homes)) == n:
        raise InputError(
            "`home` is true, but no two people are known to share one. Name a column of families "
            "in `folds.family`, or leave `home` out."
        )
    return None if asked is False or len(np.unique(homes)) in (1, n) else homes


def _parts(population: Population, declared: Indices, seed: int) -> list[Indices]:
    n = len(declared)
    if (count := -(-n // _MOST_PEOPLE)) == 1:
        return [np.arange(n)]
    family = pedigree.cut_weakest_links(
        declared, *population.relationship.pairs(pedigree.SECOND_DEGREE)
    )
    note(
        f"The {n:,} people are analysed in {count} parts, with families whole, and the estimates "
        "are averaged. Pairs of people in different parts go unused, which the errors allow for."
    )
    return members_of(assign_parts(family, np.zeros(n, int), count, np.random.default_rng(seed)))


def _components(
    variants: Variants,
    covariates: Array,
    people: Indices,
    homes: Indices | None,
    traits: _Traits,
    asked: bool | None,
) -> tuple[Components, Components]:
    """The model with homes, if they can have a term, and the one without."""
    some = variants._replace(rows=variants.rows[people])
    grm = summed_grm(some, np.arange(variants.matrix.n_features))
    basis = CovariateBasis(covariates[people]).vectors
    plain = Components(Spectrum.of(grm, basis)) if np.trace(grm) else None
    if plain is None or np.ptp(plain.spectrum.values) < 1e-3:
        raise InputError(
            "Heritability cannot be estimated: beside the covariates, the variants do not make any "
            "two people more alike than any others. Check that they vary."
        )
    if homes is None:
        return plain, plain
    own = np.unique(homes[people], return_inverse=True)[1]
    values, missing = traits.block(thinned(np.arange(len(traits.used)), _SAMPLED), people)
    usable = _is_usable(missing, plain)
    sample = values[usable], missing[usable]
    if len(people) == len(homes) and not asked:
        without, beside = (
            np.median(each.estimate(*sample)["se"])
            for each in (plain, Components(plain.spectrum, own))
        )
        if not beside <= max(_USELESS_SE, _SMALL_LOSS * without):
            return plain, plain
    return Components.with_homes(plain.spectrum, grm, basis, own, sample), plain


def _is_usable(missing: Mask, model: Components) -> Mask:
    return np.asarray(len(model.spectrum.values) - missing.sum(axis=1) >= LEAST_DF)


def _estimate(model: Components, values: Array, missing: Mask) -> dict[str, Array]:
    """NaN for the traits that too few of these people have."""
    usable, n = _is_usable(missing, model), missing.shape[1] - missing.sum(axis=1)
    own = model.estimate(
        *((values, missing) if usable.all() else (values[usable], missing[usable]))
    )
    found = {name: np.full(len(values), np.nan) for name in own}
    for name, each in own.items():
        found[name][usable] = each
    return found | {"n": n}


def _paired(z: Array) -> Indices:
    """The traits whose genetic correlations are given."""
    if len(z) <= _CORRELATED:
        return np.arange(len(z))
    note(f"Genetic correlations are given among the {_OF_MANY} most clearly heritable measures.")
    return np.sort(np.argsort(-z, kind="stable")[:_OF_MANY])


def _combined(found: dict[str, Array]) -> pd.DataFrame:
    """From parts by traits. Among strangers, information grows as the square of their number."""
    known = np.isfinite(found["h2"] + found["se"])
    weight = known * found["n"] ** 2.0
    weight /= np.where(known.any(axis=0), weight.sum(axis=0), np.nan)

    def mean(name: str, power: int = 1) -> Array:
        return np.asarray(((weight * np.nan_to_num(found[name])) ** power).sum(0) ** (1 / power))

    table = pd.DataFrame({"h2": mean("h2"), "se": mean("se", 2), "n": found["n"].sum(axis=0)})
    if "home" in found:
        table = table.assign(home=mean("home"), home_se=mean("home_se", 2))
    if "h2_beside_home" in found:
        table["h2_beside_home"] = mean("h2_beside_home")
    z = found["z"][0] if len(known) == 1 else table["h2"] / table["se"]
    return table.assign(z=z, converged=(found["converged"] != 0).all(axis=0))


def _mean(table: pd.DataFrame, traits: _Traits) -> pd.DataFrame:
    """Two traits' estimates correlate as the square of the traits' own correlation."""
    known = np.flatnonzero(table["h2"].notna())
    if not len(known):
        raise InputError("Too few people have any measure for its heritability to be estimated.")
    some, m = thinned(known, 2 * _CORRELATED), len(known)
    values, n = np.array(traits.values[traits.used[some]]), traits.values.shape[1]
    values /= np.linalg.norm(values, axis=1, keepdims=True)
    squares = np.zeros((len(some), len(some)))
    for run in block_slices(len(some), len(some)):
        squares[run] = ((values[run] @ values.T) ** 2 - 1 / n) / (1 - 1 / n)
    np.fill_diagonal(squares, 0)
    row: dict[str, float] = {"features": m}
    for name, error in {"h2": "se", "home": "home_se"}.items():
        if name in table:
            se = table[error].to_numpy()
            pairs = max(se[some] @ squares @ se[some], 0) / max(len(some) * (len(some) - 1), 1)
            variance = np.mean(se[known] ** 2) / m + pairs * (m - 1) / m
            row |= {name: table[name].mean(), error: np.sqrt(variance)}
    p = table["p"].min() if m == 1 else max(ndtr(-row["h2"] / row["se"]), 1e-300)
    return pd.DataFrame([row | {"p": p}])


def _tell(table: pd.DataFrame, n: int, population: Population, declared: Indices) -> None:
    if (se := table["se"].median()) > IMPRECISE:
        warn(
            f"With {n:,} people, this cohort is too small to tell the heritability of a single "
            f"measure: the typical standard error is {se:.2f}, and estimates may fall outside 0 "
            "to 1." + " The mean over measures is more precise." * bool(table["se"].count() > 1)
        )
    if "h2_beside_home" in table:
        note(
            "As is usual for a pedigree, `h2` has no term for what siblings share beside their "
            f"genes. With one, the mean goes from {table['h2'].mean():.2f} to "
            f"{table['h2_beside_home'].mean():.2f}. The p-values allow for it, and `home: true` "
            "makes that the estimate."
        )
    elif "home" in table:
        note("What the members of a family share beside their genes has its own term, `home`.")
    elif population.has_close_relatives or len(np.unique(declared)) < n:
        note(
            "What relatives share beside their genes, such as a home or a litter, has no term of "
            "its own here. If there is any, it counts towards the heritability."
        )
