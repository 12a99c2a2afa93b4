"""The solver jobs of a regression. Each writes arrays that are columns of the final tables."""

from collections import defaultdict
from typing import Any

import numpy as np

from genvox.analysis.plan import share_file
from genvox.cohort.cohort import WHOLE
from genvox.io.atomic import write_arrays
from genvox.kinds import Array
from genvox.notes import collect, progress
from genvox.regression import plan
from genvox.regression.context import Regression
from genvox.regression.paths import rejected_shares
from genvox.regression.stability import cast_votes
from genvox.regression.tuning import Tuned, judge, tune
from genvox.regression.univariate import each_feature

P_BINS = 2000
"""Bins in each trait's histogram of all its p-values."""

_MOST_TEST_ROWS = 1_000_000
_SCREENED_STEPS = 20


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
    model, data, tables = analysis.model, analysis.data, _Tables()
    numbers = plan.share(analysis.n_traits, model.settings["jobs"], chunk)
    traits, units = analysis.scaled_traits(numbers)
    (train, test), splits = analysis.people.split(fold), analysis.people.inner_splits(fold)
    with collect() as notes:
        fits = tune(model, data, traits, train, splits, threads)
        for number, y, unit, tuned in zip(numbers, traits, units, fits, strict=True):
            _add_choice(tables, analysis, number, fold, y, tuned, (train, test))
            if fold == WHOLE:
                _add_final_model(tables, analysis, number, unit, tuned)
            if fold == WHOLE and number == 0 and model.is_lasso:
                _add_screening(tables, analysis, y, tuned, threads)
            progress(f"Trait {number + 1} of {analysis.n_traits} is fitted.")
    if fold == WHOLE:
        for kind, texts in vars(notes).items():
            tables.add(kind, text=np.array(texts, dtype=str))
    write_arrays(plan.fit_file(analysis.part, fold, chunk), **tables.arrays())


def vote(analysis: Regression, chunk: int, threads: int) -> None:
    """Fit every trait on one share of the subsamples."""
    model, people, files = (
        analysis.model,
        analysis.people,
        plan.vote_files(analysis.part, analysis.model),
    )
    assert model.stability is not None
    subsamples = plan.share(model.stability["subsamples"], len(files), chunk)
    traits, seed = analysis.scaled_traits(range(analysis.n_traits))[0], model.settings["seed"]
    votes = cast_votes(
        model, analysis.data, traits, people.family, people.strata, subsamples, seed, threads
    )
    write_arrays(files[chunk], **votes._asdict())


def largest_p_kept(analysis: Regression) -> float:
    """`max_p`, by default for about a million rows; never so low as to lose a significant test."""
    settings, tests = analysis.settings, analysis.data.matrix.n_features * analysis.n_traits
    wanted = settings["max_p"] or min(1.0, _MOST_TEST_ROWS / tests)
    return float(max(wanted, settings["significance"] or 0.05 / tests))


def scan_features(analysis: Regression, chunk: int, threads: int) -> None:
    """Test every feature against one share of the traits."""
    numbers, tables = plan.share(analysis.n_traits, analysis.settings["jobs"], chunk), _Tables()
    traits, most = list(analysis.traits(numbers)), largest_p_kept(analysis)
    histogram = np.zeros((len(numbers), P_BINS), dtype=np.int64)
    for some, run, tests in each_feature(analysis.data, traits, analysis.model.loss, threads):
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
    model, path, step = analysis.model, tuned.path, tuned.step
    (train_r, _), (test_r, test_r2) = (
        judge(model, analysis.data, y, tuned.predictor, people) for people in split
    )
    scores = {"train_r": train_r, "test_r": test_r, "test_r2": test_r2}
    chosen = {**model.cells[tuned.cell], "ratio": model.ratios[step], "lambda": path.lambdas[step]}
    state = {
        "selected": path.coefs[[step]].nnz,
        "gap": path.gaps[step],
        "converged": tuned.converged,
    }
    tables.add("folds", trait=number, fold=fold, **scores, **chosen, **state)


def _add_final_model(
    tables: _Tables, analysis: Regression, number: int, unit: float, tuned: Tuned
) -> None:
    model, path, final = analysis.model, tuned.path, tuned.predictor
    weights = path.coefs[[tuned.step]].data
    effects = {"effect": unit * final.slopes[-1], "mean": final.mean}
    tables.add("weights", trait=number, index=final.features, weight=weights, **effects)
    for cell, deviance, error in zip(model.cells, tuned.deviance, tuned.error, strict=True):
        tables.add("tuning", trait=number, **cell, ratio=model.ratios, deviance=deviance, se=error)
    steps = {"ratio": model.ratios[: len(path.lambdas)], "lambda": path.lambdas}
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
                "screening", trait=0, rule=rule, ratio=analysis.model.ratios[steps], rejected=shares
            )
