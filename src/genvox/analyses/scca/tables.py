"""The result tables of a sparse CCA analysis."""

import numpy as np
import pandas as pd

from genvox.analyses.common.context import PERMUTATION
from genvox.analyses.common.export import export_model
from genvox.analyses.common.review import review
from genvox.analyses.common.tables import largest_first, long_table, named, score_table, write
from genvox.analyses.scca.jobs import FoldFit, SparseAnalysis
from genvox.analyses.scca.resampling import stability
from genvox.cohort.cohort import NO_HELD_OUT_TEST, WHOLE
from genvox.core.design import paired_correlations
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import block_slices
from genvox.core.notes import collect, note, warn
from genvox.io.job_notes import save_notes
from genvox.io.layout import SIDES
from genvox.stats.association import correlate
from genvox.stats.permutation import best_p_value, beyond, grid_p_value

_KEYS = ["side", "row", "component"]
_LOADINGS = ["loading", "cross_loading"]
_NOTABLE_LOADING = 0.5
"""Every feature has a whitened weight, so those with this share of the top loading stand out."""


def summarise(analysis: SparseAnalysis) -> None:
    final = analysis.fit_of(WHOLE)
    fits = {WHOLE: final}
    for fold in range(1, len(analysis.people.inner)):
        fits[fold] = analysis.fit_of(fold).aligned_to(final)
    weights = _weights(analysis, final)

    with collect() as notes:
        folds = pd.concat([_fold_rows(analysis, fold, fits[fold]) for fold in list(fits)[1:]])
        write(analysis, "folds", folds)
        write(analysis, "components", _components(analysis, final, folds, weights))
        write(analysis, "tuning", _tuning(analysis, fits))
        write(analysis, "fold_weights", named(analysis, _fold_weights(analysis, fits)))
        scores = {"score": final.scores, "held_out_score": _held_out_scores(analysis, fits)}
        write(analysis, "scores", score_table(analysis.people.samples, **scores))
        if analysis.spec.resamples:
            weights = _with_stability(analysis, final, weights)
        write(analysis, "weights", named(analysis, weights))
        write(analysis, "clusters", named(analysis, _clusters(analysis, final)), optional=True)
        selected = weights
        if analysis.spec.reads_by_loadings:
            loadings = _loadings(analysis, final)
            write(analysis, "loadings", named(analysis, loadings))
            if analysis.spec.whitens(analysis.spec.cells[final.cell]):
                selected = pd.concat([weights[weights["side"] == SIDES[0]], notable(loadings)])
        review(analysis, selected, final.scores)
        export_model(analysis, weights)
        _warn_of_failures(fits, weights)
        _note_other_components(final, list(fits.values())[1:])
    save_notes(notes, analysis.part.notes)


def _weights(analysis: SparseAnalysis, final: FoldFit) -> pd.DataFrame:
    """Non-zero weights, each with its feature's correlation with its own and the other variate."""
    table = long_table(analysis, final.used, {"weight": final.weights})
    table["loading"] = table["cross_loading"] = 0.0
    for (side, component), rows in table.groupby(["side", "component"])["row"]:
        variates = final.scores[:, :, component - 1]
        table.loc[rows.index, _LOADINGS] = _correlations(analysis, side, rows.to_numpy(), variates)
    return largest_first(table, "weight", "component", "side")


def _loadings(analysis: SparseAnalysis, final: FoldFit) -> pd.DataFrame:
    """Every imaging feature's correlation with its own and the other variate."""
    side, tables = SIDES[1], []
    rows = np.arange(analysis.cohort.stores[side].n_features)
    for k in range(analysis.spec.components):
        table = pd.DataFrame({"side": side, "row": rows, "component": k + 1})
        table[_LOADINGS] = _correlations(analysis, side, rows, final.scores[:, :, k])
        tables.append(table)
    return largest_first(pd.concat(tables), "loading", "component")


def _correlations(analysis: SparseAnalysis, side: str, rows: Indices, variates: Array) -> Array:
    """Some features by their own side's variate and the other side's."""
    own, found = SIDES.index(side), []
    for run in block_slices(len(rows), len(analysis.people)):
        values = analysis.residuals(side, rows[run])
        found.append([correlate(values, variates[each]) for each in (own, 1 - own)])
    return np.hstack(found).T


def notable(loadings: pd.DataFrame) -> pd.DataFrame:
    """The imaging features that a whitened variate stands for."""
    size = loadings["loading"].abs()
    return loadings[size > _NOTABLE_LOADING * size.groupby(loadings["component"]).transform("max")]


def _clusters(analysis: SparseAnalysis, final: FoldFit) -> pd.DataFrame:
    table = long_table(analysis, final.used, {"cluster": final.clusters, "weight": final.weights})
    return largest_first(table, "weight", "component", "side", "cluster")


def _with_stability(
    analysis: SparseAnalysis, final: FoldFit, weights: pd.DataFrame
) -> pd.DataFrame:
    used, columns = stability(analysis, final)
    table = largest_first(long_table(analysis, used, columns), "frequency", "component", "side")
    write(analysis, "stability", named(analysis, table))
    own = {name: each[np.searchsorted(used, final.used)] for name, each in columns.items()}
    table = long_table(analysis, final.used, {"weight": final.weights, **own})
    return weights.merge(table.drop(columns="weight"), on=_KEYS, how="left")


