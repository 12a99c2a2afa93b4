"""The jobs of a regression. Each writes arrays that are columns of the final tables."""

from collections import defaultdict
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from genvox.analyses.common.context import Analysis
from genvox.analyses.common.plan import share_file
from genvox.analyses.regression.data import Data
from genvox.analyses.regression.model import rejected_shares
from genvox.analyses.regression.spec import RegressionSpec
from genvox.analyses.regression.stability import cast_votes
from genvox.analyses.regression.tuning import Tuned, judge, tune
from genvox.analyses.regression.univariate import each_feature
from genvox.cohort.cohort import WHOLE
from genvox.core.kinds import Array, Indices
from genvox.core.notes import collect, progress
from genvox.io.atomic import write_arrays

if TYPE_CHECKING:
    import pandas as pd

P_BINS = 2000
"""Bins in each trait's histogram of all its p-values."""

_MOST_TEST_ROWS = 1_000_000
_SCREENED_STEPS = 20


_BESIDE = ["feature", "chrom", "pos", "gene", "counted_allele", "other_allele"]


class Regression(Analysis[RegressionSpec]):
    """A regression of traits on the genetic features. Its store holds the traits."""

    kind = RegressionSpec

    @cached_property
    def data(self) -> Data:
        store, rows = self.cohort.stores["genetics"], self.cohort.store_rows("genetics")
        return Data(store, rows, self.people.covariates, lambda: self.features("genetics"))

    @property
    def traits_notes(self) -> Path:
        return self.part.work / "traits.json"

    @cached_property
    def n_traits(self) -> int:
        return self.part.store.matrix().n_features // self.versions

    @property
    def versions(self) -> int:
        """Traits that are harmonised or rank-normalised are stored once for each fold."""
        is_prepared = (self.ranks or len(self.people.sites)) and self.spec.loss == "squared"
        return len(self.people.inner) if is_prepared and self.spec.method != "univariate" else 1

    @cached_property
    def trait_names(self) -> Array:
        return self.part.store.features()["trait"].to_numpy()

    def traits(self, numbers: range, fold: int = WHOLE) -> Array:
        """Traits by people, in their own units, as a fold's training people have them prepared."""
        first = fold % self.versions * self.n_traits
        return self.part.store.matrix().read(slice(first + numbers.start, first + numbers.stop))

    def scaled_traits(self, numbers: range, fold: int = WHOLE) -> tuple[list[Array], Array]:
        """Traits at variance 1, so that no penalty depends on their units; and those units."""
        traits = self.traits(numbers, fold)
        sd = np.nanstd(traits, axis=1) if self.spec.loss == "squared" else np.ones(len(traits))
        return list(traits / sd[:, None]), sd

    def describe(self, indices: Indices) -> "pd.DataFrame":
        """The name, place, gene and alleles of some genetic features, as far as known."""
        features = self.features("genetics")
        columns = [name for name in _BESIDE if name in features]
        return features[columns].iloc[indices].reset_index(drop=True)


class _Tables:
    """Rows of several tables, kept as arrays named TABLE.COLUMN."""

    def __init__(self) -> None:
        self._pieces: dict[str, list[Array]] = defaultdict(list)

    def add(self, table: str, **columns: Any) -> None:
        """Add rows; a lone value is repeated down them."""
        for name, values in zip(columns, np.broadcast_arrays(*columns.values()), strict=True):
            self._pieces[f"{table}.{name}"].append(values.ravel())

    def arrays(self) -> dict[str, Array]:
        return {name: np.concatenate(pieces) for name, pieces in self._pieces.items()}


def fit_fold(analysis: Regression, fold: int, chunk: int, threads: int) -> None:
    """Tune one share of the traits inside a fold, refit them, and judge them out of sample."""
    spec, data, tables = analysis.spec, analysis.data, _Tables()
    numbers = analysis.share("tuned", analysis.n_traits, chunk)
    traits, units = analysis.scaled_traits(numbers, fold)
    (train, test), splits = analysis.people.split(fold), analysis.people.inner_splits(fold)
    with collect() as notes:
        fits = tune(spec, data, traits, train, splits, threads)
        for number, y, unit, tuned in zip(numbers, traits, units, fits, strict=True):
            _add_choice(tables, analysis, number, fold, y, tuned, (train, test))
            if fold == WHOLE:
                _add_final_model(tables, analysis, number, unit, tuned)
            if fold == WHOLE and number == 0 and spec.is_lasso:
                _add_screening(tables, analysis, y, tuned, threads)
            progress(f"Trait {number + 1} of {analysis.n_traits} is fitted.")
    if fold == WHOLE:
        for kind, texts in vars(notes).items():
            tables.add(kind, text=np.array(texts, dtype=str))
    write_arrays(share_file(analysis.part, "tuned", fold, chunk), **tables.arrays())


