"""The people of a study, as every analysis sees them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from genvox.core.errors import InputError
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import Matrix, SomeSamples
from genvox.core.records import as_arrays, from_arrays
from genvox.io.atomic import write_arrays
from genvox.io.layout import SIDES, Layout
from genvox.stats.adjust import Adjustment
from genvox.stats.folds import inner_splits
from genvox.stats.prepare import Preparation
from genvox.stats.relationship import Relationship

if TYPE_CHECKING:
    from genvox.stats.permutation import Permutations

WHOLE = 0
"""The number of the "fold" that holds nobody out, on which the final model is fitted."""
NO_HELD_OUT_TEST = (
    "No p-value is given. It would rest on held-out people, and too many of those have a parent, "
    "child or sibling among the people that the model was fitted to. The scan needs no folds."
)


@dataclass(frozen=True)
class People:
    """One entry per person in each array, in the order of their IDs."""

    samples: Array
    """Sample IDs."""
    store_rows: Indices
    """2 x n: each person's row in the genetics store and in the imaging store."""
    covariates: Array
    """n x k, dummy-coded, without an intercept. Includes the ancestry components."""
    adjust_once: bool
    """Whether covariates are regressed on everyone (`scope: cohort`) or on training rows."""
    family: Indices
    """Equal for relatives, who are never split."""
    strata: Indices
    """Equal for people who share the values that splits are stratified on."""
    blocks: Indices
    """Equal for people who may be exchanged in a permutation, as those of one site."""
    outer: Indices
    """The outer fold that holds each person out, counted from 1."""
    inner: Indices
    """(1 + outer folds) x n: within each fold, the inner fold from 1, or 0 if held out."""
    sites: Indices = field(default_factory=lambda: np.empty(0, dtype=int))
    """The site that each person's traits are harmonised over; empty if they are not."""
    ranks: bool = False
    """Whether the traits are rank-normalised for every analysis."""
    relationship: Relationship = field(default_factory=Relationship)
    """That of their genotypes beside `covariates`, if close relatives were found in them."""
    sibships: Indices = field(default_factory=lambda: np.empty(0, dtype=int))
    """In a pedigree, where only siblings are compared in a permutation: equal for those."""
    leaks: bool = False
    """Whether so many close relatives are in different families that no split is independent."""
    is_cut: bool = False
    """Whether `family` parts any relatives, because their pedigree is too large for a fold."""
    is_structured: bool = False
    """Whether ancestry or relatives were found and allowed for, which is never quite complete."""
    why_no_folds: str = ""
    """Set where the people are too few for the folds, which only some analyses need."""

    def save(self, path: Path) -> None:
        write_arrays(path, **as_arrays(self))

    @classmethod
    def load(cls, path: Path) -> "People":
        with np.load(path) as saved:
            return from_arrays(cls, saved)

    def check_folds(self) -> None:
        if self.why_no_folds:
            raise InputError(self.why_no_folds)

    @property
    def preparation(self) -> Preparation:
        """What is done to the traits before the covariates are regressed out."""
        return Preparation(self.ranks, self.sites if len(self.sites) else None, self.covariates)

    def __len__(self) -> int:
        return len(self.samples)

    def split(self, fold: int) -> tuple[Indices, Indices]:
        """The training and held-out people of an outer fold, or of `WHOLE`."""
        return np.flatnonzero(self.outer != fold), np.flatnonzero(self.outer == fold)

    def permutations(
        self, seed: Sequence[int], rows: Indices | None = None, regressors: Array | None = None
    ) -> "Permutations":
        """Permutations of some of the people, which respect covariates, relatives and blocks.

        `regressors` are those people's, in the place of their covariates.
        """
        from genvox.stats.permutation import Permutations

        rows = np.arange(len(self)) if rows is None else rows
        regressors = self.covariates[rows] if regressors is None else regressors
        if len(self.sibships):
            return Permutations(
                regressors, self.sibships[rows], self.blocks[rows], seed, within=True
            )
        groups = self.family[rows], self.blocks[rows]
        return Permutations(regressors, *groups, seed, self.relationship.among(rows))

    def inner_splits(self, fold: int) -> list[tuple[Indices, Indices]]:
        """The training and validation people of each inner fold of an outer fold, or of `WHOLE`."""
        return inner_splits(self.inner[fold])


@dataclass(frozen=True)
class Cohort:
    """The people and both sides' raw features."""

    people: People
    stores: dict[str, Matrix]
    """Each side's whole store, which may hold more samples; see `store_rows`."""

    @classmethod
    def open(cls, layout: Layout) -> "Cohort":
        stores = {side: layout.part(side).store.matrix() for side in SIDES}
        return cls(People.load(layout.cohort_arrays), stores)

    def store_rows(self, side: str) -> Indices:
        """Each person's row in a side's store."""
        return self.people.store_rows[SIDES.index(side)]

    def matrix(self, side: str) -> Matrix:
        """A side's raw features, with one sample per person."""
        return SomeSamples(self.stores[side], self.store_rows(side))

    def prepared(
        self, side: str, train: Indices | None = None, ranks: bool | None = None
    ) -> Matrix:
        """`matrix`, with the traits harmonised and rank-normalised as the study asks.

        Both are learned from the `train` people, by default everyone. `ranks` overrules the study.
        """
        if side != "imaging":
            return self.matrix(side)
        asked = self.people.preparation
        return (asked if ranks is None else asked.with_ranks(ranks)).apply(self.matrix(side), train)

    def adjustment(self, matrix: Matrix, train: Indices) -> Adjustment:
        """Imputation, covariate regression and scaling, fitted on the `train` people."""
        everyone = np.arange(len(self.people)) if self.people.adjust_once else None
        return Adjustment(matrix, train, self.people.covariates, everyone)
