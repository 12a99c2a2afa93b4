"""Quality control, with PLINK 2's definitions and in its order."""

import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array, Indices, Mask
from genvox.core.limits import check_limit
from genvox.core.matrix import block_slices, thinned
from genvox.core.notes import note, warn
from genvox.genetics import bits
from genvox.genetics.genotypes import Genotypes
from genvox.genetics.hwe import hwe_p_values
from genvox.genetics.inbreeding import PeopleChecks
from genvox.genetics.kinship import DUPLICATE, THIRD_DEGREE, related_pairs, relatives_to_remove
from genvox.genetics.ld import prune
from genvox.genetics.ledger import FILTERS, Ledger
from genvox.genetics.people import hwe_groups, listed_people
from genvox.genetics.relatives import listed_pairs
from genvox.genetics.sex import haploid_in_males
from genvox.genetics.spec import GeneticsSpec
from genvox.genetics.variants import NOT_AUTOSOMES
from genvox.io.genotypes.source import FEMALE
from genvox.population.pedigree import warn_of_duplicates

_SLACK = 1e-12  # a rate that equals its threshold passes, whatever the rounding
_MANY, _NEARLY_ALL = 0.25, 0.8
_FEW_FOUNDERS = 50  # PLINK 2 refuses frequencies from fewer
_POORLY_IMPUTED = 0.3
_FEWEST_FOR_DUPLICATES = 100  # with fewer variants, strangers too can look identical
_MOST_PAIRS = 2_000_000  # a table of about 50 MB
_CROWDED = 5  # related pairs per person; more are usually the noise of too short a genome


