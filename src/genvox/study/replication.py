"""Scoring a cohort with a saved model, and testing whether its association replicates."""

from dataclasses import replace

import numpy as np
import pandas as pd

from genvox.analyses.common.tables import score_table
from genvox.analyses.regression.jobs import Regression
from genvox.analyses.regression.replication import accuracy
from genvox.analyses.regression.spec import RegressionSpec
from genvox.analyses.regression.traits import known_traits
from genvox.analyses.scan.replication import LEVEL, replicate
from genvox.cohort.cohort import Cohort
from genvox.cohort.population import population_of
from genvox.core.design import paired_correlations
from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import block_slices
from genvox.core.notes import note, warn
from genvox.genetics.alleles import USABLE
from genvox.genetics.build import build_of
from genvox.genetics.genotypes import load_genotypes
from genvox.genetics.lookup import Lookup
from genvox.genetics.sex import SEX_LINKED
from genvox.genetics.spec import GeneticsSpec
from genvox.io.atomic import write_json
from genvox.io.genotypes.source import VARIANT_COLUMNS
from genvox.io.layout import Layout, Part
from genvox.io.saved_model import SavedModel
from genvox.io.tables.table import write_tsv
from genvox.stats.adjust import CovariateBasis, residualise
from genvox.stats.incomplete import standard_residuals
from genvox.study.columns import describe_tables
from genvox.study.spec import StudySpec

_PERMUTATIONS = 9999
_ENOUGH, _MOST_LINES = 0.9, 20
_REASONS = {
    "ambiguous": "Neither IDs nor allele frequencies settle the strand or identity of some.",
    "duplicated": "Some stand in several records whose calls differ: keep one of each.",
    "uncalled": "Some are listed, but have no calls for most people.",
    "monomorphic": "Some do not vary here.",
    "failed_filter": "Some failed the file's own FILTER.",
    "multiallelic": "Some records are multiallelic: split them, as by `bcftools norm -m-`.",
    "other_alleles": "Some are another variant here, by their alleles or their ID.",
    "absent": "Some are absent: check that IDs and genome build are those of the first study.",
}


def apply_model(model: SavedModel, study: StudySpec) -> Part:
    """Write replication.tsv, variants.tsv and scores.tsv for a study whose cohort is built."""
    if model.genetics.empty or (model.imaging.empty and model.kind != "regression"):
        lacks = "selected no locus" if model.kind == "scan" else "has no weights"
        raise InputError(f"The model '{model.name}' {lacks}, so there is nothing to apply.")
    layout = Layout(study.output)
    cohort, part = Cohort.open(layout), layout.part(folder := f"applied/{model.name}")
    build = build_of(layout)
    if not (by_place := None in (build, model.build) or build == model.build):
        warn(
            f"The model is on {model.build} and this cohort on {build}, so variants are matched by "
            "their IDs alone."
        )
    components = np.unique(model.genetics["component"])
    if model.kind == "cca":
        components = 1 + np.arange(components.max())
    genetic, variants = _genetic_scores(model, layout, cohort.people.samples, components, by_place)
    test = {"cca": _test_components, "regression": _test_traits, "scan": _test_loci}[model.kind]
    result, imaging = test(model, study, cohort, genetic, components)
    basis, scores = CovariateBasis(cohort.people.covariates).vectors, np.array([genetic, imaging])
    table = score_table(cohort.people.samples, score=residualise(scores.mT, basis).mT)
    table["component"] = components[table["component"] - 1]
    if model.kind == "regression":
        table = table.drop(columns="imaging_score")
    write_tsv(variants, part.results / "variants.tsv")
    write_tsv(table, part.results / "scores.tsv")
    write_tsv(result, part.results / "replication.tsv")
    described = describe_tables(study, layout.root, [folder])
    write_json(described, part.results / layout.columns.name)
    return part


