"""The traits of a regression: imaging features, further phenotypes, and changes between visits."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain

import numpy as np
import pandas as pd

from genvox.analyses.regression.data import as_classes
from genvox.analyses.regression.jobs import Regression
from genvox.analyses.regression.spec import Change
from genvox.core.errors import InputError, examples, suggest
from genvox.core.kinds import Array, Indices, Mask
from genvox.core.notes import collect, note
from genvox.io.job_notes import save_notes
from genvox.io.tables.ids import Listed, match
from genvox.io.tables.joined import Table
from genvox.stats.ranks import normal_scores

_LEAST_PEOPLE = 10
"""A trait needs this many more people than there are covariates."""


def store_traits(analysis: Regression) -> None:
    """Find the traits that the settings name, check them, and keep them for the other jobs."""
    with collect() as notes:
        usable, skipped = {}, {}
        for name, y, by_name in _resolve(analysis, columns := _Columns(analysis)):
            if (fault := _fault(analysis, y)) and by_name:
                raise InputError(f"The trait '{name}' {fault}. Remove it from `traits`.")
            if fault:
                skipped[name] = fault
            else:
                usable[name] = as_classes(y, f"'{name}'") if analysis.spec.loss == "logistic" else y
        if skipped:
            name, fault = next(iter(skipped.items()))
            text = f"Traits left out: {len(skipped):,} ({examples(skipped)}). '{name}' {fault}."
            if not usable:
                raise InputError(f"{text} No trait is left, so check `traits` and the inputs.")
            note(text)
        counts = np.array([np.count_nonzero(~np.isnan(y)) for y in usable.values()])
        if short := np.count_nonzero(counts < len(analysis.people)):
            note(
                f"{short:,} of {len(usable):,} traits have missing values. Each is analysed in the "
                f"people who have it: at least {counts.min():,} of {len(analysis.people):,}."
            )
    store = analysis.part.store
    traits = chain(usable.values(), _in_outer_folds(analysis, columns, list(usable)))
    store.write_matrix((y[None] for y in traits), np.float64)
    store.write_labels(analysis.people.samples, pd.DataFrame({"trait": list(usable), "n": counts}))
    save_notes(notes, analysis.traits_notes)


def known_traits(analysis: Regression) -> dict[str, Array]:
    """Those of the settings' traits that this cohort has, in enough people."""
    columns, found = _Columns(analysis), {}
    for entry in analysis.spec.traits or ():
        with suppress(InputError):
            name, y, _ = next(_resolve(analysis, columns, [entry]))
            if not _fault(analysis, y):
                name = entry if isinstance(entry, str) else name
                found[name] = as_classes(y, name) if analysis.spec.loss == "logistic" else y
    return found


def _in_outer_folds(analysis: Regression, columns: "_Columns", names: list[str]) -> Iterator[Array]:
    """The same traits again for each fold that prepares them on its own training people."""
    for fold in range(1, analysis.versions):
        with collect():  # what there is to say has been said
            columns.learn_from(analysis.people.split(fold)[0])
            traits = {name: y for name, y, _ in _resolve(analysis, columns)}
        yield from (traits[name] for name in names)


