"""Finding the people that all inputs share."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.notes import note, warn
from genvox.core.problems import Problems, refuse
from genvox.io.tables.ids import Listed, match
from genvox.io.tables.spec import IdsSpec


def common_samples(inputs: Sequence[Listed], ids: IdsSpec) -> pd.DataFrame:
    """Each common person's row in every input, under their ID in the first, in sorted order.

    What each input loses is noted.
    """
    first, problems = inputs[0], Problems()
    found = {first.name: np.arange(len(first.samples))}
    for other in inputs[1:]:
        with problems:
            found[other.name] = match(ids, first, other)
    refuse(problems.found)
    rows = pd.DataFrame(found, pd.Index(list(map(str, first.samples)), name="sample"))
    rows = rows[(rows >= 0).all(axis=1)].sort_index()
    if rows.empty:
        raise InputError(f"No sample ID is in all of {', '.join(found)}. Check that IDs match.")

    for name, samples, _ in inputs:
        if len(lost := np.delete(np.array(list(samples), object), rows[name].to_numpy())):
            note(
                f"{len(lost):,} of the {len(samples):,} people in {name} are absent from another "
                f"input and left out ({examples(sorted(lost))})."
            )
    if 2 * len(rows) < min(len(each.samples) for each in inputs):
        warn(
            f"Only {len(rows):,} people are in all inputs, under half of the smallest one. "
            "Check that IDs are spelt alike."
        )
    return rows
