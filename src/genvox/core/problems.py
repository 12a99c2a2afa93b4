"""Gathering faults in the inputs, so that all are reported at once."""

from dataclasses import dataclass
from types import TracebackType

from genvox.core.errors import InputError


@dataclass(frozen=True)
class Input:
    """What one input holds, before quality control."""

    samples: list[str]
    features: int | None
    """None where headers do not tell."""
    unit: str

    def __str__(self) -> str:
        count = f"{self.unit} not counted yet" if self.features is None else None
        return f"{len(self.samples):,} people, {count or f'{self.features:,} {self.unit}'}"


class Problems:
    """Use as `with problems:` around each check. An `InputError` inside is kept, not raised."""

    def __init__(self) -> None:
        self._found: dict[str, None] = {}

    @property
    def found(self) -> list[str]:
        return list(self._found)

    def __enter__(self) -> None:
        pass

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> bool:
        if isinstance(error, InputError):
            self._found[str(error)] = None
        return isinstance(error, InputError)


def refuse(problems: list[str]) -> None:
    """Raise one error that lists the problems, if there are any."""
    if len(problems) > 1:
        raise InputError("\n- ".join([f"The inputs have {len(problems):,} problems:", *problems]))
    if problems:
        raise InputError(problems[0])
