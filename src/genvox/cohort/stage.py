"""The cohort job: from both stores and the covariate table to `People`."""

from dataclasses import fields
from pathlib import Path

import numpy as np
import pandas as pd

from genvox.cohort.cohort import WHOLE, People
from genvox.cohort.covariates import Covariates, read_covariates
from genvox.cohort.join import common_samples
from genvox.cohort.population import (
    Kin,
    Relatives,
    find_for_cohort,
    identical_pairs,
    relatives_for_folds,
)
from genvox.cohort.sites import review_sites, site_codes, write_harmonised
from genvox.cohort.spec import CohortSpec
from genvox.cohort.variables import cross, regressors
from genvox.core.errors import InputError
from genvox.core.kinds import Array, Indices
from genvox.core.notes import collect, note, warn
from genvox.core.records import as_arrays
from genvox.io.atomic import atomic, write_arrays
from genvox.io.job_notes import save_notes
from genvox.io.layout import SIDES, Layout
from genvox.io.tables.ids import Listed
from genvox.io.tables.table import read_numeric, read_records, write_tsv
from genvox.population.model import TOO_FEW_MARKERS, Population
from genvox.population.pedigree import is_too_large, join_families, warn_of_duplicates
from genvox.stats.adjust import CovariateBasis
from genvox.stats.folds import inner_splits, nested_folds
from genvox.stats.relationship import Relationship


def build_cohort(layout: Layout) -> None:
    spec = layout.cohort.spec(CohortSpec)
    own, folds = spec.covariates, spec.folds
    with collect() as notes:
        table = read_covariates(spec)
        inputs = [Listed(side, layout.part(side).store.samples()) for side in SIDES]
        rows = common_samples(inputs + ([table.listed] if table else []), spec.ids)
        samples = rows.index
        table = _for_rows(table, rows)

        n, store_rows = len(samples), rows[list(SIDES)].to_numpy().T
        plain = _ancestry(layout, samples, own.ancestry_pcs or 0)
        adjusted = pd.concat([table.adjust, plain], axis=1)
        given = np.hstack([np.empty((n, 0)), *(regressors(c) for _, c in adjusted.items())])
        pairs = _related_pairs(layout.related, samples)
        kin = _known_relatives(table.family, pairs)
        population = find_for_cohort(layout, store_rows[0], given, kin, None, spec.seed)
        is_adjusted = own.ancestry_pcs is None
        covariates = population.space.covariates if is_adjusted else given
        if is_adjusted:
            _tell_ancestry(population)
        if not pairs.size:  # or QC has told of them
            warn_of_duplicates(identical_pairs(population, samples.to_numpy()))
        if folds.relatives and population.has_close_relatives:
            relatives = relatives_for_folds(layout, store_rows[0], population, kin, covariates)
        else:
            relatives = Relatives(kin.known, Relationship())
            _doubt_chain(kin, pairs, population.spans_genome and folds.relatives)
        family = _told(relatives.family)
        strata = cross((column for _, column in table.stratify.items()), n)
        outer, inner, why_no_folds = _folds(spec, family, strata, covariates)
        people = People(
            samples=samples.to_numpy(dtype=str),
            store_rows=store_rows,
            covariates=covariates,
            adjust_once=own.scope == "cohort",
            **relatives._asdict(),
            strata=strata,
            blocks=cross((column for _, column in table.blocks.items()), n),
            outer=outer,
            inner=inner,
            is_structured=bool((is_adjusted and population.n_components) or relatives.relationship),
            why_no_folds=why_no_folds,
            sites=site_codes(table.site),
            ranks=spec.traits.transform == "rank_normal",
        )
        _check_covariates(people, adjusted)
        for _, site in table.site.items():
            review_sites(site, people, read_ancestry(layout, samples).to_numpy())
        if people.ranks:
            note("The imaging features are rank-normalised.")
        people.save(layout.cohort_arrays)
        write_harmonised(layout)

    write_arrays(layout.population, **as_arrays(population), **kin._asdict())
    with atomic(layout.cohort_variables) as partial:
        table.check.to_parquet(partial)
    listing = {"sample": samples, "family": 1 + family, "fold": outer}
    listing |= {f"ancestry_{k}": pc.round(7) for k, pc in enumerate(population.components.T, 1)}
    if ((scanned := np.asarray(inputs[1].samples)[people.store_rows[1]]) != people.samples).any():
        listing["imaging_id"] = scanned
    write_tsv(pd.DataFrame(listing), layout.cohort.results / "samples.tsv")
    save_notes(notes, layout.cohort.notes)


