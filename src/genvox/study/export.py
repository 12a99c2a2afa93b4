"""Summary statistics of chosen traits and imaging scores, for every variant that passed QC."""

import re
from contextlib import ExitStack
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

from genvox.analyses.scan.mixed import EXACT, NONE, POLYGENIC, NullModels, fit_null_models
from genvox.analyses.scan.spec import ScanSpec
from genvox.analyses.scan.traits import too_skewed
from genvox.cohort.cohort import Cohort
from genvox.cohort.population import genome_of, population_of
from genvox.core.errors import InputError, suggest
from genvox.core.kinds import Array, Indices
from genvox.core.limits import check_limit
from genvox.core.matrix import DenseMatrix, block_slices
from genvox.core.notes import collect, note, warn
from genvox.genetics.build import build_of
from genvox.genetics.features import CodedGenotypes
from genvox.genetics.genotypes import load_genotypes
from genvox.genetics.spec import GeneticsSpec
from genvox.io.genotypes.exports import fits_ssf, ssf_order, summary_statistics
from genvox.io.genotypes.source import rs_ids
from genvox.io.layout import Layout
from genvox.io.tables.table import write_tsv
from genvox.population.variants import chromosome_codes, leave_out_groups
from genvox.report.section import Section
from genvox.report.words import count, listing
from genvox.study.spec import ExportSpec

_PASSED = ("kept", "ld_r2", "region")
_MANY_UNNAMED = 0.2  # arrays and imputation panels lack rsIDs for fewer of their common variants
_METHODS = {
    NONE: ("Linear regression", "allowing for relatives"),
    EXACT: ("Linear mixed model", "with the tested chromosome left out of the relationship matrix"),
    POLYGENIC: ("Linear regression", "less polygenic predictions from the other chromosomes"),
}
_OPTIMISTIC = (
    "This imaging score was fitted to the same genotypes, so its p-values are optimistic, most of "
    "all near the variants that the model selected. They are no evidence for those variants."
)


def export_statistics(layout: Layout) -> None:
    part, cohort = layout.part("export"), Cohort.open(layout)
    spec, genetics = part.spec(ExportSpec), layout.genetics.spec(GeneticsSpec)
    traits, scores = _traits(layout, cohort, spec), _scores(layout, spec)
    check_limit("exported traits", len(named := traits | scores), "`export`")
    files, robust, build = _file_names(list(named)), spec.transform != "none", build_of(layout)
    with collect() as notes, load_genotypes(genetics, part.work) as genotypes, ExitStack() as stack:
        if scores:
            warn(f"Summary statistics of {listing(scores)}: {_OPTIMISTIC}")
        if not build:
            warn("The genome build is not known, and other tools need it. Set `genetics.build`.")
        variants = _exported(layout, genotypes.variants)
        people = pd.Index(genotypes.people["sample"]).get_indexer(cohort.people.samples)
        coded = CodedGenotypes(genotypes, people, genetics.sex_chromosomes)
        y = DenseMatrix(np.array(list(named.values())))
        null, group = _null_models(layout, cohort, spec, y, variants["chrom"].to_numpy(str))
        model, how = _METHODS[null.kind]
        method = (
            f"{model} of {'rank-normalised ' * robust}values on the study's "
            f"covariates and {count(null.n_components, 'ancestry component')}, {how}."
        )
        if coded.ploidy.haploid[variants.index].any():
            times = "once" if genetics.sex_chromosomes == "males_0_1" else "twice"
            method += f" On X and Y a male's allele counts {times} ({genetics.sex_chromosomes})."
        _doubt_ids(variants)
        writers = [
            stack.enter_context(
                summary_statistics(
                    part.results / files[name],
                    build,
                    author_notes=f"{method} {_OPTIMISTIC}" if name in scores else method,
                    trait_description=[name],
                    samples=[{"sample_size": int(np.count_nonzero(~np.isnan(values)))}],
                )
            )
            for name, values in named.items()
        ]
        for own in np.split(np.arange(len(group)), 1 + np.flatnonzero(np.diff(group))):
            effects_of = null.without(int(group[own[0]])).effects(y)
            for run in block_slices(len(own), len(people)):
                some = variants.iloc[own[run]]
                effects = effects_of(x := coded.values(some.index.to_numpy()))
                frequency = coded.frequencies(some.index.to_numpy(), x, ~np.isnan(y.values.T))
                for k, writer in enumerate(writers):
                    columns = {name: np.nan_to_num(each[:, k]) for name, each in effects.items()}
                    writer.add(some, frequency[:, k].clip(0, 1), **columns)
        if empty := [name for name, writer in zip(named, writers, strict=True) if not writer.rows]:
            warn(
                f"No variant could be tested for {listing(empty)}, so there is no file. Such a "
                "trait is constant, or too few people have it."
            )
            files = {name: file for name, file in files.items() if name not in empty}

    index = pd.DataFrame({"trait": list(files), "file": list(files.values())})
    write_tsv(index.assign(fitted=index["trait"].isin(list(scores))), part.results / "files.tsv")
    section = Section("Summary statistics", tables={"files.tsv": "The files, in GWAS-SSF"})
    section.remarks.append(
        f"{count(len(files), 'trait')} at {count(len(variants), 'variant')}. {method}"
    )
    section.add_notes(notes)
    section.save(part)


