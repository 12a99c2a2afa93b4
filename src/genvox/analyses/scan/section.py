"""The report's section for a scan."""

import numpy as np
import pandas as pd

from genvox.analyses.common.tables import read
from genvox.analyses.scan import figures, words
from genvox.analyses.scan.explorer import Explorer
from genvox.analyses.scan.jobs import ScanAnalysis
from genvox.analyses.scan.model import TESTS
from genvox.analyses.scan.spec import TABLES
from genvox.io.job_notes import load_notes
from genvox.report.genome import FEWEST_FOR_QQ
from genvox.report.section import Section
from genvox.report.tables import MOST_ROWS
from genvox.report.words import count


def scan_section(analysis: ScanAnalysis) -> None:
    part, ready = analysis.part, analysis.ready
    section = Section(f"{analysis.name} (scan)", methods=words.methods(analysis))
    loci, traits, sets, inflation = (read(analysis, name) for name in TABLES)
    words.tell_findings(analysis, section, loci, traits)
    section.remarks.append(
        f"The scan added {count(ready.null.n_components, 'ancestry component')} to the covariates."
    )
    for notes in (part.work / "prepared.json", part.notes):
        section.add_notes(load_notes(notes))

    with np.load(part.work / "evidence.npz") as saved:
        single, heights = saved["single"] / np.log(10), saved["combined"] / np.log(10)
    explorer = Explorer(analysis, heights, loci[loci["selected"]])
    caption = "Each variant's evidence, over all tests and measures. "
    caption += "Diamonds are the lead variants of selected loci. " * section.found
    caption += "The dashed line is genome-wide significance."
    figure = figures.manhattan_figure(explorer.features, heights, explorer.leads)
    section.add_figure(part, "manhattan", figure, caption, explorer.plot(traits, sets))

    if len(heights) >= FEWEST_FOR_QQ:
        tests = {"combined": np.where(np.isnan(single[0]), np.nan, heights)}
        tests |= dict(zip(TESTS, single, strict=True))
        caption = (
            "Each test against chance. True loci lift only the right end; confounding lifts the "
            "whole line, and its inflation \N{GREEK SMALL LETTER LAMDA}."
        )
        figure = figures.qq_figure(tests, inflation.set_index("test")["lambda_gc"])
        section.add_figure(part, "qq", figure, caption)
    section.tables = {
        "loci.tsv": "Loci, strongest first",
        "traits.tsv": "The measures of each selected locus, strongest first",
        "credible_sets.tsv": "Credible sets of the selected loci",
    }
    section.rows = {"traits.tsv": _each_locus(traits), "credible_sets.tsv": _each_locus(sets)}
    section.save(part)


def _each_locus(table: pd.DataFrame) -> list[int]:
    """As many rows as the page takes, shared out among the loci."""
    rank = table.groupby("locus").cumcount().to_numpy()
    return np.sort(np.argsort(rank, kind="stable")[:MOST_ROWS]).tolist()
