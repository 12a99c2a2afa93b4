"""One file of a table input: whose rows it holds, and which of them are used."""

import operator
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from pathlib import Path

import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.home import resource
from genvox.core.limits import limit, limited, past_limit
from genvox.core.notes import note
from genvox.io.tables.columns import FAMILY_NAMES, fitting, label_columns, spelt_like
from genvox.io.tables.conventions import open_people
from genvox.io.tables.dates import as_years, is_date
from genvox.io.tables.header import Grid, Row, id_position, is_number, plain, unguarded
from genvox.io.tables.ids import needs_family, with_family
from genvox.io.tables.numbers import missing_spellings
from genvox.io.tables.spec import TableKeys, several

_COMPARISON = re.compile(r"(<=|>=|!=|<|>)\s*(.+)")
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_VERDICTS = 1000  # remembered for each column of `where`, which mostly has few values
_LONGEST_ID = 4096  # as long as a path may be, which some tools write for an ID
_TRUTHS = {True: ("true", "yes", "y", "on", "1"), False: ("false", "no", "n", "off", "0")}


class TableFile:
    """Making one reads the IDs. `identify` then settles them, and `cells` reads values."""

    def __init__(self, path: str | Path, keys: TableKeys, id_optional: bool = False) -> None:
        self.path, self._keys = path, keys
        grid, wanted = self._open(), several(keys.id_column)
        present = [each for each in wanted if plain(each) in map(plain, grid.names)]
        at = id_position(grid, next(iter(present if present or id_optional else wanted), None))
        everything = {name: k for k, name in enumerate(grid.names) if name}
        self.id_name, self.factors, self._codes = grid.names[at], grid.factors, grid.codes
        self.columns = {
            "FID" if name == "#FID" else name: k for name, k in everything.items() if k != at
        }
        family = next((name for name in self.columns if plain(name) in FAMILY_NAMES), None)
        self.is_plink = plain(self.id_name) == "iid" and bool(family or "#" in self.id_name)
        self.structure = {family, *grid.labels} & set(self.columns)
        """Columns that the format sets apart from its data."""
        self.labels = set(label_columns(grid, at)) - self.structure
        self.where = {key: name for key in keys.where if (name := spelt_like(everything, key))}
        self.earliest = spelt_like(everything, keys.earliest) if keys.earliest else None
        self._rows = self._scan(grid, at, self.columns.get(family or ""), everything)
        self.samples: list[str] = []
        self.paired: list[str] | None = None

    def _open(self) -> Grid:
        return open_people(self.path, several(self._keys.id_column), self._keys.sheet)

    def declared(self, name: str) -> list[tuple[str, ...]]:
        """The lists of codes that `missing_codes` gives for this column by name or pattern."""
        codes = self._keys.missing_codes
        if not isinstance(codes, Mapping):
            return []
        return [
            own for key, own in codes.items() if spelt_like([name], key) or fitting([name], key)
        ]

    def missing(self, name: str = "", of_ids: bool = False) -> frozenset[str]:
        """All that means missing in a column or, without a name, in every column.

        In a column `of_ids`, a positive number does so only if it is declared for that column.
        """
        codes = self._keys.missing_codes if isinstance(self._keys.missing_codes, tuple) else ()
        own = [*self.declared(name), self._codes.get(name, ())] if name else []
        codes = tuple(code for code in codes if not (of_ids and code.isdecimal() and int(code)))
        return missing_spellings(sum(own, codes))

    def _scan(self, grid: Grid, at: int, fid: int | None, places: dict[str, int]) -> pd.DataFrame:
        """By line: the `sample`, its `family`, and the cell that orders visits."""
        tests = [
            (
                str(name),
                places[str(name)],
                lru_cache(_VERDICTS)(_test(self._keys.where[key], self.missing(str(name)))),
            )
            for key, name in self.where.items()
        ]
        order = places[self.earliest] if self.earliest else at
        found, seen, people = {}, {name: Counter[str]() for name, _, _ in tests}, set()
        taken, most = set(), limit(self._keys.people_limit)
        for line, cells in limited(grid.rows, "rows of people", self.path):
            sample, family = unguarded(cells[at]), "" if fid is None else cells[fid]
            if fid is not None:
                people.add((family, sample))
            passes = True
            for name, k, test in tests:
                seen[name][cells[k]] += 1
                passes &= test(
                    grid.with_points(Row(line, [cells[k]]))[0] if grid.decimal_comma else cells[k]
                )
            if passes:
                if (family, sample) not in taken:
                    _check_id(sample, f"{self.path}, line {line}")
                    taken.add((family, sample))
                    if len(taken) > most:
                        raise past_limit(self._keys.people_limit, self.path)
                found[line] = sample, family, cells[order]
                if len(found) > most and not self.earliest:
                    break  # some ID is repeated, which `identify` refuses
        self.by_family = fid is not None and needs_family(*zip(*people, strict=True))
        self._has_family = fid is not None
        if not found:
            held = "; ".join(
                f"'{name}' holds {examples(dict(counts.most_common()), 8)}"
                for name, counts in seen.items()
            )
            raise InputError(f"{self.path}: no row meets `where`. {held}.")
        if tests:
            total = seen[tests[0][0]].total()
            note(f"{self.path}: `where` keeps {len(found):,} of {total:,} rows.")
        return pd.DataFrame(found.values(), list(found), ["sample", "family", "order"], object)

    def identify(self, by_family: bool) -> None:
        """Give each person one ID and one row."""
        rows = self._rows.assign(paired=with_family(self._rows["family"], self._rows["sample"]))
        if self.by_family:
            note(f"{self.path}: IDs repeat between families, so people are named FID_IID.")
        if by_family and self._has_family:
            rows["sample"] = rows["paired"]
        if self.earliest:
            rows = self._first_visits(rows, self.earliest)
        if (repeated := rows["sample"].duplicated()).any():
            raise self._repeated(rows, repeated.idxmax())
        self._rows, self.samples = rows, rows["sample"].tolist()
        self.paired = rows["paired"].tolist() if self._has_family and not by_family else None

    def _first_visits(self, rows: pd.DataFrame, name: str) -> pd.DataFrame:
        cells = rows["order"].mask(rows["order"].isin(self.missing(name)))
        times = _in_order(cells, f"{self.path}, column '{name}'")
        repeats = rows["sample"].duplicated(keep=False)
        if undated := (times.isna() & repeats).sum():
            note(f"{self.path}: {undated:,} rows lack '{name}', and count as the latest.")
        times = times.fillna(float("inf"))
        first = rows[times == times.groupby(rows["sample"]).transform("min")]
        note(f"{self.path}: `earliest` keeps {len(first):,} of {len(rows):,} rows.")
        return first

    def _repeated(self, rows: pd.DataFrame, line: int) -> InputError:
        sample = rows["sample"][line]
        before = (rows["sample"] == sample).idxmax()
        keys = {plain(name): name for name in self.columns}
        visit = next((keys[k] for k in resource("tables")["visit_names"] if k in keys), None)
        remedy = "With repeat visits, choose a row by `where` or `earliest`."
        if self.earliest:
            remedy = f"Both have the same '{self.earliest}'. Choose between them by `where`."
        elif visit and visit not in self.where.values():
            value = next(row.cells for row in self._open().rows if row.line == before)
            remedy += f" For example: `where: {{{visit}: {value[self.columns[visit]]}}}`."
        return InputError(
            f"{self.path}, line {line}: the sample ID '{sample}' is also on line {before}. {remedy}"
        )

    def cells(self, names: Sequence[str]) -> Iterator[list[str]]:
        """Some columns' cells for each of `samples`, blank where a code of that column stands."""
        grid, lines, usual = self._open(), set(self._rows.index), self.missing()
        places = [self.columns[name] for name in names]
        start = places[0] if places else 0
        run = slice(start, start + len(places))
        consecutive = places == list(range(run.start, run.stop))
        special = [name for name in names if name in self._codes or self.declared(name)]
        own = {k: self.missing(name) - usual for k, name in enumerate(names) if name in special}
        for line, row in grid.rows:
            if line in lines:
                chosen = row[run] if consecutive else [row[k] for k in places]
                cells = grid.with_points(Row(line, chosen))
                for k, codes in own.items():
                    cells[k] = "" if cells[k] in codes else cells[k]
                yield cells