def _null_models(
    layout: Layout, cohort: Cohort, spec: ExportSpec, traits: DenseMatrix, chromosomes: Array
) -> tuple[NullModels, Indices]:
    """The models that a scan of these traits would have, and each variant's group."""
    (population := population_of(layout, cohort.people)).warn_if_blind(None)
    codes = chromosome_codes(chromosomes, names := list[str]())
    genome = genome_of(layout, cohort.people, names)
    groups = leave_out_groups(np.r_[codes, genome.chromosome])
    settings = {"transform": spec.transform, "mixed_model": spec.mixed_model, "seed": spec.seed}
    scan, tested = ScanSpec.of({"method": "scan", **settings}), np.unique(groups[codes]).tolist()
    null = fit_null_models(scan, traits, population, genome, groups[genome.chromosome], tested)
    if null.traits.lopsided:
        warn(too_skewed(null.traits.lopsided))
    return null, groups[codes]


def _doubt_ids(variants: pd.DataFrame) -> None:
    if unnamed := np.count_nonzero(rs_ids(variants["file_id"]) == ""):
        (warn if unnamed > _MANY_UNNAMED * len(variants) else note)(
            f"{unnamed:,} of {len(variants):,} exported variants have no rsID, and LDSC drops "
            "those. Give the genotypes rsIDs, as by `bcftools annotate` or `plink2 --update-name`."
        )
    if not variants["ref_known"].all():
        note(
            "`variant_id` is NA where the genotype files do not say which allele is the reference. "
            "Only VCF, BCF and .pgen files do."
        )


def _traits(layout: Layout, cohort: Cohort, spec: ExportSpec) -> dict[str, Array]:
    names = layout.imaging.store.features(["feature"])["feature"].tolist()
    chosen: dict[int, None] = {}
    for wanted in spec.traits:
        pattern = wanted.replace("[", "[[]")
        if not (found := [k for k, name in enumerate(names) if fnmatchcase(name, pattern)]):
            raise InputError(
                f"`export.traits`: no brain measure is '{wanted}'. {suggest(wanted, names)}"
            )
        chosen |= dict.fromkeys(found)
    check_limit("exported traits", len(chosen), "`export.traits`")
    values = cohort.prepared("imaging", ranks=False).read(np.array(list(chosen), int))
    return {names[k]: each for k, each in zip(chosen, values, strict=True)}


def _scores(layout: Layout, spec: ExportSpec) -> dict[str, Array]:
    """The imaging score of each component that has weights."""
    scores = {}
    for name in spec.scores:
        path = layout.analysis(name).results / "scores.tsv"
        table = pd.read_csv(path, sep="\t", usecols=["component", "imaging_score"])
        for component, own in table.groupby("component"):
            if own["imaging_score"].any():
                scores[f"{name} score {component}"] = own["imaging_score"].to_numpy()
            else:
                note(f"Component {component} of '{name}' has no imaging weights, and so no score.")
    return scores


def _file_names(traits: list[str]) -> dict[str, str]:
    """Names that any file system takes, and that differ even where case is ignored."""
    files: dict[str, str] = {}
    for number, trait in enumerate(traits, 1):
        stem = re.sub(r"[^A-Za-z0-9-]+", "_", trait).strip("_-")[:100]
        is_free = stem and f"{stem}.tsv.gz".lower() not in map(str.lower, files.values())
        files[trait] = f"{stem}.tsv.gz" if is_free else f"{stem}__{number}.tsv.gz"
    return files


def _exported(layout: Layout, variants: pd.DataFrame) -> pd.DataFrame:
    """The variants that passed QC, pruned or not, in the format's order; indexed by their rows."""
    status = pd.read_csv(layout.genetics.results / "variants.tsv", sep="\t", usecols=["status"])
    passed = variants[status["status"].isin(_PASSED).to_numpy()]
    if not (fits := fits_ssf(passed)).any():
        raise InputError(
            "`export`: GWAS-SSF needs a human chromosome, a position and alleles of A, C, G and T, "
            "and no variant has all of these. Give genotypes that name them, or remove `export`."
        )
    if not fits.all():
        note(
            f"{np.sum(~fits):,} variants are left out: GWAS-SSF cannot hold their place or alleles."
        )
    return variants.loc[ssf_order(passed[fits])]
