"""The report's section for an `fdr` analysis."""

import numpy as np

from genvox.analyses.common.section import (
    NOUNS,
    UNITS,
    draw_weights,
    finish_section,
    start_section,
    write_brain_map,
)
from genvox.analyses.common.tables import read
from genvox.analyses.fdr.jobs import FdrAnalysis
from genvox.io.layout import SIDES
from genvox.report import weights
from genvox.report.genome import EVIDENCE
from genvox.report.section import Section
from genvox.report.words import count, listing, rate_of_errors


def fdr_section(analysis: FdrAnalysis) -> None:
    section = start_section(analysis)
    section.findings = _findings(analysis)
    _tell_outlook(analysis, section)
    section.methods = analysis.spec.description
    _draw_evidence(analysis, section)
    chosen = read(analysis, "weights")
    write_brain_map(analysis, chosen, 1)
    draw_weights(analysis, section, chosen, 1)
    section.tables |= {
        "group_discoveries.tsv": "Genes and regions",
        "discoveries.tsv": "Tested features",
        "splits.tsv": "Each split's preliminary fit, on the people it never saw",
    }
    finish_section(analysis, section)


def _draw_evidence(analysis: FdrAnalysis, section: Section) -> None:
    tested = read(analysis, "discoveries").query("side == 'genetics'").set_index("feature")
    evidence = -np.log10(tested["p"].clip(lower=1e-300))
    caption, weakest = "Evidence for the tested genetic features. None is discovered.", None
    if tested["selected"].any():
        weakest = evidence[tested["selected"]].min()
        caption = "Evidence for the tested genetic features. The line marks the weakest discovery."
    part, features = analysis.part, analysis.features("genetics")
    weights.add_genome(section, part, "genome", features, evidence, EVIDENCE, caption, weakest)


def _tell_outlook(analysis: FdrAnalysis, section: Section) -> None:
    found: list[str] = []
    for name, nouns in (("discoveries", NOUNS), ("group_discoveries", UNITS)):
        sides = read(analysis, name).query("selected")["side"].value_counts()
        found = found or [count(sides[side], nouns[side]) for side in SIDES if side in sides]
    section.found = bool(found)
    section.headline = f"The search discovered {' and '.join(found) or 'no feature'}."
    if found:
        section.certainty = [rate_of_errors(max(analysis.spec.levels))]
        section.certainty.append("A feature is tested against the other side as a whole.")
    else:
        section.certainty = ["Effects may be there that are too weak for a cohort of this size."]


def _findings(analysis: FdrAnalysis) -> list[str]:
    features, groups = read(analysis, "discoveries"), read(analysis, "group_discoveries")
    findings = []
    levels = analysis.spec.levels
    for side, level in zip(SIDES, levels, strict=True):
        kind, unit = NOUNS[side], UNITS[side]
        found = features.loc[(features["side"] == side) & features["selected"], "feature"]
        units = groups.loc[(groups["side"] == side) & groups["selected"], "group"]
        sentence = f"At a false discovery rate of {level:g}, "
        if len(found):
            sentence += f"{count(len(found), kind)} {'is' if len(found) == 1 else 'are'} discovered"
            sentence += "." if len(units) else f": {listing(found)}."
        else:
            sentence += f"no {kind} is discovered."
        if len(units):
            sentence += f" Tested by {unit}, the discoveries are {listing(units)}."
        findings.append(sentence)
    splits = read(analysis, "splits")
    # Twice the median of valid p-values is valid, however they depend on each other.
    p = min(1, splits["p"].median() * min(len(splits), 2))
    findings.append(
        f"In people held out from the preliminary fit, its variates correlate at "
        f"{splits['test_r'].median():.2f} (permutation p = {p:.2g})."
    )
    return findings
