"""The tables of an `fdr` analysis, from its tested splits."""

import numpy as np
import pandas as pd

from genvox.analyses.common.context import PERMUTATION
from genvox.analyses.common.export import export_model
from genvox.analyses.common.review import review, units_of
from genvox.analyses.common.tables import largest_first, long_table, named, score_table, write
from genvox.analyses.fdr.jobs import FdrAnalysis
from genvox.analyses.fdr.model import Discoveries, adjust_sides, conclude
from genvox.analyses.fdr.splits import Split
from genvox.core.kinds import Array
from genvox.core.notes import collect, warn
from genvox.io.job_notes import save_notes
from genvox.io.layout import SIDES
from genvox.stats.multiple import Tests, simes

_SCORE_PERMUTATIONS = 999


def summarise(analysis: FdrAnalysis) -> None:
    spec, splits = analysis.spec, analysis.splits()
    levels = spec.levels
    found = conclude(analysis.data, splits, levels, spec.joint)
    tests = [split.tests for split in splits]
    write(analysis, "discoveries", named(analysis, _claims(analysis, tests, levels)))
    write(analysis, "group_discoveries", _group_claims(analysis, tests, levels))
    write(analysis, "splits", _split_table(analysis, splits))

    all_weights = np.r_[found.x_weights, found.y_weights][:, None]
    weights = long_table(analysis, np.arange(len(all_weights)), {"weight": all_weights})
    write(analysis, "weights", named(analysis, largest_first(weights, "weight", "side")))
    export_model(analysis, weights)
    scores = _scores(analysis, found)
    write(analysis, "scores", score_table(analysis.people.samples, score=scores))
    with collect() as notes:
        review(analysis, weights, scores)
        if not found.converged:
            warn("A preliminary fit did not converge. The tests stay valid, but may lack power.")
        if spec.procedure == "published":
            warn(
                "The published procedure exceeds its false discovery rate when little or nothing "
                "is there. Use `procedure: default` for findings."
            )
    save_notes(notes, analysis.part.notes)


def _claims(
    analysis: FdrAnalysis, tests: list[tuple[Tests, Tests]], levels: list[float]
) -> pd.DataFrame:
    """Every tested hypothesis, by side and then by strength of evidence."""
    adjusted = adjust_sides(tests, analysis.spec.joint)
    tables = [
        pd.DataFrame(
            {
                "side": side,
                "row": each.indices,
                "p": each.p,
                "q": each.q,
                "selected": each.q <= level,
            }
        )
        for side, each, level in zip(SIDES, adjusted, levels, strict=True)
    ]
    return pd.concat(tables).sort_values(["side", "q", "p", "row"], ignore_index=True)


def _group_claims(
    analysis: FdrAnalysis, tests: list[tuple[Tests, Tests]], levels: list[float]
) -> pd.DataFrame:
    """The same for genes and regions, each tested by Simes's rule over its tested features."""
    grouped, names = [], {}
    for index, side in enumerate(SIDES):
        tested = np.unique(np.concatenate([pair[index].indices for pair in tests]))
        units = units_of(analysis.features(side).iloc[tested])
        codes, names[side] = pd.factorize(units, sort=True)
        grouped.append([simes(pair[index], units.index.to_numpy(), codes) for pair in tests])
    table = _claims(analysis, list(zip(*grouped, strict=True)), levels)
    table["row"] = [names[side][row] for side, row in zip(table["side"], table["row"], strict=True)]
    return table.rename(columns={"row": "group"})


def _split_table(analysis: FdrAnalysis, splits: list[Split]) -> pd.DataFrame:
    """How well each preliminary fit holds on the people it never saw."""
    people, rows = analysis.people, []
    for number, split in enumerate(splits):
        own, seed = split.held_out, [analysis.spec.seed, PERMUTATION, number]
        p = people.permutations(seed, own).test_scores(split.scores, _SCORE_PERMUTATIONS)
        rows.append({"split": number + 1, "test_r": split.r, "p": p, "converged": split.converged})
    return pd.DataFrame(rows)


def _scores(analysis: FdrAnalysis, found: Discoveries) -> Array:
    x = found.x_weights[found.x_selected] @ analysis.residuals(SIDES[0], found.x_selected)
    y = found.y_weights[found.y_selected] @ analysis.residuals(SIDES[1], found.y_selected)
    return np.array([x, y])[:, :, None]
