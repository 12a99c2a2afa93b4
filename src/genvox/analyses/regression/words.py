"""What a regression found, what may be wrong with it, and how it was done, in sentences."""

import pandas as pd

from genvox.analyses.regression.jobs import Regression
from genvox.analyses.regression.stability import features_allowed
from genvox.report.section import Section
from genvox.report.weights import label_features
from genvox.report.words import TRY_A_SCAN, count, listing, to_replicate

_INFLATED = 1.2
_GENOME_WIDE = 5000
"""With fewer tests, a single true locus can move the median."""


def fit(weights: pd.DataFrame, folds: pd.DataFrame, trait: str) -> str:
    if weights.empty:
        return f"{trait}: no genetic feature improves on the covariates in cross-validation."
    r = folds["test_r"]
    return (
        f"{trait}: the final model has {count(len(weights), 'feature')}, led by "
        f"{listing(label_features(weights.head(3)))}. In held-out people the prediction "
        f"correlates {r.mean():.2f} with the trait (folds: {r.min():.2f} to {r.max():.2f})."
    )


def stability(ranked: pd.DataFrame, clumps: pd.DataFrame, bounds: pd.DataFrame, trait: str) -> str:
    own, stable = bounds.iloc[0], ranked[ranked["stable"]]
    often = f"in at least {own['threshold']:.0%} of half-samples"
    if len(stable):
        text = (
            f"{trait}: {count(len(stable), 'feature')} came up {often}, led by "
            f"{listing(label_features(stable.head(3)))}; the expected number of false positives "
            f"is at most {own['false_positive_bound']:.2g}."
        )
    else:
        best = f"{label_features(ranked.head(1))[0]}, at {ranked['frequency'].iloc[0]:.0%}"
        text = f"{trait}: no single feature came up {often}; the best is {best}."
    if len(pooled := clumps[clumps["stable"]]):
        leads = listing(label_features(pooled), 3)
        text += (
            f" With the votes of features in LD pooled, {count(len(pooled), 'clump')} did: {leads}."
        )
    return text


def tests(found: pd.DataFrame, inflation: pd.DataFrame) -> str:
    text = (
        f"{inflation['significant'].sum():,} of {count(inflation['tests'].sum(), 'test')} have p "
        f"at most {inflation['threshold'].iloc[0]:.2g}."
    )
    if found.empty:
        return text
    best, name = found.iloc[0], label_features(found.head(1))[0]
    return f"{text} The strongest is {name} with {best['trait']} (p = {best['p']:.2g})."


def tell_stability(section: Section, selection: pd.DataFrame) -> None:
    if stable := selection.loc[selection["stable"], "feature"].nunique():
        traits = listing(selection.loc[selection["stable"], "trait"], 2)
        section.found = True
        section.headline = (
            f"Stability selection links {count(stable, 'genetic feature')} to {traits}."
        )
        section.certainty.append(
            "Stable features come up in most halves of the cohort. The bound on false ones assumes "
            "that all features without an effect are equally likely to be chosen."
        )


def tell_prediction(
    analysis: Regression, section: Section, weights: pd.DataFrame, folds: pd.DataFrame
) -> None:
    """A trait counts as predicted if it is so in every outer fold."""
    least = folds["test_r"].fillna(0).groupby(folds["trait"], sort=False).min()
    traits = least[(least > 0) & least.index.isin(weights["trait"])].sort_values(ascending=False)
    if not section.found:
        section.found = len(traits) > 0
        what = listing(traits.index, 2) if len(traits) else "no trait"
        section.headline = f"The genotypes predict {what} in every held-out fold."
    section.certainty.append(
        "The correlations come from people whom the model never saw. They are not a test: among "
        "many traits, a small one can be chance."
    )
    model = analysis.part.results / "model.json"
    section.next_steps.append(to_replicate(model) if section.found else TRY_A_SCAN)


def tell_tests(section: Section, inflation: pd.DataFrame) -> None:
    section.found = bool(number := int(inflation["significant"].sum()))
    subject = count(number, "pair") if number else "No pair"
    section.headline = (
        f"{subject} of a genetic feature and a trait {'are' if number > 1 else 'is'} significant."
    )
    expected = inflation["tests"].sum() * inflation["threshold"].iloc[0]
    section.certainty = [f"By chance alone, {expected:.2g} of the tests would pass on average."]
    section.next_steps = [
        "Neighbouring variants share a signal. A genome scan (`method: scan`) groups them in loci."
        if number
        else TRY_A_SCAN
    ]


def unconverged(table: pd.DataFrame, stage: str) -> list[str]:
    traits = table["trait"][~table["converged"].astype(bool)]
    text = f"Some fits in {stage} did not converge for {listing(traits)}. Raise `max_iter`."
    return [text] if len(traits) else []


def path_too_short(analysis: Regression, path: pd.DataFrame) -> list[str]:
    last = path.groupby("trait", sort=False).tail(1)
    traits = last["trait"][last["chosen"] & (last["ratio"] < 1)]
    key = "Lower `min_ratio`" + (" or raise `max_features`" * bool(analysis.spec.max_features))
    text = f"The weakest penalty tried was the best for {listing(traits)}. {key}."
    return [text] if len(traits) else []


def inflated(inflation: pd.DataFrame) -> list[str]:
    high = inflation[(inflation["lambda_gc"] > _INFLATED) & (inflation["tests"] >= _GENOME_WIDE)]
    text = (
        f"Genomic inflation exceeds {_INFLATED} for {listing(high['trait'])}. Ancestry or "
        "relatedness may be confounding the tests, or the trait is polygenic. Compare with a scan."
    )
    return [text] if len(high) else []


def methods(analysis: Regression) -> str:
    spec = analysis.spec
    traits = count(analysis.n_traits, "trait")
    p = analysis.data.matrix.n_features
    if spec.method == "univariate":
        kind = (
            "linear regression and a t test"
            if spec.loss == "squared"
            else "logistic regression and a Wald test"
        )
        level = spec.significance
        rule = f"p at most {level:g}" if level else "Bonferroni's correction at 0.05 over all tests"
        return (
            f"Each of {p:,} genetic features was tested against {traits} by {kind}, with the "
            f"covariates and without people who lacked either value. Significance was by {rule}."
        )
    shares = listing((f"{cell['l1_ratio']:g}" for cell in spec.cells if cell), 10)
    choice = (
        "strongest within one standard error of the least"
        if spec.choose == "one_se"
        else "one with the least"
    )
    text = (
        f"For {traits}, {spec.row.title} (Wang et al., 2016) was fitted on {p:,} standardised "
        f"genetic features, with the {spec.loss} loss and unpenalised covariates, to a relative "
        f"duality gap of {spec.tol:g}. Of {spec.n_lambdas} penalties from 1 to "
        f"{spec.min_ratio:g} of the largest useful one"
        f"{f' and L1 shares of {shares}' if shares else ''}, the {choice} deviance in "
        "the inner folds was chosen, and the procedure was judged on the outer folds."
    )
    if own := spec.stability:
        most = features_allowed(own, p)
        text += (
            f" Stability selection (Meinshausen and Buhlmann, 2010) used {own.subsamples} "
            "half-samples in complementary pairs, keeping families whole"
            f"{f' and ending each path at {most:,} features' if most else ''}; features selected "
            f"in {own.threshold:.0%} of them count as stable."
        )
    return text
