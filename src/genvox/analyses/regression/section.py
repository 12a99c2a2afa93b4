"""The report's section for a regression."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from genvox.analyses.common.tables import read
from genvox.analyses.regression import figures, words
from genvox.analyses.regression.jobs import Regression, largest_p_kept
from genvox.analyses.regression.spec import FIT_TABLES, STABILITY_TABLES, TEST_TABLES
from genvox.analyses.regression.tables import read_votes
from genvox.io.job_notes import load_notes
from genvox.report.genome import EVIDENCE, FEWEST_FOR_QQ
from genvox.report.section import Section
from genvox.report.weights import add_genome, label_features

_MOST_TRAITS_DRAWN = 3
_MOST_PATHS_DRAWN = 40


def regression_section(analysis: Regression) -> None:
    section = Section(f"{analysis.name} ({analysis.spec.method})", methods=words.methods(analysis))
    section.add_notes(load_notes(analysis.traits_notes))
    if analysis.spec.method == "univariate":
        _add_tests(analysis, section)
    else:
        if analysis.spec.stability:
            _add_stability(analysis, section)
        _add_fits(analysis, section)
    if analysis.n_traits > _MOST_TRAITS_DRAWN:
        section.remarks.append(
            f"Figures show the {_MOST_TRAITS_DRAWN} strongest traits; the tables hold all."
        )
    section.save(analysis.part)


def _strongest(analysis: Regression, strength: pd.Series) -> Iterator[tuple[int, str]]:
    """The numbers and names of the traits to draw."""
    number = {name: k for k, name in enumerate(analysis.trait_names)}
    return ((number[name], name) for name in strength.nlargest(_MOST_TRAITS_DRAWN).index)


def _of(table: pd.DataFrame, trait: str) -> pd.DataFrame:
    return table[table["trait"] == trait]


def _add_fits(analysis: Regression, section: Section) -> None:
    part, features = analysis.part, analysis.features("genetics")
    weights, folds, tuning, path, screening = (read(analysis, name) for name in FIT_TABLES)
    section.add_notes(load_notes(part.notes))
    means = folds.groupby("trait", sort=False)["test_r"].mean()
    section.findings += [
        words.fit(_of(weights, name), _of(folds, name), name)
        for _, name in _strongest(analysis, means)
    ]
    section.warnings += words.unconverged(pd.concat([folds, path]), "tuning or the final path")
    section.warnings += words.path_too_short(analysis, path)

    caption = "Prediction of each trait, beyond the covariates, in people the model never saw."
    if folds["train_r"].fillna(0).any():
        section.add_figure(part, "held_out", figures.held_out_figure(folds), caption)
    words.tell_prediction(analysis, section, weights, folds)
    for number, name in _strongest(analysis, means):
        own, caption = (
            _of(weights, name).set_index("feature")["weight"],
            f"{name}: the final model.",
        )
        add_genome(section, part, f"weights_{number + 1}", features, own, "Weight", caption)
        figure = figures.tuning_figure(_of(tuning, name), _of(path, name))
        caption = f"{name}: tuning on the inner folds. The red line is the chosen penalty."
        section.add_figure(part, f"tuning_{number + 1}", figure, caption)
    if screening["rule"].nunique() > 1:
        caption = f"{screening['trait'].iloc[0]}: what each screening rule leaves to the solver."
        section.add_figure(part, "screening", figures.screening_figure(screening), caption)
    section.tables |= {"weights.tsv": "Weights of the final models", "folds.tsv": "Outer folds"}


def _add_stability(analysis: Regression, section: Section) -> None:
    part, own, features = analysis.part, analysis.spec.stability, analysis.features("genetics")
    assert own is not None
    selection, genes, clumps, bounds = (read(analysis, name) for name in STABILITY_TABLES)
    votes = read_votes(analysis)
    words.tell_stability(section, selection)
    section.warnings += words.unconverged(bounds, "stability selection")
    for number, name in _strongest(
        analysis, selection.groupby("trait", sort=False)["frequency"].max()
    ):
        ranked = _of(selection, name)
        section.findings.append(words.stability(ranked, _of(clumps, name), _of(bounds, name), name))
        frequency = ranked.set_index("feature")["frequency"]
        caption = f"{name}: the share of half-samples that selected each feature."
        file, label = f"selection_{number + 1}", "Selection frequency"
        add_genome(section, part, file, features, frequency, label, caption, own.threshold)

        top = ranked.head(_MOST_PATHS_DRAWN)
        rows = np.flatnonzero(features["feature"].isin(top["feature"]))
        index = pd.Series(rows, features["feature"].iloc[rows])[top["feature"]]
        mine = votes.trait == number
        entries = [votes.entry[mine & (votes.feature == j)] for j in index]
        named = dict(zip(label_features(top), entries, strict=True))
        ratios = analysis.spec.ratios[analysis.spec.ratios >= votes.entry[mine].min()]
        figure = figures.stability_figure(named, ratios, own.subsamples, own.threshold)
        caption = f"{name}: how the top features' frequencies grow as the penalty falls."
        section.add_figure(part, f"stability_{number + 1}", figure, caption)
    section.tables |= {"selection.tsv": "Top features", "clump_selection.tsv": "Top LD clumps"}
    if len(genes):
        section.tables["gene_selection.tsv"] = "Top genes"
    section.tables["error_bounds.tsv"] = "Stable features and the bound on false positives"


def _add_tests(analysis: Regression, section: Section) -> None:
    part, features = analysis.part, analysis.features("genetics")
    tests, inflation = (read(analysis, name) for name in TEST_TABLES)
    tests["p"] = tests["p"].astype(float).clip(lower=1e-300)
    histograms = analysis.gather("tests")["histogram"]
    section.findings.append(words.tests(tests, inflation))
    words.tell_tests(section, inflation)
    section.warnings += words.inflated(inflation)
    if untestable := inflation["untestable"].sum():
        section.remarks.append(
            f"{untestable:,} pairs of a feature and a trait have no test: the feature is constant, "
            "follows from the covariates, or separates the classes."
        )
    if (most := largest_p_kept(analysis)) < 1:
        section.remarks.append(f"associations.tsv holds the tests with p at most {most:.2g}.")
    line = -np.log10(inflation["threshold"].iloc[0])
    for number, name in _strongest(analysis, -tests.groupby("trait", sort=False)["p"].min()):
        p = _of(tests, name).set_index("feature")["p"]
        caption = f"{name}: Manhattan plot. Features above the line are significant."
        file = f"manhattan_{number + 1}"
        add_genome(section, part, file, features, -np.log10(p), EVIDENCE, caption, line)
        if len(features) < FEWEST_FOR_QQ:
            continue
        caption = f"{name}: QQ plot; genomic inflation {inflation['lambda_gc'].iloc[number]:.2f}."
        figure = figures.qq_figure(p.to_numpy(), histograms[number])
        section.add_figure(part, f"qq_{number + 1}", figure, caption)
    section.tables |= {"associations.tsv": "Strongest associations", "inflation.tsv": "Each trait"}