class QualityControl:
    """Applies the filters up to kinship when it is made. `prune` is the last step.

    `missing`, `hwe_p` and `maf` describe the variants, and `sample_missing` the people, that
    reached those filters.
    """

    def __init__(self, genotypes: Genotypes, spec: GeneticsSpec, threads: int = 1) -> None:
        self._genotypes, self._threads = genotypes, threads
        self._qc, self._spec = spec.filters, spec
        self._where = spec.path[0]
        self._ids = genotypes.people["sample"].to_numpy(dtype=str)
        self._chrom = genotypes.variants["chrom"]
        self.autosomal = ~self._chrom.isin(NOT_AUTOSOMES).to_numpy()
        n, p = len(genotypes.people), len(genotypes.variants)
        self.people = Ledger(n, "people", self._where)
        self.variants = Ledger(p, "variants", self._where)
        self.missing, self.hwe_p, self.maf = np.full((3, p), np.nan)
        self.sample_missing = np.full(n, np.nan)
        self.related = pd.DataFrame({"sample_a": [], "sample_b": [], "kinship": []})

        self.checks = PeopleChecks(genotypes, self._where)
        self._haploid = haploid_in_males(genotypes)
        self._haploid_x = self._haploid & (self._chrom == "X").to_numpy()
        self._males = (genotypes.people["x_copies"] == 1).to_numpy()

        self._select(spec)
        self._filter_missing_people()
        self._filter_variants()
        if spec.qc:
            self._check_people()
        if self._qc.knows_relatives:
            self._filter_relatives(
                (self._qc.kinship or 0) if self._qc.removes_relatives else np.inf
            )

    @property
    def rows(self) -> Indices:
        """The people still in, in the order of their IDs."""
        kept = self.people.kept
        return kept[np.argsort(self._ids[kept])]

    @property
    def autosomes(self) -> Indices:
        """The autosomal variants still in."""
        return np.flatnonzero(self.variants.mask & self.autosomal)

    def prune(self) -> None:
        if (most := self._qc.ld_r2) is not None:
            kept, qc = self.variants.kept, self._qc
            window = qc.ld_window, qc.ld_window_kb
            unplaced = (self._chrom == "0").to_numpy()[kept]
            if unplaced.any() and not unplaced.all():
                note(f"{unplaced.sum():,} variants on chromosome 0 are unplaced, and not pruned.")
                kept = kept[~unplaced]
            removed = prune(self._genotypes, kept, self._founders(), most, *window, self._threads)
            self.variants.remove("ld_r2", kept[removed])

    def doubt_imputation(self) -> None:
        """Warn of poorly imputed variants that no threshold has been set for."""
        variants = self._genotypes.variants
        if "info" in variants and self._qc.info is None:
            poor = self.variants.mask & (variants["info"] < _POORLY_IMPUTED).to_numpy()
            if poor.any():
                warn(
                    f"{self._where}: {poor.sum():,} kept variants are poorly imputed "
                    f"({examples(variants['variant'][poor])}), with a quality (R2 or INFO) below "
                    f"{_POORLY_IMPUTED}. Set `genetics.qc.info`, as to 0.8."
                )

    def _select(self, spec: GeneticsSpec) -> None:
        if spec.keep:
            self.people.remove("keep", ~listed_people(spec.keep, spec.ids, self._genotypes.people))
        faults = self._genotypes.variants["fault"]
        found = set(faults.unique())
        for reason in [each for each in FILTERS if each in found]:
            self.variants.remove(reason, (faults == reason).to_numpy())
        if spec.sex_chromosomes == "drop":
            self.variants.remove("chromosome", ~self.autosomal)
            unplaced = (self._chrom == "0").to_numpy()
            if (count := np.sum(unplaced & self.variants.mask)) and not unplaced.all():
                warn(
                    f"{self._where}: {count:,} variants on chromosome 0 have no known place, and "
                    "are kept as if they were autosomal, though some may be on X or Y. To leave "
                    "them out, filter the files, as by `plink2 --autosome`."
                )
        self._close_gaps()
        if self._qc.info and "info" in self._genotypes.variants:
            info = self._genotypes.variants["info"].to_numpy(np.float32)
            self.variants.remove("info", info < np.float32(self._qc.info))
        elif self._qc.info:
            warn(
                f"{self._where}: `genetics.qc.info` removes nothing, since there are neither "
                "dosages nor an imputation quality. Filter before making hard calls."
            )

    def _close_gaps(self) -> None:
        """People must be in every file that has autosomes. Others may lack them."""
        for path, variants, absent in self._genotypes.gaps:
            lacking, used = absent & self.people.mask, variants & self.variants.mask
            text = f"{path}: lacks {lacking.sum():,} people ({examples(self._ids[lacking])})"
            if lacking.any() and (used & self.autosomal).any():
                if 2 * lacking.sum() > self.people.mask.sum():
                    raise InputError(f"{text}, over half of all. Give files of the same people.")
                warn(f"{text}, who are left out. Check that it belongs with the other files.")
                self.people.remove("absent", lacking)
            elif lacking.any() and used.any():
                note(f"{text}, whose calls are missing at its variants.")

    def _founders(self) -> Mask:
        """Whom frequencies, HWE and LD are measured in."""
        people = self.people.mask
        founders = people & self._genotypes.people["founder"].to_numpy()
        count, chosen = founders.sum(), self._qc.founders
        if count in (0, people.sum()) or chosen is False:
            return people
        if chosen is None and count < min(_FEW_FOUNDERS, people.sum() / 2):
            (warn if self._spec.qc else note)(
                f"{self._where}: too few people are founders, without named parents, so allele "
                "frequencies, HWE and LD use everyone. Set `genetics.qc.founders` to false to "
                "agree, or to true for founders alone."
            )
            return people
        note("Allele frequencies, HWE and LD use the founders, who have no named parents.")
        return founders

    def _filter_missing_people(self) -> None:
        variants = self.autosomes if len(self.autosomes) else self.variants.kept
        runs = self._genotypes.runs(variants)
        counts = np.zeros(len(self._ids))
        for run in runs:
            counts += bits.count_missing(self._genotypes.words(run))[: len(counts)]
        self.sample_missing = counts / len(variants)
        if (most := self._qc.sample_missing) is not None:
            self.people.remove("sample_missing", self.sample_missing > most + _SLACK)

    def _filter_variants(self) -> None:
        kept, people = self.variants.kept, self.people.mask
        counts = self._genotypes.count(kept, people)
        called, asked = counts.sum(axis=1), np.full(len(kept), people.sum())
        on_y = (self._chrom == "Y").to_numpy()[kept] & (people & self._males).any()
        called[on_y] = self._genotypes.count(kept[on_y], people & self._males).sum(axis=1)
        asked[on_y] = np.sum(people & self._males)
        for _, variants, absent in self._genotypes.gaps:
            lost = np.where(on_y, np.sum(people & absent & self._males), np.sum(people & absent))
            asked -= lost * variants[kept]
        self.missing[kept] = 1 - called / np.maximum(asked, 1)
        if (most := self._qc.variant_missing) is not None:
            self.variants.remove("variant_missing", self.missing > most + _SLACK)

        if (people != (founders := self._founders())).any():
            people, counts = founders, self._genotypes.count(kept, founders)
        if self._qc.hwe is not None:
            self._filter_hwe(kept, counts, people)
        self._measure_maf(kept, counts, people)
        if (least := self._qc.maf) is not None:
            self.variants.remove("maf", self.maf < least - _SLACK)

    def _filter_hwe(self, counted: Indices, counts: Array, people: Mask) -> None:
        """Test autosomes in everyone and X in females: pooled, or within each group."""
        diploid = self.variants.mask & ~self._haploid & (self._chrom != "MT").to_numpy()
        tested, counts = np.flatnonzero(diploid), counts[diploid[counted]]
        on_x = np.flatnonzero(self.variants.mask & self._haploid_x)
        female = (self._genotypes.people["sex"] == FEMALE).to_numpy()
        within = self._qc.hwe_within
        everyone = self._genotypes.people
        for group in hwe_groups(within, self._spec.ids, everyone, people) if within else [people]:
            p = hwe_p_values(self._genotypes.count(tested, group) if within else counts)
            self.hwe_p[tested] = np.fmin(self.hwe_p[tested], p)
            p = hwe_p_values(self._genotypes.count(on_x, group & female))
            self.hwe_p[on_x] = np.fmin(self.hwe_p[on_x], p)

        failed = self.hwe_p < self._qc.hwe
        self._doubt(
            failed[tested].sum()
            / max(1, np.count_nonzero(counts.max(axis=1) < counts.sum(axis=1))),
            "variants that vary fail the Hardy-Weinberg test. Inbred or haploid lines have too "
            "few heterozygotes: for them set `genetics.qc.hwe: null`. For a cohort of several "
            "ancestries, test within each by `genetics.qc.hwe_within`.",
        )
        self.variants.remove("hwe", failed)

    def _measure_maf(self, variants: Indices, counts: Array, people: Mask) -> None:
        """A male has one copy of X and Y, and only males have Y."""
        alleles = self._alleles(variants, counts, people)
        if (males := people & self._males).any() and (own := self._haploid[variants]).any():
            doubled = self._alleles(
                variants[own], self._genotypes.count(variants[own], males), males
            )
            others = (alleles[:, own] - doubled) * self._haploid_x[variants[own]]
            alleles[:, own] = others + doubled / 2
        copies, total = alleles
        with np.errstate(invalid="ignore"):
            self.maf[variants] = np.minimum(copies, total - copies) / total

    def _alleles(self, variants: Indices, counts: Array, people: Mask) -> Array:
        """The copies of the counted allele, and of either, as if everyone were diploid."""
        copies = counts[:, 1] + 2.0 * counts[:, 2]
        fractional, rows = np.flatnonzero(self._genotypes.has_dosages(variants)), self.rows
        for run in block_slices(len(fractional), len(people)):
            values = self._genotypes.values(variants[fractional[run]], rows[people[rows]])
            copies[fractional[run]] = np.nansum(values, axis=1)
        return np.array([copies, 2 * counts.sum(axis=1)])

    def _check_people(self) -> None:
        """Sex is checked on X even where X takes no other part."""
        people, qc = self.people.mask, self._qc
        outliers = self.checks.heterozygosity(self.autosomes, self.maf, people, qc.heterozygosity)
        on_x = self._haploid_x & (self._genotypes.variants["fault"] == "").to_numpy()
        swapped = self.checks.sex(np.flatnonzero(on_x), people, qc.sex)
        self.people.remove("heterozygosity", outliers)
        self.people.remove("sex", swapped)

    def _filter_relatives(self, threshold: float) -> None:
        rows, variants = self.rows, self.autosomes
        above, people = min(threshold, THIRD_DEGREE), self._genotypes.people
        if table := self._qc.relatives:
            a, b, kinship = listed_pairs(table, self._spec.ids, people, rows, above)
        elif threshold == np.inf and self._has_too_many_pairs():
            note("Kinship would link too many pairs to list, so `related.tsv` is empty.")
            return
        else:
            check_limit("people for kinship", len(rows), self._where)
            a, b, kinship = related_pairs(self._genotypes, variants, rows, above, self._threads)
        pairs = {"sample_a": self._ids[rows[a]], "sample_b": self._ids[rows[b]], "kinship": kinship}
        self.related = pd.DataFrame(pairs).iloc[np.lexsort((b, a))]
        close = kinship > threshold
        removed = relatives_to_remove(a[close], b[close], self.sample_missing[rows])
        self._doubt(
            len(removed) / len(rows),
            f"people would go as relatives, judged on {len(variants):,} variants. Kinship needs "
            "outbred people and variants across the whole genome. For a few regions, inbred "
            "lines or a family study, leave `genetics.qc.kinship` out, which keeps them.",
            suspect=bool(removed and np.sum(kinship > THIRD_DEGREE) > _CROWDED * len(rows)),
        )
        self.people.remove("kinship", rows[removed])
        if threshold > DUPLICATE and (table or len(variants) >= _FEWEST_FOR_DUPLICATES):
            same = (kinship > DUPLICATE) & ~close
            ends = (self._ids[rows[end[same]]].tolist() for end in (a, b))
            warn_of_duplicates(list(zip(*ends, strict=True)))

    def _has_too_many_pairs(self) -> bool:
        """Judged on a sample. It happens with few variants, where kinship is mostly noise."""
        if (n := len(rows := self.rows)) ** 2 / 2 <= _MOST_PAIRS:
            return False
        some = thinned(rows, 200)
        found = related_pairs(self._genotypes, self.autosomes, some, THIRD_DEGREE, self._threads)
        return len(found[0]) * (n / len(some)) ** 2 > _MOST_PAIRS

    def _doubt(self, share: float, explanation: str, suspect: bool = False) -> None:
        """Stop if a filter takes nearly everything, and warn if it takes much or is `suspect`."""
        message = f"{self._where}: {min(share, 1):.0%} of the {explanation}"
        if share > _NEARLY_ALL:
            raise InputError(message)
        if share > _MANY or suspect:
            warn(message)
