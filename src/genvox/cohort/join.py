"""Finding the people that all inputs share."""

from collections.abc import Collection, Mapping
from itertools import combinations

from genvox.core.errors import InputError, examples
from genvox.core.notes import note, warn


def common_samples(inputs: Mapping[str, Collection[str]]) -> list[str]:
    """The sorted IDs present in every named input. What each input loses is noted."""
    ids = {name: set(map(str, samples)) for name, samples in inputs.items()}
    for first, second in combinations(ids, 2):
        if ids[first].isdisjoint(ids[second]):
            raise InputError(
                f"No sample ID is in both {first} and {second}. IDs in {first} look like "
                f"{examples(sorted(ids[first]))}; in {second}, like "
                f"{examples(sorted(ids[second]))}. Spell them alike, or name the right column "
                "with `id_column`."
            )
    common = set.intersection(*ids.values())
    if not common:
        raise InputError(f"No sample ID is in all of {', '.join(ids)}. Check that IDs match.")

    for name, samples in ids.items():
        if lost := samples - common:
            note(
                f"{len(lost):,} of the {len(samples):,} people in {name} are absent from another "
                f"input and left out ({examples(sorted(lost))})."
            )
    if 2 * len(common) < min(map(len, ids.values())):
        warn(
            f"Only {len(common):,} people are in all inputs, under half of the smallest one. "
            "Check that IDs are spelt alike."
        )
    return sorted(common)
