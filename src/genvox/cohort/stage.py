"""The cohort job: from both stores and the covariate table to `People`."""

from dataclasses import fields
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from genvox.cohort.cohort import WHOLE, People
from genvox.cohort.covariates import Covariates, read_covariates
from genvox.cohort.join import common_samples
from genvox.cohort.sites import review_sites, site_codes, write_harmonised
from genvox.cohort.spec import CohortSpec
from genvox.cohort.variables import cross, regressors
from genvox.core.errors import InputError
from genvox.core.kinds import Indices
from genvox.core.notes import collect, note, warn
from genvox.io.atomic import atomic
from genvox.io.job_notes import save_notes
from genvox.io.layout import SIDES, Layout
from genvox.io.tables.ids import Listed
from genvox.io.tables.table import read_numeric, read_records, write_tsv
from genvox.stats.adjust import CovariateBasis
from genvox.stats.folds import nested_folds

_LARGEST_INFERRED_FAMILY = 0.2


def build_cohort(layout: Layout) -> None:
    spec = layout.cohort.spec(CohortSpec)
    own, folds = spec.covariates, spec.folds
    with collect() as notes:
        table = read_covariates(spec)
        inputs = [Listed(side, layout.part(side).store.samples()) for side in SIDES]
        rows = common_samples(inputs + ([table.listed] if table else []), spec.ids)
        samples = rows.index
        table = _for_rows(table, rows)

        n = len(samples)
        adjusted = pd.concat([table.adjust, _ancestry(layout, samples, own.ancestry_pcs)], axis=1)
        family = _families(table.family, layout.related)
        strata = cross((column for _, column in table.stratify.items()), n)
        outer, inner = nested_folds(family, strata, folds.outer, folds.inner, spec.seed)
        people = People(
            samples=samples.to_numpy(dtype=str),
            store_rows=rows[list(SIDES)].to_numpy().T,
            covariates=np.hstack([np.empty((n, 0)), *(regressors(c) for _, c in adjusted.items())]),
            adjust_once=own.scope == "cohort",
            family=family,
            strata=strata,
            blocks=cross((column for _, column in table.blocks.items()), n),
            outer=outer,
            inner=inner,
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
    with atomic(layout.cohort_variables) as partial:
        table.check.to_parquet(partial)
    listing = {"sample": samples, "family": 1 + family, "fold": outer}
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


def _families(declared: pd.Series, related: Path) -> Indices:
    """One code per family: people who share a family ID or are linked by measured kinship."""
    n = len(declared)
    codes = pd.factorize(declared)[0]
    named = np.stack([np.flatnonzero(codes >= 0), n + codes[codes >= 0]])
    pairs = np.empty((2, 0), dtype=int)
    if _has_rows(related):
        ends = read_records(related)[["sample_a", "sample_b"]]
        pairs = np.stack([declared.index.get_indexer(end) for _, end in ends.items()])
        pairs = pairs[:, (pairs >= 0).all(axis=0)]

    def components(links: Indices) -> Indices:
        graph = coo_array((np.ones(links.shape[1]), tuple(links)), shape=(2 * n, 2 * n))
        return pd.factorize(connected_components(graph, directed=False)[1][:n])[0]

    family = components(np.hstack([named, pairs]))
    largest = np.bincount(family).max()
    if pairs.size and largest > _LARGEST_INFERRED_FAMILY * n:
        warn(
            f"Measured kinship chains {largest} of {n} people into one family, as happens with few "
            "variants or inbred lines. It is not used to keep relatives together; name a family "
            "column in `folds.family`."
        )
        family = components(named)
    sizes = np.bincount(family)
    if sizes.max() > 1:
        note(
            f"{sizes[sizes > 1].sum():,} people form {np.sum(sizes > 1):,} families, "
            "which every split keeps together."
        )
    return family


def _check_covariates(people: People, adjusted: pd.DataFrame) -> None:
    for name, column in adjusted.items():
        if column.dtype == "category":
            counts = column.value_counts(sort=False)
            levels = ", ".join(f"{level} ({count})" for level, count in counts.items() if count)
            note(f"'{name}' is categorical: {levels}.")

    rank = CovariateBasis(people.covariates).rank
    smallest = min(len(train) for train, _ in people.inner_splits(WHOLE + 1))
    if rank + 2 > smallest:
        raise InputError(
            f"The covariates make {rank - 1} regressors, too many for training sets of "
            f"{smallest} people. Name fewer in `covariates.columns`."
        )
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
