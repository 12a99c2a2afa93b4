"""How much the weights vary over subsamples of families.

The bootstrap does not suit sparse CCA: repeated people double the variance of chance
correlations, and refits then drift to dense components that the real data never gave.
"""

import numpy as np

from genvox.analyses.common.context import RESAMPLING
from genvox.analyses.common.plan import share_file
from genvox.analyses.scca.jobs import FoldFit, SparseAnalysis, fit_on
from genvox.cohort.cohort import WHOLE
from genvox.core.kinds import Array, Indices, Mask
from genvox.core.matrix import block_slices
from genvox.core.notes import note, progress
from genvox.io.atomic import write_arrays
from genvox.io.layout import SIDES
from genvox.stats.folds import members_of

SHARE = 0.8
"""Of the families, in each subsample."""


def resample(analysis: SparseAnalysis, chunk: int) -> None:
    """Refit the final cell on one share of the subsamples."""
    final = analysis.fit_of(WHOLE)
    families = members_of(analysis.people.family)
    numbers = analysis.share("resamples", analysis.spec.resamples, chunk)
    fits = []
    for number in numbers:
        rng = np.random.default_rng([analysis.spec.seed, RESAMPLING, number])
        drawn = rng.choice(len(families), round(SHARE * len(families)), replace=False)
        rows = np.sort(np.concatenate([families[each] for each in drawn]))
        fits.append(fit_on(analysis, rows, final.cell).aligned_to(final))
        progress(f"Resample {number + 1} is fitted.")
    p = analysis.cohort.stores[SIDES[0]].n_features
    write_arrays(
        share_file(analysis.part, "resamples", chunk),
        number=np.repeat(numbers, [len(fit.used) for fit in fits]),
        used=np.concatenate([fit.used for fit in fits]),
        weights=np.concatenate([_at_length_of(final, fit, p) for fit in fits]),
        converged=[fit.converged for fit in fits],
        alike=[fit.resembles(final) for fit in fits],
    )


def _at_length_of(final: FoldFit, fit: FoldFit, p: int) -> Array:
    """A fit's weights, each side as long as the final model's. Under |Xw| = 1 it depends on n."""
    weights = fit.weights.copy()
    for is_x in (True, False):
        own, wanted = (fit.used < p) == is_x, final.weights[(final.used < p) == is_x]
        length = np.linalg.norm(weights[own], axis=0)
        weights[own] *= np.linalg.norm(wanted, axis=0) / np.where(length > 0, length, 1)
    return weights


def interval(estimate: Array, subsampled: Array) -> Array:
    """Symmetric 95% limits, from estimates on subsamples along the first axis.

    Subsamples overlap, so they stray from the estimate less than it does from its target, by
    the factor of the delete-d jackknife.
    """
    reach = np.quantile(np.abs(subsampled - estimate), 0.95, axis=0) * np.sqrt(SHARE / (1 - SHARE))
    return np.array([estimate - reach, estimate + reach])


def stability(analysis: SparseAnalysis, final: FoldFit) -> tuple[Indices, dict[str, Array]]:
    """The features ever selected, and for each by component: its frequency and interval."""
    count, components = analysis.spec.resamples, analysis.spec.components
    results = analysis.gather("resamples")
    if failed := np.count_nonzero(~results["converged"]):
        note(f"{failed} of {count} fits to resampled data stopped at the iteration limit.")
    used = np.union1d(results["used"], final.used)
    place, estimate = np.searchsorted(used, results["used"]), np.zeros((len(used), components))
    estimate[np.searchsorted(used, final.used)] = final.weights
    same = results["alike"]
    _note_other_components(same)
    summary = np.full((3, len(used), components), np.nan)
    for run in block_slices(len(used), count * components):
        inside = (place >= run.start) & (place < run.stop)
        weights = np.zeros((count, run.stop - run.start, components))
        weights[results["number"][inside], place[inside] - run.start] = results["weights"][inside]
        summary[0, run] = (weights != 0).mean(axis=0)
        for k in np.flatnonzero(same.mean(axis=0) >= 0.5):
            summary[1:, run, k] = interval(estimate[run, k], weights[same[:, k], :, k])
    return used, dict(zip(("frequency", "lower", "upper"), summary, strict=True))


def _note_other_components(same: Mask) -> None:
    for component, share in enumerate(same.mean(axis=0), 1):
        if share < 1:
            intervals = "Its intervals leave those out" if share >= 0.5 else "It has no intervals"
            note(
                f"In {1 - share:.0%} of subsamples the fit ends elsewhere than at component "
                f"{component}: it is weak, or hard to find from one start. {intervals}."
            )
