"""Named sets of genes or features, from a GMT file or a two-column table."""

from pathlib import Path

from genvox.core.errors import InputError
from genvox.core.limits import limited
from genvox.core.notes import note
from genvox.io.tables.table import find_column, read_records
from genvox.io.text import read_lines

_MEMBER_COLUMNS = ("feature", "variant", "snp", "member", "gene", "region", "trait")
_SET_COLUMNS = ("group", "set", "pathway", "cluster", "network", "block")


def read_sets(path: str | Path) -> dict[str, list[str]]:
    """Each set's distinct members, in file order. The file's name tells which format it is."""
    is_gmt = ".gmt" in (suffix.lower() for suffix in Path(path).suffixes)
    return read_gmt(path) if is_gmt else _read_pairs(path)


def read_gmt(path: str | Path) -> dict[str, list[str]]:
    """A GMT file: on each line a name, a description and the members, separated by tabs."""
    sets: dict[str, list[str]] = {}
    empty = 0
    for number, line in enumerate(limited(read_lines(path), "rows", path), 1):
        if not line.strip() or line.startswith("#"):
            continue
        name, *rest = (cell.strip() for cell in line.split("\t"))
        if not rest or not name:
            raise InputError(
                f"{path}, line {number}: a GMT line is a name, a description and the members, "
                "separated by tabs. Save the file with tabs."
            )
        if name in sets:
            raise InputError(f"{path}, line {number}: the set '{name}' is repeated. Rename one.")
        if members := list(dict.fromkeys(filter(None, rest[1:]))):
            sets[name] = members
        else:
            empty += 1
    if not sets:
        raise InputError(f"{path}: no line has members. They start in the third column.")
    if empty:
        note(f"{empty} sets in {path} have no members and were left out.")
    return sets


def gmt_descriptions(path: str | Path) -> dict[str, str]:
    """Each set's description, or its name where the file has only a link or a filler there."""
    rows = (
        [cell.strip() for cell in line.split("\t")] for line in read_lines(path) if "\t" in line
    )
    return {name: text if len(text) > 3 and "://" not in text else name for name, text, *_ in rows}


def _read_pairs(path: str | Path) -> dict[str, list[str]]:
    """Rows of a member and its set: in that order, unless a header says otherwise."""
    table = read_records(path, header=False)
    if table.shape[1] < 2:
        raise InputError(f"{path}: needs two columns, `feature` and `group`. Check the separator.")
    header = [cell or "" for cell in table.iloc[0]]
    member = find_column(header, *_MEMBER_COLUMNS)
    group = find_column(
        [name for name in header if name != member], *_SET_COLUMNS, "gene", "region"
    )
    at = [0, 1]
    if member and group:
        at, table = [header.index(member), header.index(group)], table.iloc[1:]
    elif table.shape[1] > 2:
        raise InputError(f"{path}: has more than two columns. Name two `feature` and `group`.")
    pairs = table.iloc[:, at].dropna()
    if len(pairs) < len(table):
        note(
            f"{len(table) - len(pairs)} rows of {path} lack a feature or a group, and were skipped."
        )
    sets: dict[str, list[str]] = {}
    for feature, name in dict.fromkeys(pairs.itertuples(index=False, name=None)):
        sets.setdefault(name, []).append(feature)
    return sets