def _check_id(sample: str, place: str) -> None:
    if not sample:
        raise InputError(f"{place}: the sample ID is empty. Fill it in or delete the row.")
    if len(sample) > _LONGEST_ID:
        raise InputError(f"{place}: '{sample[:30]}...' is too long for an ID. Check the separator.")
    if sample.lower() in ("total", "totals", "grand total"):
        raise InputError(f"{place}: '{sample}' is a summary, not a sample. Delete the row.")


def _comparable(cell: str) -> str | float:
    return float(cell) if is_number(cell) and "," not in cell else " ".join(cell.casefold().split())


def _test(wanted: Sequence[str | bool | None], missing: frozenset[str]) -> Callable[[str], bool]:
    """A cell passes if it equals any of the plain values, and meets all of the comparisons."""
    values: set[str | float] = set()
    bounds, unwanted = [], set()
    for each in wanted:
        if not isinstance(each, str):
            values.update(map(_comparable, missing if each is None else _TRUTHS[each]))
        elif (found := _COMPARISON.fullmatch(each)) and found[1] == "!=":
            unwanted.add(_comparable(found[2]))
        elif found and isinstance(limit := _comparable(found[2]), float):
            bounds.append((_ORDERS[found[1]], limit))
        else:
            values.add(_comparable(each))

    def test(cell: str) -> bool:
        value = _comparable(cell)
        if value in unwanted or (values and value not in values):
            return False
        known = isinstance(value, float) and cell not in missing
        return all(known and holds(value, limit) for holds, limit in bounds)

    return test


def _in_order(cells: pd.Series, place: str) -> pd.Series:
    """Numbers that order visits: from dates, numbers, or names such as ses-1 and ses-2."""
    known = cells.dropna().drop_duplicates()
    if any(map(is_date, known)):
        return as_years(cells, place)
    parts = known.astype("str").str.extract(r"^(?:([-+]?\d*[.,]?\d+)|(\D+)(\d+))$")
    if parts[0].notna().all():
        numbers = parts[0].str.replace(",", ".")
    elif parts[1].notna().all() and parts[1].str.lower().nunique() == 1:
        numbers = parts[2]
    else:
        odd = known[parts[0].isna()]
        raise InputError(
            f"{place}: {examples(odd, 5)} gives `earliest` no order. Name a column of dates or "
            "numbers, or choose a visit by `where`."
        )
    return cells.map(dict(zip(known, numbers.astype(float), strict=True))).astype(float)
