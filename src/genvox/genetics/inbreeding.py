"""Two checks of people by their inbreeding coefficient F: heterozygosity, and sex."""

import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array, Indices, Mask
from genvox.core.matrix import thinned
from genvox.core.notes import note, warn
from genvox.genetics import bits
from genvox.genetics.genotypes import Genotypes
from genvox.genetics.ld import prune
from genvox.io.genotypes.source import FEMALE, MALE, UNKNOWN

_MOST_VARIANTS, _FEWEST_ON_X, _FEWEST_TO_WARN = 100_000, 20, 200
_COMMON, _R2, _WINDOW = 0.05, 0.2, 200
_MALE_ABOVE, _FEMALE_BELOW = 0.8, 0.5
_USUAL_SDS, _FAR_SDS, _FAR = 3, 6, 0.15
_INBRED = 0.5


def inbreeding(genotypes: Genotypes, variants: Indices, maf: Array) -> Array:
    """Everyone's F: 1 - observed / expected heterozygous calls, as by `plink2 --het`."""
    n = len(genotypes.people)
    observed, expected = np.zeros((2, n))
    for run in genotypes.runs(np.flatnonzero(maf > 0)):
        words, chances = genotypes.words(variants[run]), 2 * maf[run] * (1 - maf[run])
        observed += bits.count_missing(~words)[:n]  # a heterozygote is a missing call inverted
        expected += chances.sum() - bits.weigh_missing(words, chances)[:n]
    return 1 - observed / np.where(expected > 1e-9, expected, np.nan)


class PeopleChecks:
    """Holds `autosomal_f`, `x_f` and `genetic_sex` for everyone; unknown until they are checked."""

    def __init__(self, genotypes: Genotypes, where: str) -> None:
        self._genotypes, self._where = genotypes, where
        self._ids = genotypes.people["sample"].to_numpy()
        self._recorded = genotypes.people["sex"].to_numpy()
        self.autosomal_f, self.x_f = np.full((2, len(self._ids)), np.nan)
        self.genetic_sex = np.full(len(self._ids), UNKNOWN)
        self._inbred = False

    def heterozygosity(
        self, variants: Indices, maf: Array, people: Mask, sds: float | None
    ) -> Mask:
        """Those of `people` whose F lies over `sds` SDs from the mean. Without it, only report."""
        variants = thinned(variants, _MOST_VARIANTS)
        f = np.where(people, inbreeding(self._genotypes, variants, maf[variants]), np.nan)
        self.autosomal_f, known = f, f[~np.isnan(f)]
        if len(known) < 2:
            return np.zeros(len(f), bool)
        centre, distance = np.median(known), np.abs(f - known.mean())
        self._inbred = bool(centre > _INBRED)
        if sds is not None:
            return distance > sds * known.std(ddof=1)
        if self._inbred:
            return np.zeros(len(f), bool)
        if count := np.count_nonzero(distance > _USUAL_SDS * known.std(ddof=1)):
            note(
                f"{count:,} people lie over {_USUAL_SDS} SDs from the mean heterozygosity, and "
                f"stay in. `qc.heterozygosity: {_USUAL_SDS}` removes them."
            )
        spread = 1.4826 * np.median(np.abs(known - centre))
        far = np.abs(f - centre) > max(_FAR, _FAR_SDS * spread)
        if far.any() and len(variants) >= _FEWEST_TO_WARN:
            warn(
                f"{self._where}: the heterozygosity of {far.sum():,} people is far from the "
                f"others' ({examples(self._ids[far])}), as with contamination, poor DNA or another "
                f"ancestry. `genetics.qc.heterozygosity: {_USUAL_SDS}` removes such people."
            )
        return np.zeros(len(f), bool)

    def sex(self, on_x: Indices, people: Mask, remove: bool) -> Mask:
        """Those whose X contradicts their recorded sex. Unless `remove`, only report."""
        variants, maf = self._markers(on_x, people)
        known = people & (self._recorded != UNKNOWN)
        if len(variants) >= _FEWEST_ON_X and not self._inbred:
            self.x_f = np.where(people, inbreeding(self._genotypes, variants, maf), np.nan)
            sides = [self.x_f > _MALE_ABOVE, self.x_f < _FEMALE_BELOW]
            self.genetic_sex = np.select(sides, [MALE, FEMALE], UNKNOWN)
        checked = known & (self.genetic_sex != UNKNOWN)
        if not checked.any():
            needs = (
                f"needs outbred people, their recorded sex (see `genetics.sex`), and "
                f"{_FEWEST_ON_X} common variants on X in little LD (there are {len(variants):,})"
            )
            if remove:
                raise InputError(f"{self._where}: `genetics.qc.sex` {needs}. Turn it off.")
            if len(on_x) and not self._inbred:
                note(f"Sex is not checked: that {needs}.")
            return checked
        wrong = checked & (self.genetic_sex != self._recorded)
        agreed = np.sum(checked & ~wrong)
        note(f"Recorded and genetic sex agree in {agreed:,} of {known.sum():,} people.")
        if wrong.any() and not remove:
            warn(
                f"{self._where}: the recorded sex of {wrong.sum():,} people contradicts their X "
                f"chromosome ({examples(self._ids[wrong], 10)}), as when samples are swapped. "
                "`genetics.qc.sex: true` removes them."
            )
        return wrong & remove

    def _markers(self, on_x: Indices, people: Mask) -> tuple[Indices, Array]:
        variants = thinned(on_x, _MOST_VARIANTS)
        counts = self._genotypes.count(variants, people)
        called = counts.sum(axis=1)
        share = (counts[:, 1] / 2 + counts[:, 2]) / np.maximum(called, 1)
        maf = np.minimum(share, 1 - share)
        good = np.flatnonzero((maf >= _COMMON) & (2 * called > people.sum()))
        good = good[~prune(self._genotypes, variants[good], people, _R2, _WINDOW)]
        return variants[good], maf[good]

    def columns(self) -> dict[str, Array]:
        """For samples.tsv."""
        names = pd.Series({MALE: "male", FEMALE: "female"})
        return {
            "inbreeding": self.autosomal_f.astype(np.float32),
            "sex": names.reindex(self._recorded).to_numpy(),
            "genetic_sex": names.reindex(self.genetic_sex).to_numpy(),
            "x_inbreeding": self.x_f.astype(np.float32),
        }