def _test_components(
    model: SavedModel, study: StudySpec, cohort: Cohort, genetic: Array, components: Indices
) -> tuple[pd.DataFrame, Array]:
    people, (usable, values) = cohort.people, _imaging_terms(model, study, cohort, model.ranks)
    basis = CovariateBasis(people.covariates).vectors
    scores = np.array([genetic, _scores(usable, values, components)])
    scores = residualise(scores.mT, basis).mT
    shuffles = people.permutations([study.seed])
    p = [shuffles.test_scores(pair, _PERMUTATIONS) for pair in np.moveaxis(scores, 2, 0)]
    r = paired_correlations(*scores)
    result = pd.DataFrame({"component": components, "people": len(people), "r": r, "p": p})
    for row in result.itertuples():
        note(
            f"Component {row.component}: r = {row.r:.3f} in {row.people:,} people, p = {row.p:.2g}."
        )
    return result, scores[1]


def _test_traits(
    model: SavedModel, study: StudySpec, cohort: Cohort, genetic: Array, components: Indices
) -> tuple[pd.DataFrame, Array]:
    """Further phenotypes come from this study's regression of the same name, or else its first."""
    names = sorted(study.analyses_of("regression"), key=lambda name: name != model.name)
    own = [RegressionSpec.of(study.part_settings(f"analyses/{name}")) for name in names]
    settings = {"method": "lasso", "stability": None, "phenotypes": None} | model.about
    tables = next(filter(None, (each.phenotypes for each in own)), None)
    spec = replace(RegressionSpec.of(settings), phenotypes=tables)
    analysis = Regression(Layout(study.output), model.name, spec)
    analysis.cohort = replace(cohort, people=replace(cohort.people, ranks=model.ranks))
    traits, rows = known_traits(analysis), []
    wanted = [model.traits[component - 1] for component in components]
    if lacking := [name for name in wanted if name not in traits]:
        text = (
            f"This cohort lacks the trait {examples(lacking)}. Use the first study's names, and "
            "give any further table as the `phenotypes` of a regression in this study."
        )
        if len(lacking) == len(wanted):
            raise InputError(text)
        warn(text)
    for component, name, score in zip(components, wanted, genetic.T, strict=True):
        if name in traits:
            found = accuracy(
                score, traits[name], cohort.people, spec.loss == "logistic", study.seed
            )
            rows.append({"component": component, "trait": name, **found})
            if len(rows) <= _MOST_LINES:
                note("{}: r = {r:.3f} in {people:,} people, p = {p:.2g}.".format(name, **found))
    return pd.DataFrame(rows), genetic


def _test_loci(
    model: SavedModel, study: StudySpec, cohort: Cohort, genetic: Array, components: Indices
) -> tuple[pd.DataFrame, Array]:
    population, robust = population_of(Layout(study.output), cohort.people), model.about["robust"]
    population.warn_if_blind(None)
    usable, values = _imaging_terms(model, study, cohort, model.ranks and not robust)
    scores = standard_residuals(values, population.space.covariates, robust)[0]
    imaging = _scores(usable, scores, components)
    tests = replicate(genetic.T, imaging.T, population, robust).set_index(components)
    result = pd.DataFrame(model.about["loci"]).join(tests, on="locus")
    tested = result["p"].count()
    note(
        f"{result['replicated'].sum():,} of {tested:,} loci replicate at a one-sided p of {LEVEL}, "
        f"where chance would give {LEVEL * tested:.2g}. At a false discovery rate of {LEVEL}, "
        f"{(result['q'] <= LEVEL).sum():,} do."
    )
    if untested := len(result) - tested:
        note(f"{untested:,} more could not be tested: this cohort lacks their variant or measures.")
    return result, imaging


def _genetic_scores(
    model: SavedModel, layout: Layout, samples: Array, components: Indices, by_place: bool
) -> tuple[Array, pd.DataFrame]:
    """Variants come from the genotype files: this cohort's QC may have pruned the model's."""
    spec, wanted = layout.genetics.spec(GeneticsSpec), _wanted(model)
    with load_genotypes(spec, layout.genetics.work, split=True) as genotypes:
        lookup = Lookup(genotypes, pd.Index(genotypes.people["sample"]).get_indexer(samples))
        found = lookup.find(wanted, by_place)
        found = wanted[VARIANT_COLUMNS].join(found)[: len(wanted) - len(model.strand_markers)]
        if "haploid" in model.genetics:  # as in the first study, which may end PAR elsewhere
            found = found.drop(columns="haploid")
        terms = model.genetics.merge(found, on=VARIANT_COLUMNS)
        tally = found["match"].value_counts()
        note(f"Variants: {', '.join(f'{count:,} {match}' for match, count in tally.items())}.")
        reasons = " ".join(text for match, text in _REASONS.items() if match in tally)
        usable = _covered(terms, terms["match"].isin(USABLE), "variant", reasons)
        coding = _coding(model, spec, usable)
        scores = np.zeros((len(samples), len(components)))
        for run in block_slices(len(usable), len(samples)):
            some = usable.iloc[run]
            scores += _scores(some, lookup.counts(some, coding), components)
    return scores, found[[*VARIANT_COLUMNS, "match"]]


