"""The sites that traits are harmonised over: their codes, what to beware of, and the values."""

import numpy as np
import pandas as pd
from scipy.stats import f as f_distribution

from genvox.cohort.cohort import Cohort, People
from genvox.core.errors import examples
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import Matrix
from genvox.core.notes import note, warn
from genvox.io.layout import Layout
from genvox.io.tables.table import write_tsv
from genvox.stats.combat import LEAST_PEOPLE

_SMALL = 10
_ANCESTRY_PCS, _NOTABLE_SHARE, _LEVEL = 5, 0.1, 0.01
_MOST_CELLS = 20_000_000


def site_codes(site: pd.DataFrame) -> Indices:
    """From the table of the site column, if any. A person without a site is a site alone."""
    if site.columns.empty:
        return np.empty(0, dtype=int)
    codes = pd.factorize(site.iloc[:, 0])[0]
    codes[codes < 0] = codes.max() + 1 + np.arange(np.count_nonzero(codes < 0))
    return codes


def review_sites(site: pd.Series, people: People, ancestry: Array) -> None:
    counts = site.value_counts(sort=False).loc[lambda each: each > 0]
    if (usable := np.count_nonzero(counts >= LEAST_PEOPLE)) < 2:
        warn(
            f"Nothing is harmonised: '{site.name}' has no two sites of {LEAST_PEOPLE} or more "
            "people. Check `imaging.harmonise.site`."
        )
        return
    note(f"The imaging features are harmonised by ComBat over {usable} sites of '{site.name}'.")
    if lacking := site.isna().sum():
        warn(f"{lacking:,} people have no '{site.name}', and their values are not harmonised.")
    if len(tiny := counts.index[counts < LEAST_PEOPLE]):
        warn(
            f"Sites of fewer than {LEAST_PEOPLE} people are not harmonised: {examples(tiny)}. "
            "Merge them with a like site, or leave those people out."
        )
    if len(small := counts.index[counts.between(LEAST_PEOPLE, _SMALL - 1)]):
        warn(
            f"Sites of fewer than {_SMALL} people are harmonised poorly, and lose some of their "
            f"people's own differences: {examples(small)}."
        )
    trained = [site.iloc[people.split(k)[0]].value_counts() for k in range(1, len(people.inner))]
    fewest = pd.concat([counts, *trained], axis=1).min(axis=1)[counts.index]
    if len(absent := counts.index[(counts >= LEAST_PEOPLE) & (fewest < LEAST_PEOPLE)]):
        note(
            f"In some folds {examples(absent)} has under {LEAST_PEOPLE} training people, and is "
            "not harmonised there. Add the site to `folds.stratify`."
        )
    if share := _share_of_ancestry(site, ancestry[:, :_ANCESTRY_PCS]):
        warn(
            f"Site and ancestry go together: '{site.name}' explains {share:.0%} of an ancestry "
            "component. Harmonising then removes part of any effect of alleles that differ between "
            "sites, and does not replace adjusting for ancestry."
        )


def _share_of_ancestry(site: pd.Series, pcs: Array) -> float:
    """The most that site explains of a component, if that is notable and beyond chance."""
    known = site.notna().to_numpy()
    table = pd.DataFrame(pcs[known])
    by_site = table.groupby(site[known].to_numpy())
    between, within = by_site.ngroups - 1, len(table) - by_site.ngroups
    share = (by_site.transform("mean").var() / table.var()).clip(upper=1 - 1e-12).to_numpy()
    p = f_distribution.sf(share / between / ((1 - share) / within), between, within)
    return float(share[(p * len(p) < _LEVEL) & (share >= _NOTABLE_SHARE)].max(initial=0))


def _review_sparse(matrix: Matrix, sites: Indices, names: Array) -> None:
    """Warn of features that too few people of a harmonised site have."""
    member = (sites[:, None] == np.flatnonzero(np.bincount(sites) >= LEAST_PEOPLE)).astype(float)
    if member.shape[1] < 2:
        return
    counts = np.vstack([~np.isnan(matrix.read(run)) @ member for run in matrix.slices()])
    few = counts < LEAST_PEOPLE
    sparse, nowhere = (counts * few).sum(axis=1), few.all(axis=1)
    if (aside := (sparse > 0) & ~nowhere).any():
        warn(
            f"{sparse[aside].sum():,.0f} values of {examples(names[aside], 10)} are not "
            f"harmonised, and count as missing: under {LEAST_PEOPLE} people of their site have "
            "that feature."
        )
    if nowhere.any():
        warn(
            f"{examples(names[nowhere], 10)} is not harmonised: no site has {LEAST_PEOPLE} people "
            "with that feature. Leave it out with `imaging.exclude`."
        )


def write_harmonised(layout: Layout) -> None:
    """The whole cohort's harmonised values, unless they are too many for a table.

    It warns of the values that cannot be harmonised.
    """
    cohort, path = Cohort.open(layout), layout.cohort.results / "harmonised.tsv"
    people, names = cohort.people, layout.imaging.store.features()["feature"]
    if len(people.sites):
        _review_sparse(cohort.matrix("imaging"), people.sites, names.to_numpy())
    if not 0 < len(people.sites) * cohort.stores["imaging"].n_features <= _MOST_CELLS:
        return
    values = cohort.prepared("imaging", ranks=False).read().T
    table = pd.DataFrame(values, columns=names.tolist())
    table.insert(0, "sample", people.samples, allow_duplicates=True)
    write_tsv(table, path)
