"""Sections of a config as frozen, typed objects. The schemas check values and give defaults."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from types import UnionType
from typing import Any, ClassVar, Self, Union, dataclass_transform, get_args, get_origin

from genvox.core.kinds import Settings


@dataclass_transform(frozen_default=True, kw_only_default=True, field_specifiers=(field,))
class Spec:
    """A section of a config. Every subclass is a frozen dataclass, with a field for each key."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True)(cls)

    @classmethod
    def of(cls, settings: Settings) -> Self:
        """Sections inside it become the specs that their fields name, and lists become tuples."""
        given = (each for each in fields(cls) if each.name in settings)
        return cls(**{each.name: _convert(each.type, settings[each.name]) for each in given})


def _convert(hint: Any, value: Any) -> Any:
    for kind in get_args(hint) if get_origin(hint) in (Union, UnionType) else [hint]:
        if isinstance(value, list) and get_origin(kind) is tuple:
            return tuple(_convert(get_args(kind)[0], each) for each in value)
        if isinstance(value, Mapping) and get_origin(kind) is Mapping:
            return {key: _convert(get_args(kind)[1], each) for key, each in value.items()}
        if isinstance(value, dict) and isinstance(kind, type) and issubclass(kind, Spec):
            return kind.of(value)
    return value