def _wanted(model: SavedModel) -> pd.DataFrame:
    """Each variant of the model once, with its frequency, and then the strand markers."""
    variants = model.genetics.drop_duplicates(VARIANT_COLUMNS)
    if "frequency" not in variants:  # the mean tells it, but for a scan's 0 and a male's coding
        mean = variants["mean"]
        told = mean.between(0, 2, "neither") & ~variants["chrom"].isin(SEX_LINKED)
        variants = variants.assign(frequency=mean.where(told) / 2)
    if model.strand_markers.empty:
        return variants.reset_index(drop=True)
    markers = model.strand_markers.assign(file_id=model.strand_markers["variant"], ref_known=False)
    return pd.concat(
        [variants, markers[variants.columns.intersection(markers.columns)]], ignore_index=True
    )


def _coding(model: SavedModel, spec: GeneticsSpec, terms: pd.DataFrame) -> str:
    """How a male's allele counts: as in the model, whatever this study does."""
    own = "males_0_2" if spec.sex_chromosomes == "drop" else spec.sex_chromosomes
    if not (count := terms.loc[terms["haploid"], "variant"].nunique()):
        return own
    if model.sex_chromosomes is None:
        warn(
            f"The model has {count:,} variants on X or Y, and does not record its coding of males. "
            f"They are coded as `{own}`. Set `genetics.sex_chromosomes` as in the first study."
        )
    elif model.sex_chromosomes != own:
        note(f"Males' X and Y are coded as in the model, by `{model.sex_chromosomes}`.")
    return model.sex_chromosomes or own


def _imaging_terms(
    model: SavedModel, study: StudySpec, cohort: Cohort, ranks: bool
) -> tuple[pd.DataFrame, Array]:
    """The usable terms and their values. Those are ranked or not as the model's were."""
    if cohort.people.ranks and not ranks and model.kind == "cca":
        note("The model was fitted to values that were not rank-normalised, and so these are not.")
    names = pd.Index(Layout(study.output).imaging.store.features()["feature"])
    terms = model.imaging.assign(row=names.get_indexer(model.imaging["feature"]))
    usable = _covered(terms, terms["row"] >= 0, "feature")
    rows, place = np.unique(usable["row"], return_inverse=True)
    return usable, cohort.prepared("imaging", ranks=ranks).read(rows)[place]


def _covered(terms: pd.DataFrame, found: pd.Series, kind: str, reasons: str = "") -> pd.DataFrame:
    """The terms that this cohort has. The others count as their mean, as missing calls do."""
    lacking = terms.loc[~found, kind].unique()
    if not found.any():
        advice = reasons or "Check that names, atlas and genome build are those of the first study."
        raise InputError(
            f"This cohort has no {kind} of the model that can be used ({examples(lacking)}). "
            f"{advice}"
        )
    share = (found * terms.get("call_rate", 1)).mean()
    if len(lacking):
        (note if share >= _ENOUGH else warn)(
            f"{len(lacking):,} {kind}s of the model cannot be used here ({examples(lacking)}); "
            f"{share:.0%} of the model can. {reasons}".strip()
        )
    elif share < _ENOUGH:
        warn(f"So many calls are missing that only {share:.0%} of the model can be used.")
    return terms[found]


def _scores(terms: pd.DataFrame, values: Array, components: Indices) -> Array:
    """People by components, from terms by people. A missing value takes this cohort's mean."""
    missing = np.isnan(values)
    own_mean = np.nansum(values, axis=1) / np.maximum((~missing).sum(axis=1), 1)
    centred = np.where(missing, own_mean[:, None], values) - terms[["mean"]].to_numpy()
    in_component = terms[["component"]].to_numpy() == components
    return centred.T @ (terms[["coefficient"]].to_numpy() * in_component)