class _Columns:
    """The imaging features and the phenotypes by name, with one value per person."""

    def __init__(self, analysis: Regression) -> None:
        self._cohort, self._is_prepared = analysis.cohort, analysis.spec.loss == "squared"
        self.learn_from(np.arange(len(analysis.people)))
        self.imaging = {name: j for j, name in enumerate(analysis.features("imaging")["feature"])}
        self._further: list[str] = []
        if source := analysis.spec.phenotypes:
            samples, self._table = analysis.people.samples, Table(source.paths, source)
            self._rows = match(source.ids, Listed("genetics", samples), self._table.listed())
            found, path = np.count_nonzero(self._rows >= 0), self._table.place
            note(f"{found:,} of the cohort's {len(samples):,} people have a row in {path}.")
            self._further = self._table.without_excluded(self._table.names)
        self.names = list(dict.fromkeys([*self.imaging, *self._further]))
        self._known = set(self.names)

    def learn_from(self, train: Indices) -> None:
        """Harmonise and rank the imaging features as these people say. Classes stay as they are."""
        self._train, self._matrix = train, self._cohort.matrix("imaging")
        if self._is_prepared:
            self._matrix = self._cohort.prepared("imaging", train, ranks=False)

    def ranked(self, y: Array, *sources: str) -> Array:
        """A trait, rank-normalised if the study asks for it and it comes from imaging features."""
        is_imaging = any(self.spelt(name)[0] in self.imaging for name in sources)
        is_asked = self._is_prepared and self._cohort.people.ranks
        return normal_scores(y[None], self._train)[0] if is_asked and is_imaging else y

    def spelt(self, name: str) -> list[str]:
        """The column with this name, or else those that have it in another case."""
        if name in self._known:
            return [name]
        return [each for each in self.names if each.casefold() == name.casefold()]

    def read(self, name: str) -> Array:
        if len(found := self.spelt(name)) != 1:
            raise InputError(f"`traits`: there is no '{name}'. {suggest(name, self.names)}")
        if (name := found[0]) not in self._further:
            return self._matrix.read(np.array([self.imaging[name]]))[0]
        if name in self.imaging:
            raise InputError(
                f"{self._table.place}: '{name}' is also an imaging feature. Rename it."
            )
        cells = self._table.text([name])[name].iloc[self._rows].where(self._rows >= 0)
        return self._table.screened(self._table.parse(cells).to_frame())[name].to_numpy()


def _resolve(
    analysis: Regression, columns: _Columns, entries: Sequence[str | Change] = ()
) -> Iterator[tuple[str, Array, bool]]:
    """Each trait's name and values, and whether the settings asked for it by that name."""
    changes = set()
    for entry in entries or analysis.spec.traits or ["*"]:
        if isinstance(entry, Change):
            if (name := entry.name) in changes or name in columns.names:
                raise InputError(f"`traits`: the name '{name}' is taken. Give the change its own.")
            changes.add(name)
            yield name, columns.ranked(_change(entry, columns), entry.before, entry.after), True
        elif columns.spelt(entry) or not set("*?") & set(entry):
            y = columns.ranked(columns.read(entry), entry)
            yield columns.spelt(entry)[0], y, True
        else:
            pattern = re.compile(re.escape(entry).replace(r"\*", ".*").replace(r"\?", "."), re.I)
            if not (names := list(filter(pattern.fullmatch, columns.imaging))):
                known = examples(columns.imaging)
                raise InputError(f"`traits`: '{entry}' matches no imaging feature ({known}).")
            yield from ((name, columns.ranked(columns.read(name), name), False) for name in names)


def _change(entry: Change, columns: _Columns) -> Array:
    """after - before, as a share of `before` if `relative`, and per unit of `interval` if given."""
    before = columns.read(entry.before)
    divisor = before if entry.relative else np.ones(len(before))
    if entry.interval is not None:
        divisor = divisor * columns.read(entry.interval)
    if zeros := np.count_nonzero(divisor == 0):
        note(f"'{entry.name}' is missing for {zeros:,} people whose baseline or interval is 0.")
    return (columns.read(entry.after) - before) / np.where(divisor == 0, np.nan, divisor)


def _fault(analysis: Regression, y: Array) -> str | None:
    """Why a trait cannot be analysed, if it cannot."""
    known, people = ~np.isnan(y), analysis.people
    if known.sum() < (least := _LEAST_PEOPLE + people.covariates.shape[1]):
        return f"is known in {known.sum()} people, and needs {least}"
    if not analysis.data.pose(y, analysis.data.everyone).residual.any():
        return "is constant, or follows from the covariates"
    if analysis.spec.method != "univariate" and _smallest_training_set(people.inner, known) < 3:
        return "is known in too few families to fill every fold"
    return None


def _smallest_training_set(inner: Array, known: Mask) -> int:
    counts = [np.bincount(fold[known], minlength=2)[1:] for fold in inner]
    return int(min(each.sum() - each.max() for each in counts))
