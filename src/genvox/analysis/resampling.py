"""How much the weights vary when families are drawn again with replacement."""

import numpy as np

from genvox.analysis.context import RESAMPLING, SparseAnalysis, gather
from genvox.analysis.plan import fit_file, share_file, share_files, shares
from genvox.analysis.refit import FoldFit, fit_on
from genvox.cohort.cohort import WHOLE
from genvox.cohort.folds import members_of
from genvox.io.atomic import write_arrays
from genvox.kinds import Array, Indices
from genvox.layout import SIDES
from genvox.matrix import block_slices
from genvox.notes import note, progress


def resample(analysis: SparseAnalysis, chunk: int) -> None:
    """Refit the final model, from its own weights, on one share of the bootstrap samples.

    Repeated people inflate chance correlations, so a fresh start often ends at another component.
    """
    final = FoldFit.load(fit_file(analysis.part, WHOLE))
    families = members_of(analysis.people.family)
    numbers = shares(analysis.settings, "resamples")[chunk]
    p, q = (analysis.cohort.stores[side].n_features for side in SIDES)
    start = np.zeros((p + q, final.weights.shape[1]))
    start[final.used] = final.weights
    fits = []
    for number in numbers:
        rng = np.random.default_rng([analysis.settings["seed"], RESAMPLING, number])
        drawn = rng.integers(len(families), size=len(families))
        rows = np.sort(np.concatenate([families[each] for each in drawn]))
        fits.append(fit_on(analysis, rows, final.cell, start[p:]).aligned_to(final))
        progress(f"Resample {number + 1} is fitted.")
    write_arrays(
        share_file(analysis.part, "resamples", chunk),
        number=np.repeat(numbers, [len(fit.used) for fit in fits]),
        used=np.concatenate([fit.used for fit in fits]),
        weights=np.concatenate([fit.weights for fit in fits]),
        converged=[fit.converged for fit in fits],
    )


def stability(analysis: SparseAnalysis) -> tuple[Indices, dict[str, Array]]:
    """The features ever selected, and for each by component: its frequency and 95% interval."""
    count, components = analysis.settings["resamples"], analysis.settings["components"]
    results = gather(share_files(analysis.part, analysis.settings, "resamples"))
    if failed := np.count_nonzero(~results["converged"]):
        note(f"{failed} of {count} fits to resampled data stopped at the iteration limit.")
    used, place = np.unique(results["used"], return_inverse=True)
    summary = np.zeros((3, len(used), components))
    for run in block_slices(len(used), count * components):
        inside = (place >= run.start) & (place < run.stop)
        weights = np.zeros((count, run.stop - run.start, components))
        weights[results["number"][inside], place[inside] - run.start] = results["weights"][inside]
        summary[:, run] = (weights != 0).mean(axis=0), *np.quantile(weights, [0.025, 0.975], axis=0)
    return used, dict(zip(("frequency", "lower", "upper"), summary, strict=True))
