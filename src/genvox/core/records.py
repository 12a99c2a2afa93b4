"""Dataclasses of arrays as the flat names of an .npz file, and back."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

T = TypeVar("T")


def as_arrays(record: Any, prefix: str = "") -> dict[str, Any]:
    """Each field by its name. Those of a dataclass inside it are named OUTER.INNER."""
    arrays: dict[str, Any] = {}
    for each in fields(record):
        name, value = prefix + each.name, getattr(record, each.name)
        arrays |= as_arrays(value, f"{name}.") if is_dataclass(value) else {name: value}
    return arrays


def from_arrays(kind: type[T], arrays: Mapping[str, Any], prefix: str = "") -> T:
    def value(name: str, hint: Any) -> Any:
        if isinstance(hint, type) and is_dataclass(hint):
            return from_arrays(hint, arrays, f"{name}.")
        return found.item() if getattr(found := arrays[name], "ndim", None) == 0 else found

    members: Any = kind
    return kind(**{each.name: value(prefix + each.name, each.type) for each in fields(members)})
