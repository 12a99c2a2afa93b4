"""A table input: one file, or several joined by ID."""

from collections.abc import Collection, Iterable, Sequence
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples, suggest
from genvox.core.kinds import Array, Indices
from genvox.core.limits import check_limit
from genvox.core.notes import note, warn
from genvox.io.tables.codes import suspected_codes
from genvox.io.tables.columns import fitting, is_no_region, named
from genvox.io.tables.header import is_number, plain
from genvox.io.tables.ids import Listed, match
from genvox.io.tables.numbers import Censored, column_floats, to_floats
from genvox.io.tables.rows import TableFile
from genvox.io.tables.spec import TableKeys, several
from genvox.io.tables.synonyms import by_key, column_key, newest
from genvox.io.tables.zeros import blank_absent

_SAME = 1e-5  # tools print one measure with more or fewer digits
_MOST_REPORTED = 200


class Table:
    """The people and columns of an input's files. Values are read on request.

    A column's name may start with its file's, as in `clinic.csv:age`.
    """

    def __init__(self, paths: Sequence[str | Path], keys: TableKeys) -> None:
        self.place, self._keys = ", ".join(map(str, paths)), keys
        self._files = [TableFile(path, keys, len(paths) > 1) for path in paths]
        self._check_keys()
        by_family = keys.ids.family or any(file.by_family for file in self._files)
        for file in self._files:
            file.identify(by_family)
        self._join()
        self._sources: dict[str, list[tuple[int, str]]] = {}
        for number, file in enumerate(self._files):
            for name in file.columns:
                self._sources.setdefault(name, []).append((number, name))
        self._older: dict[str, str] = {}
        """The column that each of its other spellings stands for."""
        if self._stacked:
            self._join_spellings()
        self.names = list(self._sources)
        self._excluded = self._exclude()

    def _check_keys(self) -> None:
        files, keys = self._files, self._keys
        names = [name for file in files for name in file.columns]
        unknown = [("where", key) for key in keys.where if all(key not in f.where for f in files)]
        if keys.earliest and not any(file.earliest for file in files):
            unknown.append(("earliest", keys.earliest))
        wanted = several(keys.id_column)
        if wanted and set(map(plain, wanted)).isdisjoint(plain(file.id_name) for file in files):
            unknown.append(("id_column", wanted[0]))
        for name in () if isinstance(keys.missing_codes, tuple) else keys.missing_codes:
            unknown += (
                [] if named(names, name) or fitting(names, name) else [("missing_codes", name)]
            )
        for key, name in unknown:
            raise InputError(
                f"{self.place}: there is no column '{name}' for `{key}`. {suggest(name, names)}"
            )

    def _join(self) -> None:
        """Everyone in any file, under their first ID, who has a row that meets each `where`."""
        first, *others = self._files
        samples, paired = list(first.samples), first.paired
        places, known = [np.arange(len(samples))], _column_keys(first) if others else set()
        for file in others:
            ours, theirs = Listed(str(first.path), samples), Listed(str(file.path), file.samples)
            columns = _column_keys(file)
            found = match(self._keys.ids, ours, theirs, required=known.isdisjoint(columns))
            own = np.full(len(file.samples), -1)
            own[found[found >= 0]] = np.flatnonzero(found >= 0)
            new = np.flatnonzero(own < 0)
            own[new] = len(samples) + np.arange(len(new))
            samples += [file.samples[k] for k in new]
            paired = paired and paired + [(file.paired or file.samples)[k] for k in new]
            places.append(own)
            known |= columns
        present = np.zeros((len(places), len(samples)), bool)
        for row, own in zip(present, places, strict=True):
            row[own] = True
        kept = np.ones(len(samples), bool)
        for key in self._keys.where:
            kept &= present[[key in file.where for file in self._files]].any(axis=0)
        self.samples = pd.Index(samples, name="sample")[kept]
        self._paired = paired and pd.Index(paired)[kept].tolist()
        check_limit(self._keys.people_limit, len(self.samples), self.place)
        if self.samples.empty:
            raise InputError(f"{self.place}: nobody meets `where` in all of these files.")
        if not self.samples.is_unique:
            raise InputError(
                f"{self.place}: '{self.samples[self.samples.duplicated()][0]}' names different "
                "people in these files. Put first a file that has everyone."
            )
        self._places = [np.where(kept, kept.cumsum() - 1, -1)[own] for own in places]
        self._present = present[:, kept]
        shared = self._present.astype(float) @ self._present.T
        fewer = np.minimum.outer(shared.diagonal(), shared.diagonal())
        self._stacked = {(int(a), int(b)) for a, b in np.argwhere(2 * shared < fewer)}
        """The pairs of files that hold mostly different people."""
        for file, absent in zip(self._files, (~present[:, kept]).sum(axis=1), strict=True):
            if absent == kept.sum():
                warn(
                    f"{file.path}: all its people are left out, since none meets `where` in the "
                    f"files that have {examples(self._keys.where)}. Check its columns and IDs."
                )
            elif absent:
                note(f"{absent:,} of the {kept.sum():,} joined people are not in {file.path}.")

    def _join_spellings(self) -> None:
        """Make one column of those that files of different people spell differently."""
        joined = []
        for names in by_key(self._sources).values():
            files = [[number for number, _ in self._sources[name]] for name in names]
            pairs = (pair for a, b in combinations(files, 2) for pair in product(a, b))
            if names[1:] and all(pair in self._stacked for pair in pairs):
                self._older |= dict.fromkeys(names, newest(names))
                joined.append(" = ".join(names))
        sources, self._sources = self._sources, {}
        for name, own in sources.items():
            column = self._older.get(name, name)
            self._sources[column] = sorted([*self._sources.get(column, []), *own])
        if joined:
            note(f"{self.place}: {examples(joined, 10)} count as one column each.")

    def _doubt_unshared(self, names: Sequence[str]) -> None:
        """Warn of a column that the file of some other people lacks, though it has the rest."""
        holders = {name: {number for number, _ in self._sources[name]} for name in self.names}
        for a, b in sorted(self._stacked):
            ours, theirs = self._files[a], self._files[b]
            apart = {number for number, other in self._stacked if other == b}
            lacking = [name for name in names if {a} <= holders.get(name, set()) <= apart]
            others = [name for name, own in holders.items() if b in own and a not in own]
            if lacking and others and any({a, b} <= own for own in holders.values()):
                warn(
                    f"{theirs.path}: has no {examples(lacking, 10)}, as {ours.path} has, so its "
                    f"people lack it. If that is among its {examples(others, 10)}, name both alike."
                )

    def listed(self, name: str | None = None) -> Listed:
        return Listed(name or str(self._files[0].path), self.samples, self._paired)

    def _exclude(self) -> set[str]:
        excluded = set()
        for pattern in self._keys.exclude:
            for name in self.find(pattern, labels=True):
                excluded.add(name)
                if (column := self._column(name)) != name:  # one file's copy of a column
                    source, copies = self._sources[name][0], self._sources[column]
                    if copies == [source]:
                        excluded.add(column)
                    elif source in copies:
                        copies.remove(source)
        return excluded

    def _column(self, name: str) -> str:
        """A column's name, without that of its file."""
        own = self._sources[name][0][1]
        return self._older.get(own, own)

    def has(self, name: str) -> str | None:
        """The column with this name, whatever its case."""
        if name in self._sources:
            return name
        if older := named(self._older, name):
            return self._older[older]
        return named(self.names, name) or next(iter(self._of_one_file(name, False)), None)

    def find(self, pattern: str, labels: bool = False) -> list[str]:
        """The column with this name, or those that fit this pattern."""
        if name := self.has(pattern):
            return [name]
        found = fitting(self.names, pattern) + [
            self._older[n] for n in fitting(self._older, pattern)
        ]
        found = list(dict.fromkeys(found)) or self._of_one_file(pattern, True)
        if not (found := found if labels else self._measures(found)):
            hint = suggest(pattern, self.names)
            raise InputError(f"{self.place}: there is no column '{pattern}'. {hint}")
        return found

    def _of_one_file(self, pattern: str, wild: bool) -> list[str]:
        for number, file in enumerate(self._files):
            for prefix in (f"{file.path}:", f"{Path(file.path).name}:"):
                if pattern.startswith(prefix):
                    rest = pattern.removeprefix(prefix)
                    names = fitting(file.columns, rest) if wild else [named(file.columns, rest)]
                    found = {prefix + name: [(number, name)] for name in names if name}
                    self._sources |= found
                    return list(found)
        return []

    def _measures(self, names: Iterable[str]) -> list[str]:
        """Those of some columns that are no IDs of people, families or scans."""
        measures, labels, outside = list[str](), list[str](), list[str]()
        for name in names:
            number, own = self._sources[name][0]
            if is_no_region(own):
                outside.append(name)
            elif own not in self._files[number].structure:
                (labels if own in self._files[number].labels else measures).append(name)
        if labels:
            note(
                f"{self.place}: {examples(labels, 10)} holds IDs, and is no measurement unless "
                "`columns` names it."
            )
        if outside:
            note(
                f"{self.place}: {examples(outside, 10)} is of no cortical region, and is left out "
                "unless `columns` names it."
            )
        return measures

    def without_excluded(self, names: Iterable[str]) -> list[str]:
        def excluded(name: str) -> bool:
            return name in self._excluded or self._column(name) in self._excluded

        return [name for name in dict.fromkeys(names) if not excluded(name)]

    def chosen(self, patterns: Sequence[str] | None = None) -> list[str]:
        """The columns of some names and patterns, or else all measurements, less `exclude`."""
        if patterns is None:
            return self._measures(self.without_excluded(self.names))
        return self.without_excluded(name for each in patterns for name in self.find(each))

    def origin(self, name: str) -> str:
        """The file that a column comes from, for messages."""
        return str(self._files[self._sources[name][0][0]].path)

    def files_of(self, name: str) -> pd.Series:
        """For each person, the first of a column's files that has them."""
        paths = np.full(len(self.samples), None, object)
        for number, _ in reversed(self._sources[name]):
            paths[self._present[number]] = str(self._files[number].path)
        return pd.Series(paths, self.samples)

    def is_factor(self, name: str) -> bool:
        """Whether its file declares a column to hold levels."""
        return any(own in self._files[number].factors for number, own in self._sources[name])

    def text(
        self, names: Sequence[str], optional: Sequence[str] = (), ids: Collection[str] = ()
    ) -> pd.DataFrame:
        """Cells, None where missing. An `optional` column on which files disagree is left out.

        In the columns of `ids`, a number such as 999 is an ID, though it is missing in all others.
        """
        everything = list(dict.fromkeys([*names, *optional]))
        return self._read(everything, None, set(optional) - set(names), ids)

    def numbers(self, names: Sequence[str], screen: bool = True) -> pd.DataFrame:
        """Floats, NaN where missing, read a row at a time so that no text is held."""
        if not names:
            raise InputError(
                f"{self.place}: has sample IDs but no other column to use. Check the separator."
            )
        censored = Censored(self._keys.censored)
        frame = self._read(names, censored, set())
        censored.report(self.place)
        return self.screened(frame) if screen else frame

    def parse(self, column: pd.Series) -> pd.Series:
        """One column of `text` as floats."""
        censored, path = Censored(self._keys.censored), self.origin(str(column.name))
        values = column_floats(column, path, censored)
        censored.report(path)
        return values

    def screened(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Warn of what look like codes for missing.

        In PLINK's tables such a -9 is missing, and so is a zero for the size of a region.
        """
        doubts: dict[str, list[float]] = {}
        for name, codes in suspected_codes(frame):
            number, own = self._sources[name][0]
            if (file := self._files[number]).declared(own):
                continue
            if file.is_plink and -9 in codes:
                codes.remove(-9)
                coded = frame[name].isin([-9, "-9"])
                frame.loc[coded, name] = np.nan
                note(f"{file.path}: -9 is missing, as in PLINK, {coded.sum():,} times in '{name}'.")
            doubts |= {name: codes} if codes else {}
            if len(doubts) == _MOST_REPORTED:
                break
        if doubts:
            listed = ", ".join(f"{code:g}" for code in sorted(set().union(*doubts.values())))
            warn(
                f"{self.place}: {listed} stands apart from the other values of "
                f"{examples(doubts, 10)}, like a code for missing, but counts as a value. Set "
                f"`missing_codes: [{listed}]`, or if it is real, "
                f'`missing_codes: {{"{next(iter(doubts))}": []}}`.'
            )
        return self._without_absent(frame)

    def _without_absent(self, frame: pd.DataFrame) -> pd.DataFrame:
        def corner(name: str) -> str | None:
            number, own = self._sources[name][0]
            return None if self._files[number].declared(own) else self._files[number].id_name

        numbers = frame.select_dtypes(float)
        if len(names := numbers.columns[(numbers.to_numpy() == 0).any(axis=0)]):
            values = numbers[names].to_numpy(copy=True)
            if blank_absent(values, list(names), self.place, corner):
                frame.loc[:, names] = values
        return frame

    def _read(
        self,
        names: Sequence[str],
        censored: Censored | None,
        optional: set[str],
        ids: Collection[str] = (),
    ) -> pd.DataFrame:
        """People by columns, as numbers if there is a rule for censored ones, and else as text."""
        shape, dropped = (len(self.samples), len(names)), set()
        values = np.full(shape, np.nan) if censored else np.full(shape, None, object)
        if self._stacked:
            self._doubt_unshared([name for name in names if name not in optional])
        for number, (file, rows) in enumerate(zip(self._files, self._places, strict=True)):
            pairs = [
                (k, own)
                for k, name in enumerate(names)
                for n, own in self._sources[name]
                if n == number
            ]
            if not pairs:
                continue
            at, own = np.array([k for k, _ in pairs]), [name for _, name in pairs]
            shared = np.flatnonzero([self._sources[names[k]][0][0] < number for k in at])
            missing = file.missing()
            of_ids = {k: file.missing(own[k], True) for k, j in enumerate(at) if names[j] in ids}
            for row, sample, cells in zip(rows, file.samples, file.cells(own), strict=True):
                if row < 0:
                    continue
                if censored:
                    new = to_floats(cells, missing, own, f"{file.path}, sample {sample}", censored)
                else:
                    new = np.array([None if cell in missing else cell for cell in cells], object)
                    for k, codes in of_ids.items():
                        new[k] = None if cells[k] in codes else cells[k]
                if len(shared):
                    new = new.copy()
                    for k in at[_merge(values[row, at[shared]], new, shared)]:
                        if names[k] not in optional:
                            raise self._conflict(names[k], file, sample)
                        dropped.add(names[k])
                values[row, at] = new
        frame = pd.DataFrame(values, self.samples, list(names), values.dtype, copy=False)
        return frame.drop(columns=list(dropped)) if dropped else frame

    def _conflict(self, name: str, file: TableFile, sample: str) -> InputError:
        short = Path(file.path).name
        return InputError(
            f"{file.path}, sample {sample}: '{name}' differs from the column of that name in "
            f'{self.origin(name)}. Leave one out, as by `exclude: "{short}:{name}"`, or keep both '
            f'by naming their files in `columns`, as in "{short}:*".'
        )


def _column_keys(file: TableFile) -> set[str]:
    return {column_key(name) for name in file.columns if name not in file.structure}


def _merge(old: Array, new: Array, shared: Indices) -> Indices:
    """Put the known `old` values into the `shared` places of `new`; give those that differed."""
    known, fresh = ~pd.isna(old), new[shared]
    unlike = np.flatnonzero(known & ~pd.isna(fresh) & (old != fresh))
    new[shared[known]] = old[known]
    return shared[[k for k in unlike if not _alike(str(old[k]), str(fresh[k]))]]


def _alike(first: str, second: str) -> bool:
    if is_number(first) and is_number(second) and "," not in first + second:
        return bool(np.isclose(float(first), float(second), rtol=_SAME, atol=0))
    return first.casefold() == second.casefold()
