"""Which scans have failed. The rule sees no genotypes, so it is applied once for the cohort."""

from collections.abc import Iterable

import numpy as np

from genvox.core.errors import examples
from genvox.core.kinds import Array
from genvox.core.notes import note, warn
from genvox.imaging.spec import ImagingSpec
from genvox.io.tables.cells import read_rows
from genvox.io.tables.table import read_ids
from genvox.stats.transforms import standardised

_FAR = 6  # robust standard deviations
_FEWEST_PEOPLE, _FEWEST_FEATURES = 20, 10
_ONE_IN = 1000
_MANY = 0.05


def listed_failures(spec: ImagingSpec) -> set[str]:
    """An empty file lists nobody."""
    path = spec.failed_ids
    return set(read_ids(path)) if path and next(read_rows(path)[0], None) else set()


def distances(blocks: Iterable[Array]) -> tuple[Array, int]:
    """Each person's root mean square z-score, and the number of features that vary."""
    squares, n_varying = np.zeros(1), 0
    for block in blocks:
        z = standardised(block)
        squares = squares + np.einsum("ij,ij->j", z, z)
        n_varying += int(z.any(axis=1).sum())
    return np.sqrt(squares / max(n_varying, 1)), n_varying


def far_overall(distance: Array, n_features: int) -> Array:
    middle = np.median(distance)
    limit = max(middle + _FAR * 1.4826 * np.median(np.abs(distance - middle)), 3 * middle)
    return (distance > limit) & (n_features >= _FEWEST_FEATURES)


def far_in_places(blocks: Iterable[Array], sd: float) -> Array:
    """Who has one feature in a thousand, or any one of fewer, beyond `sd` standard deviations.

    The deviation is taken from the 95th percentile of distances to the median. Failed scans do not
    raise that, and a skewed measure's long tail does, where the median distance would miss it.
    """
    counts, n_features = np.zeros(1, int), 0
    for block in blocks:
        n_features += len(block)
        n_values = np.count_nonzero(~np.isnan(block), axis=1)
        block, n_values = block[n_values >= _FEWEST_PEOPLE], n_values[n_values >= _FEWEST_PEOPLE]
        gaps = np.abs(block - _quantile(block, n_values, 0.5))
        scale = _quantile(gaps, n_values, 0.95) / 1.96
        counts = counts + ((gaps > sd * scale) & (scale > 0)).sum(axis=0)
    return counts >= max(1, n_features / _ONE_IN)


def _quantile(block: Array, n_values: Array, share: float) -> Array:
    """Of each row, as a column. Missing values sort last."""
    at = (share * (n_values - 1)).astype(int)[:, None]
    return np.take_along_axis(np.sort(block, axis=1), at, axis=1)


def report_failures(samples: Array, status: Array, spec: ImagingSpec) -> None:
    if spec.failed_ids:
        listed = listed_failures(spec)
        if unknown := sorted(listed - set(samples.tolist())):
            (warn if len(unknown) == len(listed) else note)(
                f"{len(unknown):,} IDs of {spec.failed_ids} name no scan ({examples(unknown)}). "
                f"Those of the scans look like {examples(samples)}."
            )
        note(f"Left out {np.sum(status == 'listed'):,} people whom {spec.failed_ids} lists.")
    if spec.failed == "drop":
        failed = samples[status == "failed"]
        named = f" ({examples(failed, 10)})" if len(failed) else ""
        text = f"Left out {len(failed):,} of {len(samples):,} people as failed scans{named}."
        if len(failed) > max(_MANY * len(samples), 1):
            warn(f"{text} That is unusually many: look at them, or raise `imaging.failed_sd`.")
        else:
            note(text)
