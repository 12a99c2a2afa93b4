"""The keys that every table input shares, and the `ids` section of a config."""

from collections.abc import Mapping
from dataclasses import field
from typing import ClassVar, Self

from genvox.core.kinds import Settings
from genvox.core.spec import Spec


class IdsSpec(Spec):
    """How the IDs of different inputs are matched."""

    link: str | None = None
    link_columns: Mapping[str, str] = field(default_factory=dict)
    ignore: tuple[str, ...] = ()
    ignore_case: bool = False
    ignore_zeros: bool = False
    family: bool = False


class TableKeys(Spec):
    """How to read the tables of one input. `ids` is the study's section of that name."""

    people_limit: ClassVar[str] = "people in a table"
    id_column: str | tuple[str, ...] | None = None
    sheet: str | None = None
    where: Mapping[str, tuple[str | bool | None, ...]] = field(default_factory=dict)
    earliest: str | None = None
    columns: tuple[str, ...] | None = None
    exclude: tuple[str, ...] = ()
    missing_codes: tuple[str, ...] | Mapping[str, tuple[str, ...]] = ()
    censored: str = "refuse"
    ids: IdsSpec = field(default_factory=IdsSpec)

    @classmethod
    def of(cls, settings: Settings) -> Self:
        where = {
            name: value if isinstance(value, list) else [value]
            for name, value in settings.get("where", {}).items()
        }
        return super().of(settings | {"where": where})


class TableInput(TableKeys):
    path: str | tuple[str, ...] | None = None

    @property
    def paths(self) -> tuple[str, ...]:
        return several(self.path)


def several(value: str | tuple[str, ...] | None) -> tuple[str, ...]:
    """The values of a key that takes none, one or a list."""
    return (value,) if isinstance(value, str) else value or ()
