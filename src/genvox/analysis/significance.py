"""The permutation p-value of each component."""

import numpy as np

from genvox.analysis.context import PERMUTATION, SparseAnalysis, gather
from genvox.analysis.plan import fit_file, share_file, share_files, shares
from genvox.analysis.refit import FoldFit
from genvox.cohort.cohort import WHOLE
from genvox.inference.permutation import Permutations, beyond, grid_p_value
from genvox.io.atomic import write_arrays
from genvox.kinds import Array
from genvox.notes import note, progress

_TOLERANCE = 1e-4
"""Only ranks of correlations matter here, and real and permuted data are fitted alike."""


def permute(analysis: SparseAnalysis, chunk: int) -> None:
    """Refit the whole grid on one share of the permutations."""
    people, settings = analysis.people, analysis.settings
    numbers = shares(settings, "permutations")[chunk]
    final = FoldFit.load(fit_file(analysis.part, WHOLE))
    x, y = (each.design() for each in analysis.adjustments(people.split(WHOLE)[0]))
    fitter = analysis.fitter(components=1, tol=settings["tol"] or _TOLERANCE)
    results = []
    for component in range(settings["components"]):
        regressors = beyond(people.covariates, final.scores, component)
        seed = [settings["seed"], PERMUTATION, component]
        shuffles = Permutations(regressors, people.family, people.blocks, seed)
        results.append(shuffles.correlations(fitter, x, y, analysis.cells, numbers))
        progress(f"Component {component + 1} is permuted {len(numbers)} times.")
    r, converged = (np.stack(arrays, axis=1) for arrays in zip(*results, strict=True))
    write_arrays(share_file(analysis.part, "permutations", chunk), r=r, converged=converged)


def p_values(analysis: SparseAnalysis) -> Array:
    """One p-value per component, never below that of an earlier one; NaN without permutations."""
    results = gather(share_files(analysis.part, analysis.settings, "permutations"))
    if not results:
        return np.full(analysis.settings["components"], np.nan)
    if (share := 1 - results["converged"].mean()) > 0:
        note(
            f"{share:.1%} of the fits to permuted data stopped at the iteration limit. The test "
            "stays valid, since real and permuted data are fitted alike."
        )
    return np.maximum.accumulate([grid_p_value(r) for r in results["r"].swapaxes(0, 1)])
