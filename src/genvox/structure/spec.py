"""How a config names a structure: a keyword, a path, or a section with `from` and options."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from genvox.core.errors import InputError, suggest

SOURCES = {
    "groups": ("genes", "ld_blocks", "regions", "clusters"),
    "graph": ("correlation", "voxels", "mesh", "chain"),
    "tree": ("clustering",),
}
"""The keywords for each kind of structure. Any other text is a path."""


def parse(kind: str, spec: Any) -> dict[str, Any]:
    """Every option of a spec, with `from` as a keyword, a `Path`, a Python object or None."""
    from genvox.core.schema import checked, load_schema

    schema = load_schema("structure")["properties"][kind]
    is_section = isinstance(spec, Mapping) and (
        "from" in spec or all(key in schema["properties"] for key in spec)
    )
    options = dict(spec) if is_section else {"from": spec}
    source = options.pop("from", None)
    options = checked(options, schema, kind)
    if isinstance(source, str | PathLike) and source not in SOURCES[kind]:
        source = Path(source)
        if not source.suffix and not source.is_file():
            nearest = suggest(source, SOURCES[kind])
            raise InputError(f"`{kind}`: '{source}' is neither a keyword nor a file. {nearest}")
    return {**options, "from": source}


def files_of(kind: str, spec: Any) -> list[str]:
    """The user's files that a spec names."""
    source = parse(kind, spec)["from"]
    return [str(source)] if isinstance(source, Path) else []
