"""What the columns of the result tables mean: for programs in columns.json, and for the manual."""

import gzip
from collections.abc import Iterable
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path

from genvox.analyses.families import family_of
from genvox.core.home import resource
from genvox.study.spec import StudySpec

_MOST_NAMED = 1000
"""Of a wider table, the columns after these are described once, under the name `*`."""

Meanings = dict[str, str]
Sidecar = dict[str, dict[str, str | None]]


def meanings(file: str, family: str | None = None) -> Meanings | None:
    """The descriptions of a table's columns, by pattern. An analysis's table is named alone."""
    source = resource("columns")
    for group in source["groups"].values():
        for pattern, own in group.items():
            if pattern != "of" and family in group.get("of", [None]) and fnmatchcase(file, pattern):
                own = {name: text for name, text in own.items() if name != "rows"}
                shared = {"sample": source["shared"]["sample"]} if "*" in own else source["shared"]
                return own | {name: text for name, text in shared.items() if name not in own}
    return None


def meaning_of(column: str, known: Meanings) -> str | None:
    matching = (text for pattern, text in known.items() if fnmatchcase(column, pattern))
    return known.get(column) or next(matching, None)


def meaning_in(study: StudySpec, file: str, column: str) -> str | None:
    """The description of a column, whose table is named from the study's output folder."""
    return meaning_of(column, _meanings_in(study, file) or {})


def _meanings_in(study: StudySpec, file: str) -> Meanings | None:
    if not file.startswith("analyses/"):
        return meanings(file)
    _, analysis, name = file.split("/")
    return meanings(name, family_of(study.analyses[analysis].method))


def describe_tables(study: StudySpec, root: Path, parts: Iterable[str]) -> dict[str, Sidecar]:
    """Each table of these parts by its path, with its columns as a BIDS sidecar describes them."""
    tables = {}
    for part in parts:
        for path in sorted((root / part).glob("[!.]*.tsv*")):
            name = f"{part}/{path.name}"
            known = _meanings_in(study, name)
            if known and path.name.endswith((".tsv", ".tsv.gz")):
                with suppress(OSError, EOFError, UnicodeDecodeError):  # a file of the user's
                    tables[name] = {
                        each: {"Description": meaning_of(each, known)} for each in _header(path)
                    }
    return tables


def _header(path: Path) -> list[str]:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
        names: list[str] = file.readline().rstrip("\n").split("\t")
    return names if len(names) <= _MOST_NAMED else [*names[:_MOST_NAMED], "*"]


def manual_page() -> str:
    source = resource("columns")

    def table(columns: Meanings) -> list[str]:
        names: dict[str, list[str]] = {}
        for name, text in columns.items():
            names.setdefault(text, []).append(f"`{name}`")
        rows = [f"| {', '.join(own)} | {text} |" for text, own in names.items()]
        return ["\n".join(["| Column | Meaning |", "| --- | --- |", *rows])] if rows else []

    blocks = [
        "<!-- Made from resources/columns.yaml by `make docs`. -->\n# Columns",
        "This page describes every result table. A study's `columns.json` holds the same "
        "descriptions for its own\ntables. In a name, `*` stands for any text and `[ab]` for one "
        "of these letters.",
        "## In many tables",
        *table(source["shared"]),
    ]
    for title, group in source["groups"].items():
        blocks += [f"## {title}", *["These lie in `analyses/NAME/`."] * ("of" in group)]
        for file, own in group.items():
            if file != "of":
                blocks.append(f"**`{file}`** has a row for each {own['rows']}.")
                blocks += table({name: text for name, text in own.items() if name != "rows"})
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    print(manual_page(), end="")