def _for_rows(table: Covariates | None, rows: pd.DataFrame) -> Covariates:
    """The covariates of the common people, under their IDs in the genotypes."""
    if table is None:
        none, nobody = pd.DataFrame(index=rows.index), pd.Series(None, rows.index, dtype=object)
        return Covariates(none, none, none, none, none, nobody, nobody)
    own = (getattr(table, each.name).iloc[rows["covariates"]] for each in fields(table))
    return Covariates(*(each.set_axis(rows.index) for each in own))


def _ancestry(layout: Layout, samples: pd.Index, count: int) -> pd.DataFrame:
    pcs = read_ancestry(layout, samples)
    if pcs.shape[1] < count:
        raise InputError(
            f"`covariates.ancestry_pcs` asks for {count} components, but the genotypes give "
            f"{pcs.shape[1]}. Ask for fewer."
        )
    return pcs.iloc[:, :count].add_prefix("ancestry ")


def read_ancestry(layout: Layout, samples: pd.Index) -> pd.DataFrame:
    """The ancestry PCs of the given people: none where they were not computed."""
    if not _has_rows(layout.ancestry):
        return pd.DataFrame(index=samples)
    return read_numeric(layout.ancestry, "sample").loc[samples]


def _has_rows(path: Path) -> bool:
    with path.open(encoding="utf-8") as file:
        return bool(file.readline() and file.readline())


def _related_pairs(path: Path, samples: pd.Index) -> Indices:
    """2 x pairs: the positions of the relatives that QC found among the cohort's people."""
    if not _has_rows(path):
        return np.empty((2, 0), dtype=int)
    ends = read_records(path)[["sample_a", "sample_b"]]
    pairs = np.stack([samples.get_indexer(end) for _, end in ends.items()])
    return pairs[:, (pairs >= 0).all(axis=0)]


def _known_relatives(column: pd.Series, pairs: Indices) -> Kin:
    """Kinship that chains many people, as it does with few variants, is left to the search."""
    codes, (a, b) = pd.factorize(column)[0], pairs
    own = np.where(codes >= 0, codes, len(codes) + np.arange(len(codes)))
    declared, joined = join_families(own, a[:0], b[:0]), join_families(own, a, b)
    return Kin(declared, declared if is_too_large(joined) else joined)


def _doubt_chain(kin: Kin, pairs: Indices, is_refuted: bool) -> None:
    """Warn of kinship that was set aside, unless the search has shown it to be noise."""
    joined = join_families(kin.declared, *pairs)
    if not is_refuted and (joined != kin.known).any():
        warn(
            f"Measured kinship chains {np.bincount(joined).max()} of {len(joined)} people into one "
            "family, as happens with few variants or inbred lines. It is not used to keep "
            "relatives together; name a family column in `folds.family`."
        )


def _told(family: Indices) -> Indices:
    sizes = np.bincount(family)
    if sizes.max() > 1:
        note(
            f"{sizes[sizes > 1].sum():,} people form {np.sum(sizes > 1):,} groups of relatives, "
            "which every split keeps together."
        )
    return family


def _tell_ancestry(population: Population) -> None:
    if not population.spans_genome:
        note(TOO_FEW_MARKERS)
    elif count := population.n_components:
        note(f"The genotypes call for {count} ancestry components, which join the covariates.")
    else:
        note("The genotypes show no ancestry beyond the covariates, so no components are added.")


def _folds(
    spec: CohortSpec, family: Indices, strata: Indices, covariates: Array
) -> tuple[Indices, Indices, str]:
    """The `outer`, `inner` and `why_no_folds` of `People`."""
    try:
        outer, inner = nested_folds(family, strata, spec.folds.outer, spec.folds.inner, spec.seed)
        rank = CovariateBasis(covariates).rank
        smallest = min(len(train) for train, _ in inner_splits(inner[WHOLE + 1]))
        if rank + 2 > smallest:
            raise InputError(
                f"The covariates make {rank - 1} regressors, too many for training sets of "
                f"{smallest} people. Name fewer in `covariates.columns`."
            )
    except InputError as error:
        note(f"No folds are drawn, so only analyses that need none can run. {error}")
        return np.zeros(len(family), int), np.zeros((1, len(family)), int), str(error)
    return outer, inner, ""


def _check_covariates(people: People, adjusted: pd.DataFrame) -> None:
    for name, column in adjusted.items():
        if column.dtype == "category":
            counts = column.value_counts(sort=False)
            levels = ", ".join(f"{level} ({count})" for level, count in counts.items() if count)
            note(f"'{name}' is categorical: {levels}.")

    rank = CovariateBasis(people.covariates).rank
    if redundant := 1 + people.covariates.shape[1] - rank:
        note(
            f"{redundant} covariate columns are constant or collinear with others, and add nothing."
        )
    for fold in range(1, len(people.inner)):
        if CovariateBasis(people.covariates[people.split(fold)[0]]).rank < rank:
            note(
                f"A covariate level is absent from the training rows of fold {fold}, so held-out "
                "people of that level are not adjusted for it."
            )