def _fold_rows(analysis: SparseAnalysis, fold: int, fit: FoldFit) -> pd.DataFrame:
    train, test = analysis.people.split(fold)
    return pd.DataFrame(
        {
            "fold": fold,
            "component": 1 + np.arange(fit.scores.shape[2]),
            "train_r": paired_correlations(*fit.scores[:, train]),
            "test_r": paired_correlations(*fit.scores[:, test]),
            **analysis.spec.cells[fit.cell],
            "converged": fit.converged,
        }
    )


def _components(
    analysis: SparseAnalysis, final: FoldFit, folds: pd.DataFrame, weights: pd.DataFrame
) -> pd.DataFrame:
    held_out = folds.groupby("component")["test_r"]
    table = pd.DataFrame({"train_r": paired_correlations(*final.scores), "test_r": held_out.mean()})
    table["test_r_sd"], table["p"] = held_out.std(), _p_values(analysis)
    for side in SIDES:
        counts = weights.loc[weights["side"] == side, "component"].value_counts()
        table[f"{side}_features"] = counts.reindex(table.index, fill_value=0)
    return table.assign(**analysis.spec.cells[final.cell], converged=final.converged).reset_index()


def _p_values(analysis: SparseAnalysis) -> Array:
    """One p-value per component, never below that of an earlier one; NaN without permutations."""
    if not analysis.spec.permutations:
        return np.full(analysis.spec.components, np.nan)
    if analysis.parts and analysis.people.leaks:
        warn(NO_HELD_OUT_TEST)
        return np.full(analysis.spec.components, np.nan)
    if analysis.parts:
        return np.maximum.accumulate(_held_out_p_values(analysis))
    results = analysis.gather("permutations")
    if analysis.spec.is_screened:
        return np.maximum.accumulate(list(map(best_p_value, results["reached"].swapaxes(0, 1))))
    if (share := 1 - results["converged"].mean()) > 0:
        note(
            f"{share:.1%} of the fits to permuted data stopped at the iteration limit. The test "
            "stays valid, since real and permuted data are fitted alike."
        )
    return np.maximum.accumulate([grid_p_value(r) for r in results["r"].swapaxes(0, 1)])


def _held_out_p_values(analysis: SparseAnalysis) -> Array:
    """Each outer fold's scores are permuted among its held-out people; Bonferroni joins the folds.

    Parameters that were tuned on the first fold have met all other folds' held-out people.
    """
    spec, people = analysis.spec, analysis.people
    folds = [fold for fold in range(1, len(people.inner)) if spec.tuning_fold(fold) == fold]
    p = np.ones((len(folds), spec.components))
    for own, fold in zip(p, folds, strict=True):
        test = people.split(fold)[1]
        scores = analysis.fit_of(fold).scores[:, test]
        for k in range(spec.components):
            regressors, seed = beyond(people.covariates[test], scores, k), [PERMUTATION, k, fold]
            shuffles = people.permutations([spec.seed, *seed], test, regressors)
            own[k] = shuffles.test_scores(scores[:, :, k], len(folds) * (spec.permutations + 1) - 1)
    return np.minimum(len(folds) * p.min(axis=0), 1)


def _tuning(analysis: SparseAnalysis, fits: dict[int, FoldFit]) -> pd.DataFrame:
    grid = pd.DataFrame(analysis.spec.cells)
    untuned = {"score": np.nan, "error": np.nan, "converged": True}
    tables = [
        grid.assign(**analysis.tuning_scores(fold) or untuned, chosen=grid.index == fit.cell)
        for fold, fit in fits.items()
    ]
    table = pd.concat(tables, keys=list(fits), names=["fold"]).reset_index("fold")
    if failed := (~table["converged"]).sum():
        note(f"In {failed} of {len(table)} cells tried in tuning, a fit met the iteration limit.")
    if analysis.spec.tuning == "first_fold":
        warn(
            "All folds use the parameters tuned on the first, whose training rows hold the other "
            "folds' held-out people. Their held-out correlations are optimistic."
        )
    return table


def _fold_weights(analysis: SparseAnalysis, fits: dict[int, FoldFit]) -> pd.DataFrame:
    tables = [long_table(analysis, fit.used, {"weight": fit.weights}) for fit in fits.values()]
    table = pd.concat(tables, keys=list(fits), names=["fold"]).reset_index("fold")
    return largest_first(table, "weight", "fold", "component", "side")


def _held_out_scores(analysis: SparseAnalysis, fits: dict[int, FoldFit]) -> Array:
    """Each person's scores under the model that never saw them."""
    scores = np.empty_like(fits[WHOLE].scores)
    for fold, fit in fits.items():
        test = analysis.people.split(fold)[1]
        scores[:, test] = fit.scores[:, test]
    return scores


def _warn_of_failures(fits: dict[int, FoldFit], weights: pd.DataFrame) -> None:
    failed = [
        f"fold {fold}" if fold else "the final model" for fold in fits if not fits[fold].converged
    ]
    if failed:
        warn(f"The solver did not converge for {', '.join(failed)}. Those weights may be inexact.")
    if weights.empty:
        warn("The penalty leaves no feature in the final model. Add weaker ones to `grid`.")


def _note_other_components(final: FoldFit, outer: list[FoldFit]) -> None:
    others = np.sum([~fit.resembles(final) for fit in outer], axis=0)
    for component in np.flatnonzero(others * final.weights.any(axis=0)):
        note(
            f"In {others[component]} of {len(outer)} outer folds the fit ends elsewhere than at "
            f"component {component + 1}, so its held-out correlation also reflects other features."
        )
