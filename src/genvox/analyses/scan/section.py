"""The report's section for a scan."""

import numpy as np
import pandas as pd

from genvox.analyses.common.tables import read, remove_outdated
from genvox.analyses.scan import figures
from genvox.analyses.scan.findings import GENOME_WIDE, POWER, detectable
from genvox.analyses.scan.jobs import ScanAnalysis
from genvox.analyses.scan.model import TESTS
from genvox.analyses.scan.spec import TABLES
from genvox.analyses.scan.tables import describe, gene_list
from genvox.core.kinds import Array, Indices
from genvox.imaging.maps import weights_image, write_map
from genvox.io.job_notes import load_notes
from genvox.report.section import Section
from genvox.report.words import count, listing

_MOST_LOCI = 5
_HOW = {
    "focal": "its effect on single measures",
    "conditional": "its effect on one measure, given the others",
    "spread": "an effect spread over many measures",
    "shared": "a pattern that it shares with other loci",
}


def scan_section(analysis: ScanAnalysis) -> None:
    part, ready = analysis.part, analysis.ready
    section = Section(f"{analysis.name} (scan)", methods=_methods(analysis))
    loci, traits, sets, inflation = (read(analysis, name) for name in TABLES)
    selected, described = loci[loci["selected"]], describe(analysis)
    section.findings = _findings(analysis, loci, traits)
    section.remarks.append(
        f"The scan added {count(ready.components, 'ancestry component')} to the covariates."
    )
    for notes in (part.work / "prepared.json", part.notes):
        section.add_notes(load_notes(notes))

    with np.load(part.work / "evidence.npz") as saved:
        single, heights = saved["single"] / np.log(10), saved["combined"] / np.log(10)
    leads = described["variant"].isin(selected["lead"]).to_numpy()
    caption = (
        "Each variant's evidence, over all tests and measures. Diamonds are the lead variants of "
        "selected loci, and the dashed line is genome-wide significance."
    )
    figure = figures.manhattan_figure(analysis.features("genetics"), heights, leads)
    section.add_figure(part, "manhattan", figure, caption)
    for locus in selected.head(_MOST_LOCI).itertuples():
        members = ready.loci.members(locus.locus - 1)
        near = described.iloc[members].assign(height=heights[members])
        near["lead"] = near["variant"] == locus.lead
        near["credible"] = near["variant"].isin(sets.loc[sets["locus"] == locus.locus, "variant"])
        near["r2"] = _ld(analysis, members, members[near["lead"]][:1]) ** 2
        _add_locus(analysis, section, locus, near, traits[traits["locus"] == locus.locus])
    tests = {"combined": np.where(np.isnan(single[0]), np.nan, heights)} | dict(
        zip(TESTS, single, strict=True)
    )
    caption = (
        "Each test against chance. True loci lift only the right end; confounding lifts the whole "
        "line, and its inflation \N{GREEK SMALL LETTER LAMDA}."
    )
    section.add_figure(
        part, "qq", figures.qq_figure(tests, inflation.set_index("test")["lambda_gc"]), caption
    )
    section.tables = {
        "loci.tsv": "Loci, strongest first",
        "traits.tsv": "The measures that each selected locus affects",
        "credible_sets.tsv": "Credible sets of the selected loci",
    }
    remove_outdated(analysis)
    section.save(part)


def _ld(analysis: ScanAnalysis, members: Indices, lead: Indices) -> Array:
    """Each variant's correlation with the lead: Rogers and Huff's, if they are hard calls."""
    matrix, rows = analysis.variants[:2]
    own, first = (matrix.read(each, rows, np.float32) for each in (members, lead))
    if not np.isin(np.nan_to_num(own), (0, 1, 2)).all():
        return pd.DataFrame(own.T).corrwith(pd.Series(first[0])).fillna(0).to_numpy()
    import allel

    calls = (np.nan_to_num(each, nan=-1).astype(np.int8) for each in (own, first))
    return np.nan_to_num(allel.rogers_huff_r_between(*calls)).ravel()


