"""What a scan found, how sure that is, and how it was done, in sentences."""

import pandas as pd

from genvox.analyses.scan.findings import GENOME_WIDE, POWER, detectable
from genvox.analyses.scan.jobs import ScanAnalysis
from genvox.analyses.scan.mixed import EXACT, POLYGENIC, NullModels
from genvox.report.section import Section
from genvox.report.words import count, listing, rate_of_errors, to_replicate

_MOST_TOLD = 3
_HOW = {
    "focal": "its effect on single measures",
    "conditional": "its effect on one measure, given the others",
    "spread": "an effect spread over many measures",
    "shared": "a pattern that it shares with other loci",
}


def name(locus: pd.Series) -> str:
    gene = locus.nearest_gene
    near = f" near {gene}" if isinstance(gene, str) and gene not in locus.lead else ""
    return f"{locus.lead}{near}" + (
        f" on chromosome {locus.chrom}" if pd.notna(locus.chrom) else ""
    )


def unit_of(traits: pd.DataFrame) -> str | None:
    """What the measures are, if their names mean little."""
    return "voxels" if "i" in traits else "vertices" if "vertex" in traits else None


def places(traits: pd.DataFrame) -> pd.Series:
    """The measures' names, or the coordinates of voxels."""
    if "x" not in traits:
        return traits["feature"]
    points = traits[["x", "y", "z"]].itertuples(index=False)
    return pd.Series([f"({x:g}, {y:g}, {z:g}) mm" for x, y, z in points], traits.index, "str")


def detail(locus: pd.Series, traits: pd.DataFrame) -> str:
    given = f" It holds beside locus {locus.given_locus}." if pd.notna(locus.given_locus) else ""
    return (
        f"{_link(locus, traits)} The scan found it by {_HOW[locus.test]}. Its 95% credible set has "
        f"{locus.credible_variants:,} of the locus's {count(locus.variants, 'variant')}.{given}"
    )


def tell_findings(
    analysis: ScanAnalysis, section: Section, loci: pd.DataFrame, traits: pd.DataFrame
) -> None:
    selected, model = loci[loci["selected"]], analysis.part.results / "model.json"
    if selected.empty:
        return _tell_none(analysis, section, loci)
    number, wide = len(selected), int(selected["genome_wide"].sum())
    section.found = True
    subject = "One locus is" if number == 1 else f"{number:,} loci are"
    section.headline = f"{subject} linked to the brain measures."
    told = number if number <= _MOST_TOLD + 1 else _MOST_TOLD
    section.findings = [
        _link(locus, traits[traits["locus"] == locus.locus])
        for locus in selected.head(told).itertuples()
    ]
    if len(rest := selected.iloc[told:]):
        others = listing(rest["nearest_gene"].fillna(rest["lead"]), 4)
        section.findings.append(f"The others are at {others}.")
    level = f"genome-wide significance (p at most {GENOME_WIDE:g})"
    if number == 1:
        reach = f"It also reaches {level}." if wide else f"It falls short of {level}."
    else:
        some = {0: "None", number: "Each"}.get(wide, f"{wide:,}")
        reach = f"{some} of them reach{'' if some[0].isdigit() and wide > 1 else 'es'} {level}."
    section.certainty = [
        f"{_tested(loci)} {rate_of_errors(analysis.spec.q)}",
        reach,
    ]
    section.next_steps = [
        "Look at each locus's measures and credible set. The nearest gene need not be the cause.",
        to_replicate(model),
    ]
    return None


def _tell_none(analysis: ScanAnalysis, section: Section, loci: pd.DataFrame) -> None:
    q, best = analysis.spec.q, next(loci.itertuples())
    shares = detectable(analysis.ready, q)
    section.headline = "No locus is clearly linked to the brain measures."
    section.findings = [
        f"{_tested(loci)} At a false discovery rate of {100 * q:g}%, none is selected. "
        f"The strongest is {name(best)} (q = {best.q:.2g})."
    ]
    section.certainty = [
        f"With {len(analysis.people):,} people, this study had an {POWER:.0%} chance to find a "
        f"variant that explains {shares['focal']:.1%} of one measure's variance, or "
        f"{shares['spread']:.1%} of the best combination of all. Smaller effects may be there."
    ]
    section.next_steps = [
        "Check below that the people, variants and measures are those that you meant.",
        "To see smaller effects, add people, or test fewer variants with `genetics.regions`. "
        "Choose those from earlier studies, and not from this plot.",
    ]


def _tested(loci: pd.DataFrame) -> str:
    if len(loci) == 1:
        return "The scan tested one stretch of the genome, or locus."
    return f"The scan tested {len(loci):,} stretches of the genome, or loci."


def _link(locus: pd.Series, traits: pd.DataFrame) -> str:
    own = traits[traits["selected"]]
    unit = unit_of(own)
    if own.empty:
        what = "the measures together, though none stands out alone"
    elif unit and len(own) > 1:
        regions = own.get("region", pd.Series(dtype="str")).value_counts()
        chief = regions.index[regions >= 0.2 * regions.max()][:3]
        where = f"chiefly in {listing(chief)}" if len(chief) else f"most at {places(own).iloc[0]}"
        what = f"{len(own):,} {unit}, {where}"
    else:
        what = listing(places(own.head(1)) if unit else own["feature"], 3)
    return f"{name(locus)} is linked to {what} (p = {locus.lead_p:.2g})."


def model_sentence(null: NullModels) -> str:
    """How relatives and the polygenic background were dealt with, with a space after it."""
    if null.kind == EXACT:
        return (
            "A linear mixed model allowed for relatedness (Kang et al., 2010), with a genomic "
            "relationship matrix that left out the tested chromosome (Yang et al., 2014). "
        )
    relatives = "The genotypes of relatives were decorrelated. " * bool(
        null.population.relationship
    )
    if null.kind == POLYGENIC:
        return (
            f"{relatives}As a mixed model, polygenic predictions from the other chromosomes were "
            "taken out of the measures (Mbatchou et al., 2021). "
        )
    return f"{relatives}No mixed model was used. "


def methods(analysis: ScanAnalysis) -> str:
    ready, spec, null = analysis.ready, analysis.spec, analysis.ready.null
    treated = "rank-normalised, with outlying people weighed down, " if spec.robust else ""
    return (
        f"In the genome scan, {count(len(null.traits.used), 'brain measure')} were {treated}"
        f"adjusted for the covariates and {count(null.n_components, 'ancestry component')}. "
        f"{model_sentence(null)}"
        f"Each of {len(ready.loci.order):,} genetic features was tested against its best measure, "
        "alone and given the others, against all measures jointly, and against a sparse pattern "
        "learned from any other chromosomes. The tests were joined by the Cauchy combination (Liu "
        f"and Xie, 2020), and by Simes's rule within {len(ready.loci):,} loci defined by LD. The "
        f"false discovery rate over loci was held at {spec.q:g} (Benjamini and Hochberg, 1995), "
        "and so was that of measures within the selected loci (Benjamini and Bogomolov, 2014)."
    )
