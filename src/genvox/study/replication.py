"""Scoring a cohort with a saved model, and testing whether its association replicates."""

import numpy as np
import pandas as pd

from genvox.analyses.common.tables import score_table
from genvox.cohort.cohort import Cohort
from genvox.core.design import paired_correlations
from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import block_slices
from genvox.core.notes import note, warn
from genvox.genetics.alleles import USABLE, match_variants
from genvox.genetics.features import CodedGenotypes
from genvox.genetics.genotypes import load_genotypes
from genvox.genetics.spec import GeneticsSpec
from genvox.io.genotypes.source import VARIANT_COLUMNS
from genvox.io.layout import Layout, Part
from genvox.io.saved_model import SavedModel
from genvox.io.tables.table import write_tsv
from genvox.stats.adjust import CovariateBasis

_PERMUTATIONS = 9999
_ENOUGH = 0.9


def apply_model(model: SavedModel, layout: Layout) -> Part:
    """Write scores.tsv, variants.tsv and replication.tsv for a study whose cohort is built."""
    if model.genetics.empty or model.imaging.empty:
        raise InputError(f"The model '{model.name}' has no weights, so there is nothing to apply.")
    cohort, part = Cohort.open(layout), layout.part(f"applied/{model.name}")
    people = cohort.people
    components = 1 + np.arange(model.genetics["component"].max())
    genetic, variants = _genetic_scores(model.genetics, layout, people.samples, components)
    scores = np.array([genetic, _imaging_scores(model, layout, cohort, components)])
    basis = CovariateBasis(people.covariates).vectors
    scores -= basis @ (basis.T @ scores)

    shuffles = people.permutations([layout.genetics.spec(GeneticsSpec).seed])
    p = [shuffles.test_scores(pair, _PERMUTATIONS) for pair in np.moveaxis(scores, 2, 0)]
    r = paired_correlations(*scores)
    result = pd.DataFrame({"component": components, "people": len(people), "r": r, "p": p})
    write_tsv(variants, part.results / "variants.tsv")
    write_tsv(score_table(people.samples, score=scores), part.results / "scores.tsv")
    write_tsv(result, part.results / "replication.tsv")
    for row in result.itertuples():
        note(
            f"Component {row.component}: r = {row.r:.3f} in {row.people:,} people, p = {row.p:.2g}."
        )
    return part


def _genetic_scores(
    terms: pd.DataFrame, layout: Layout, samples: Array, components: Indices
) -> tuple[Array, pd.DataFrame]:
    """Variants come from the genotype files: this cohort's QC may have pruned the model's."""
    spec = layout.genetics.spec(GeneticsSpec)
    with load_genotypes(spec, layout.genetics.work) as genotypes:
        terms = terms.join(match_variants(terms, genotypes.variants))
        usable = _covered(terms, terms["match"].isin(USABLE), "variant")
        rows = pd.Index(genotypes.people["sample"]).get_indexer(samples)
        coded = CodedGenotypes(genotypes, rows, spec.sex_chromosomes)
        scores = np.zeros((len(samples), len(components)))
        for run in block_slices(len(usable), len(samples)):
            some = usable.iloc[run]
            counts = coded.values(some["row"].to_numpy())
            swapped = some["match"].str.endswith("swapped").to_numpy()
            counts[swapped] = 2 - counts[swapped]
            scores += _scores(some, counts, components)
    variants = terms.drop_duplicates("variant")[[*VARIANT_COLUMNS, "match"]]
    tally = variants["match"].value_counts().items()
    note(f"Variants: {', '.join(f'{count:,} {match}' for match, count in tally)}.")
    return scores, variants


def _imaging_scores(
    model: SavedModel, layout: Layout, cohort: Cohort, components: Indices
) -> Array:
    """The model decides whether values are ranked, since its coefficients are on that scale."""
    if cohort.people.ranks and not model.ranks:
        note("The model was fitted to values that were not rank-normalised, and so these are not.")
    names = pd.Index(layout.imaging.store.features()["feature"])
    terms = model.imaging.assign(row=names.get_indexer(model.imaging["feature"]))
    usable = _covered(terms, terms["row"] >= 0, "feature")
    values = cohort.prepared("imaging", ranks=model.ranks).read(usable["row"].to_numpy())
    return _scores(usable, values, components)


def _covered(terms: pd.DataFrame, found: pd.Series, kind: str) -> pd.DataFrame:
    """The terms that this cohort has. The others count as their mean."""
    lacking = terms.loc[~found, kind].unique()
    if not found.any():
        raise InputError(
            f"This cohort has no {kind} of the model ({examples(lacking)}). Check that names, "
            "atlas and genome build are those of the first study."
        )
    if len(lacking):
        share = found.mean()
        (note if share >= _ENOUGH else warn)(
            f"{len(lacking):,} {kind}s of the model cannot be used here ({examples(lacking)}); "
            f"{share:.0%} can."
        )
    return terms[found]


def _scores(terms: pd.DataFrame, values: Array, components: Indices) -> Array:
    """People by components, from terms by people. A missing value takes this cohort's mean."""
    missing = np.isnan(values)
    own_mean = np.nansum(values, axis=1) / np.maximum((~missing).sum(axis=1), 1)
    centred = np.where(missing, own_mean[:, None], values) - terms[["mean"]].to_numpy()
    in_component = terms[["component"]].to_numpy() == components
    return centred.T @ (terms[["coefficient"]].to_numpy() * in_component)