def _add_locus(
    analysis: ScanAnalysis,
    section: Section,
    locus: pd.Series,
    near: pd.DataFrame,
    traits: pd.DataFrame,
) -> None:
    genes = gene_list(analysis)
    if len(genes):
        genes = genes[
            (genes["chrom"] == locus.chrom)
            & (genes["end"] >= locus.start)
            & (genes["start"] <= locus.end)
        ]
    shown = traits[traits["selected"]] if traits["selected"].any() else traits
    z = (shown["beta"] / shown["se"]).set_axis(shown["feature"])
    image = weights_image(analysis.layout, z)
    write_map(analysis.layout, z, analysis.part.figures / f"locus_{locus.locus}")
    caption = (
        f"Locus {locus.locus}, {_name(locus)}. Left: its variants, with the credible set outlined. "
        "Right: the measures most affected, with 95% intervals; grey ones are not selected."
    )
    if image:
        caption += f" The brain shows {'all' if shown is traits else 'the selected'} z-scores."
    figure = figures.locus_figure(near, genes, traits, image)
    section.add_figure(analysis.part, f"locus_{locus.locus}", figure, caption)


def _name(locus: pd.Series) -> str:
    gene = locus.nearest_gene
    near = f" near {gene}" if isinstance(gene, str) and gene not in locus.lead else ""
    return f"{locus.lead}{near}" + (
        f" on chromosome {locus.chrom}" if pd.notna(locus.chrom) else ""
    )


def _findings(analysis: ScanAnalysis, loci: pd.DataFrame, traits: pd.DataFrame) -> list[str]:
    selected, q = loci[loci["selected"]], analysis.spec.q
    opening = f"At a false discovery rate of {q:g}, "
    if selected.empty:
        shares = detectable(analysis.ready, q)
        return [
            f"{opening}none of the {len(loci):,} loci affects the brain measures detectably.",
            f"With {len(analysis.people):,} people, this study had an {POWER:.0%} chance to find a "
            f"variant that explains {shares['focal']:.1%} of one measure's variance, or "
            f"{shares['spread']:.1%} of the best combination of all. Smaller effects may be there.",
        ]
    sentences = [
        f"{opening}{len(selected):,} of {len(loci):,} loci affect{'s' * (len(selected) == 1)} the "
        f"brain measures. Genome-wide significance (p at most {GENOME_WIDE:g}) is reached by "
        f"{selected['genome_wide'].sum() or 'none'}."
    ]
    for locus in selected.head(_MOST_LOCI).itertuples():
        names = traits.loc[(traits["locus"] == locus.locus) & traits["selected"], "feature"]
        through = (
            f"It acts on {listing(names, 4)}." if len(names) else "No single measure stands out."
        )
        sentences.append(
            f"{_name(locus)} (p = {locus.lead_p:.1g}) is found by {_HOW[locus.test]}. {through}"
        )
    return sentences


def _methods(analysis: ScanAnalysis) -> str:
    ready, spec = analysis.ready, analysis.spec
    treated = "rank-normalised, with outlying people weighed down, " if spec.robust else ""
    return (
        f"In the genome scan, {count(len(ready.traits.used), 'brain measure')} were {treated}"
        f"adjusted for the covariates and {count(ready.components, 'further ancestry component')}. "
        f"Each of {len(ready.loci.order):,} genetic features was tested against its best measure, "
        "alone and given the others, against all measures jointly, and against a sparse pattern "
        "learned from any other chromosomes. The tests were joined by the Cauchy combination (Liu "
        f"and Xie, 2020), and by Simes's rule within {len(ready.loci):,} loci defined by LD. The "
        f"false discovery rate over loci was held at {spec.q:g} (Benjamini and Hochberg, 1995), "
        "and so was that of measures within the selected loci (Benjamini and Bogomolov, 2014)."
    )
