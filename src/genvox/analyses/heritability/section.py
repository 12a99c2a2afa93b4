"""The report's section for a heritability analysis."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.cluster.hierarchy import leaves_list, linkage

from genvox.analyses.common.section import start_section
from genvox.analyses.common.tables import read
from genvox.analyses.heritability.jobs import HeritabilityAnalysis
from genvox.analyses.heritability.model import IMPRECISE
from genvox.analyses.heritability.spec import TABLES
from genvox.imaging.maps import Brain
from genvox.report.section import Section
from genvox.report.style import BLUE, DIVERGING, GREY, ORANGE, new_figure, shorten
from genvox.report.tables import MOST_ROWS
from genvox.report.words import count, listing, rate_of_errors

_MOST_NAMED, _LEVEL, _Z = 30, 0.05, 1.96
_USEFUL_SE = 0.25
"""A genetic correlation with a larger standard error could be almost anything."""


def heritability_section(analysis: HeritabilityAnalysis) -> None:
    part, section = analysis.part, start_section(analysis)
    table, means, pairs = (read(analysis, name) for name in TABLES)
    known, mean = table.dropna(subset="h2"), means.iloc[0]
    ranked = known.sort_values("p", kind="stable")
    _tell(section, ranked, mean, analysis.spec.q)
    section.methods = _methods(known, mean, len(pairs) > 0)

    brain, values = Brain(analysis.layout), known.set_index("feature")["h2"]
    brain.write(values, part.figures / "heritability")
    if drawing := brain.draw(values, "Heritability"):
        caption = f"Each measure's heritability, {drawing.where}. The typical standard error is "
        section.add_figure(part, "brain", drawing.figure, f"{caption}{known['se'].median():.2f}.")
    else:
        section.remarks.append(brain.why_not())
    which = "Each measure" if len(known) <= _MOST_NAMED else f"The {_MOST_NAMED} clearest measures"
    caption = f"{which}, with 95% intervals. Blue ones are selected as heritable."
    caption += " Right: all estimates, and their mean." * (len(known) > _MOST_NAMED)
    section.add_figure(part, "estimates", _estimates_figure(ranked, mean), caption)
    if (figure := _correlations_figure(ranked, pairs)) is not None:
        caption = (
            "Genetic correlations among the most clearly heritable measures. Grey ones are "
            f"unknown, or have a standard error above {_USEFUL_SE}."
        )
        section.add_figure(part, "correlations", figure, caption)
    section.tables = {
        "mean.tsv": "The mean over measures",
        "heritability.tsv": "Each measure",
        "correlations.tsv": "Genetic correlations",
    }
    section.rows = {
        "heritability.tsv": table["p"].sort_values(kind="stable").index[:MOST_ROWS].tolist(),
        "correlations.tsv": pairs["se"].sort_values(kind="stable").index[:MOST_ROWS].tolist(),
    }
    section.save(part)


def _interval(value: float, se: float) -> str:
    return f"{value:.0%} (95% interval {value - _Z * se:.0%} to {value + _Z * se:.0%})"


def _tell(section: Section, ranked: pd.DataFrame, mean: pd.Series, q: float) -> None:
    selected, m, se = ranked[ranked["selected"]], len(ranked), ranked["se"].median()
    section.found = bool(mean["p"] <= _LEVEL or len(selected))
    subject = "The brain measure is" if m == 1 else "The brain measures are"
    if mean["p"] <= _LEVEL:
        section.headline = f"{subject} heritable."
    elif len(selected):
        section.headline = "Some of the brain measures are heritable."
    elif mean["se"] > IMPRECISE:
        section.headline = "This cohort is too small to tell how heritable the brain is."
    else:
        section.headline = f"{subject} not clearly heritable."
    what = "its variance" if m == 1 else f"the variance, on average over {count(m, 'measure')}"
    section.findings = [f"The genotypes explain {_interval(mean['h2'], mean['se'])} of {what}."]
    if "home" in mean and mean["home_se"] > IMPRECISE:
        section.findings.append("The families are too few to tell what they share beside genes.")
    elif "home" in mean:
        share = _interval(mean["home"], mean["home_se"])
        section.findings.append(f"What families share beside their genes explains {share}.")
    if m > 1 and len(selected):
        section.findings.append(
            f"{len(selected):,} of the measures {'is' if len(selected) == 1 else 'are'} heritable "
            f"alone, most clearly {listing(selected['feature'].head(3))}."
        )
        section.certainty.append(rate_of_errors(q))
    elif m > 1:
        section.findings.append("No single measure is clearly heritable alone.")
    section.certainty.append(
        f"A single measure's estimate typically has a standard error of {se:.2f}."
    )
    section.next_steps = [
        "Among strangers, the estimate counts only what the typed variants tag, and is lower than "
        "that of twin studies. Compare it with studies of the same design."
    ]


def _methods(known: pd.DataFrame, mean: pd.Series, paired: bool) -> str:
    ranked = int(known["ranked"].sum())
    return (
        f"The heritability of {count(len(known), 'brain measure')} was estimated by restricted "
        f"maximum likelihood, with the relationship matrix of {int(mean['variants']):,} z-scored "
        "variants (Yang et al., 2010), beside the covariates and "
        f"{count(int(mean['ancestry_components']), 'ancestry component')}."
        + " A second variance component was common to the members of each family."
        * ("home" in mean)
        + f" {'All' if ranked == len(known) else ranked} of the measures were rank-normalised."
        * bool(ranked)
        + " Estimates were not constrained to lie between 0 and 1."
        + " Genetic correlations were estimated by MINQUE (Rao, 1971)." * paired
    )


def _estimates_figure(ranked: pd.DataFrame, mean: pd.Series) -> Figure:
    top, many = ranked.head(_MOST_NAMED).sort_values("h2"), len(ranked) > _MOST_NAMED
    figure = new_figure(1.0 + 0.18 * max(len(top), 4), width=9 if many else 6)
    axes, *others = figure.subplots(1, 1 + many, squeeze=False)[0]
    y, colours = np.arange(len(top)), np.where(top["selected"], BLUE, GREY)
    axes.hlines(y, top["h2"] - _Z * top["se"], top["h2"] + _Z * top["se"], colours, linewidth=1)
    axes.scatter(top["h2"], y, c=colours, s=16, zorder=3)
    axes.set_yticks(y, [shorten(name) for name in top["feature"]], fontsize=8)
    axes.set(xlabel="Heritability", ylim=(-0.7, len(top) - 0.3))
    for bound in (0, 1):
        axes.axvline(bound, color=GREY, linewidth=0.6)
    for histogram in others:
        histogram.hist(ranked["h2"], bins=30, color=GREY)
        histogram.axvline(mean["h2"], color=ORANGE)
        histogram.set(xlabel="Heritability", ylabel="Measures")
    return figure


def _correlations_figure(ranked: pd.DataFrame, pairs: pd.DataFrame) -> Figure | None:
    names = ranked.loc[ranked["selected"], "feature"].head(_MOST_NAMED)
    own = pairs[pairs["feature_a"].isin(names) & pairs["feature_b"].isin(names)]
    if (own := own[own["se"] <= _USEFUL_SE]).empty:
        return None
    square = own.pivot(index="feature_a", columns="feature_b", values="rg")
    square = square.reindex(index=names, columns=names).to_numpy()
    square = np.fmax(square, square.T)
    np.fill_diagonal(square, 1)
    order = leaves_list(linkage(np.nan_to_num(square), "average"))
    side = 2.6 + 0.14 * len(names)
    figure = new_figure(side, width=side + 1)
    axes = figure.subplots()
    image = axes.imshow(square[np.ix_(order, order)], cmap=DIVERGING, vmin=-1, vmax=1)
    labels = [shorten(name, 22) for name in names.iloc[order]]
    axes.set_xticks(range(len(names)), labels, rotation=90, fontsize=8)
    axes.set_yticks(range(len(names)), labels, fontsize=8)
    axes.set_facecolor(GREY)
    figure.colorbar(image, ax=axes, label="Genetic correlation", shrink=0.7)
    return figure
