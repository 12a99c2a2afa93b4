"""The report's section on the cohort: who is analysed, their covariates, and confounding."""

import numpy as np
import pandas as pd
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from genvox.cohort.cohort import People
from genvox.cohort.confounders import check_cohort
from genvox.cohort.population import population_of
from genvox.cohort.spec import CohortSpec
from genvox.core.notes import collect
from genvox.io.job_notes import load_notes
from genvox.io.layout import SIDES, Layout
from genvox.io.tables.table import write_tsv
from genvox.population.model import Population
from genvox.report.section import Section
from genvox.report.style import BLUE, new_figure, shorten
from genvox.report.words import count, listing

_MOST_VARIABLES = 12


def cohort_section(layout: Layout) -> None:
    part, people = layout.cohort, People.load(layout.cohort_arrays)
    section = Section(
        "Cohort", methods=_methods(part.spec(CohortSpec), people, population_of(layout, people))
    )
    section.remarks.append(f"{len(people):,} people are in every input and are analysed.")
    section.size = f"{len(people):,} people"
    section.add_notes(load_notes(part.notes))

    variables = pd.read_parquet(layout.cohort_variables)
    variables = variables.loc[:, variables.nunique() > 1]
    if variables.shape[1]:
        figure = _variables_figure(variables.iloc[:, :_MOST_VARIABLES])
        section.add_figure(part, "covariates", figure, "The analysed people, by each variable.")

    with collect() as notes:
        tests = check_cohort(layout)
    section.add_notes(notes)
    write_tsv(tests, layout.confounders)
    if len(tests):
        caption = (
            "How much of each side's leading principal components an external variable explains. "
            "One that is dark on both sides, as analysed, can fake an association."
        )
        section.add_figure(part, "confounders", _confounder_figure(tests), caption)
    section.save(part)


def _methods(spec: CohortSpec, people: People, population: Population) -> str:
    own, folds = spec.covariates, spec.folds
    names = list(own.columns or [])
    if own.path and own.columns is None:
        names.append("the columns of the covariate table")
    if components := population.n_components if own.ancestry_pcs is None else own.ancestry_pcs:
        names.append(count(components, "ancestry component"))
    scope = "the whole cohort" if people.adjust_once else "training people only"
    adjusted = f"adjusted for {listing(names, 20)}, fitted on {scope}, and " if names else ""
    stratified = f", stratified by {listing(folds.stratify)}" if folds.stratify else ""
    steps = ["harmonised over sites by ComBat (Johnson et al., 2007)"] * bool(len(people.sites))
    steps += ["rank-normalised"] * people.ranks
    prepared = f"The imaging features were {listing(steps)}. " if steps else ""
    found = ""
    if people.relationship:
        found = " Relatives were found from the genotypes, beside ancestry (Conomos et al., 2016)."
    together = ", with relatives kept together" * bool(people.family.max() + 1 < len(people))
    if people.is_cut:
        together = ", with the pedigree cut at its weakest links"
    shared = f" Analyses with folds shared {folds.outer} outer and {folds.inner} inner ones"
    shared += f"{stratified}{together}."
    return (
        f"{prepared}The features of {len(people):,} people were mean-imputed, {adjusted}z-scored."
        f"{found}{'' if people.why_no_folds else shared}"
    )


def _variables_figure(variables: pd.DataFrame) -> Figure:
    columns = min(4, variables.shape[1])
    rows = -(-variables.shape[1] // columns)
    figure = new_figure(1.9 * rows, width=max(4, 2.25 * columns))
    for number, (name, column) in enumerate(variables.items(), 1):
        axes = figure.add_subplot(rows, columns, number, title=shorten(name))
        if column.dtype == "category":
            counts = column.value_counts().head(8)[::-1]
            axes.barh(range(len(counts)), counts, color=BLUE)
            axes.set_yticks(range(len(counts)), [shorten(level, 12) for level in counts.index])
            axes.set_xlabel("People")
        else:
            axes.hist(column.dropna(), bins=20, color=BLUE)
            axes.set_ylabel("People")
    return figure


def _confounder_figure(tests: pd.DataFrame) -> Figure:
    shown = tests.groupby("variable", sort=False)["share"].max().nlargest(_MOST_VARIABLES).index
    stages = [table[table["variable"].isin(shown)] for _, table in tests.groupby("adjusted")]
    stages = [table for table in stages if len(table)]
    heights = [1.5 + table["variable"].nunique() for table in stages]
    figure = new_figure(max(0.6 * len(stages) + 0.22 * sum(heights) + 0.3, 1.7))
    panels = figure.subplots(len(stages), 2, sharey="row", squeeze=False, height_ratios=heights)
    for row, table in zip(panels, stages, strict=True):
        stage = "after covariate regression" if table["adjusted"].iloc[0] else "unadjusted"
        for axes, side in zip(row, SIDES, strict=True):
            share = table[table["side"] == side].pivot(
                index="variable", columns="pc", values="share"
            )
            image = axes.imshow(share, cmap="Blues", norm=PowerNorm(0.5, 0, 1), aspect="auto")
            ticks = np.arange(0, share.shape[1], 1 + share.shape[1] // 12)
            axes.set_xticks(ticks, ticks + 1)
            axes.set_yticks(range(len(share)), [shorten(name) for name in share.index])
            axes.set(title=f"{side.capitalize()}, {stage}", xlabel="Principal component")
    figure.colorbar(image, ax=panels, label="Share of variance", ticks=[0, 0.1, 0.5, 1])
    return figure