def vote(analysis: Regression, chunk: int, threads: int) -> None:
    """Fit every trait on one share of the subsamples."""
    spec, people = analysis.spec, analysis.people
    assert spec.stability is not None
    subsamples = analysis.share("votes", spec.stability.subsamples, chunk)
    traits, seed = analysis.scaled_traits(range(analysis.n_traits))[0], spec.seed
    votes = cast_votes(
        spec, analysis.data, traits, people.family, people.strata, subsamples, seed, threads
    )
    write_arrays(share_file(analysis.part, "votes", chunk), **votes._asdict())


def largest_p_kept(analysis: Regression) -> float:
    """`max_p`, by default for about a million rows; never so low as to lose a significant test."""
    spec, tests = analysis.spec, analysis.data.matrix.n_features * analysis.n_traits
    wanted = spec.max_p or min(1.0, _MOST_TEST_ROWS / tests)
    return float(max(wanted, spec.significance or 0.05 / tests))


def scan_features(analysis: Regression, chunk: int, threads: int) -> None:
    """Test every feature against one share of the traits."""
    numbers, tables = analysis.share("tests", analysis.n_traits, chunk), _Tables()
    traits, most = list(analysis.traits(numbers)), largest_p_kept(analysis)
    histogram = np.zeros((len(numbers), P_BINS), dtype=np.int64)
    data, loss, relationship = analysis.data, analysis.spec.loss, analysis.people.relationship
    for some, run, tests in each_feature(data, traits, loss, threads, relationship):
        feature, trait = np.nonzero(tests.p <= most)
        kept = {name: values[feature, trait] for name, values in tests._asdict().items()}
        tables.add("tests", trait=numbers.start + some[trait], index=run.start + feature, **kept)
        bins = np.minimum(tests.p * P_BINS, P_BINS - 1) + P_BINS * np.arange(len(some))
        counts = np.bincount(bins[~np.isnan(bins)].astype(int), minlength=P_BINS * len(some))
        histogram[some] += counts.reshape(len(some), P_BINS)
    write_arrays(share_file(analysis.part, "tests", chunk), histogram=histogram, **tables.arrays())


def _add_choice(
    tables: _Tables,
    analysis: Regression,
    number: int,
    fold: int,
    y: Array,
    tuned: Tuned,
    split: tuple[Array, Array],
) -> None:
    spec, path, step = analysis.spec, tuned.path, tuned.step
    (train_r, _), (test_r, test_r2) = (
        judge(spec, analysis.data, y, tuned.predictor, people) for people in split
    )
    scores = {"train_r": train_r, "test_r": test_r, "test_r2": test_r2}
    chosen = {**spec.cells[tuned.cell], "ratio": spec.ratios[step], "lambda": path.lambdas[step]}
    state = {
        "selected": path.coefs[[step]].nnz,
        "gap": path.gaps[step],
        "converged": tuned.converged,
    }
    tables.add("folds", trait=number, fold=fold, **scores, **chosen, **state)


def _add_final_model(
    tables: _Tables, analysis: Regression, number: int, unit: float, tuned: Tuned
) -> None:
    spec, path, final = analysis.spec, tuned.path, tuned.predictor
    weights = path.coefs[[tuned.step]].data
    effects = {"effect": unit * final.slopes[-1], "mean": final.mean}
    tables.add("weights", trait=number, index=final.features, weight=weights, **effects)
    for cell, deviance, error in zip(spec.cells, tuned.deviance, tuned.error, strict=True):
        tables.add("tuning", trait=number, **cell, ratio=spec.ratios, deviance=deviance, se=error)
    steps = {"ratio": spec.ratios[: len(path.lambdas)], "lambda": path.lambdas}
    state = {"rejected": path.rejected, "gap": path.gaps, "converged": path.converged}
    tables.add("path", trait=number, **steps, selected=np.diff(path.coefs.indptr), **state)


def _add_screening(
    tables: _Tables, analysis: Regression, y: Array, tuned: Tuned, threads: int
) -> None:
    lambdas = tuned.path.lambdas
    steps = np.unique(np.linspace(1, len(lambdas) - 1, _SCREENED_STEPS).round().astype(int))
    if tuned.path.coefs.nnz:
        for rule, shares in rejected_shares(analysis.data, y, tuned.path, steps, threads).items():
            tables.add(
                "screening", trait=0, rule=rule, ratio=analysis.spec.ratios[steps], rejected=shares
            )
