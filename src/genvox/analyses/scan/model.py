"""The scan's tests: for an effect on one trait, on many, or in a pattern that loci share."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from genvox.analyses.scan.loci import Loci, find_loci
from genvox.analyses.scan.mixed import EXACT, NONE, NullModels, fit_null_models
from genvox.analyses.scan.null_model import Correlations, NullModel, SharedPattern, largest
from genvox.analyses.scan.pattern import CANDIDATES, Candidates, priority, shared_directions
from genvox.analyses.scan.spec import ScanSpec
from genvox.analyses.scan.traits import too_skewed
from genvox.core.compiled import kernel
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import Matrix, block_slices, product_slices, tile_slices
from genvox.core.notes import note, progress, warn
from genvox.population.model import Population
from genvox.population.sample_space import SampleSpace, unit_rows
from genvox.population.variants import Variants, leave_out_groups
from genvox.stats.tails import BestOf, cauchy, least_inflation, share_at, share_evidence

TESTS = {"focal": 0.4, "conditional": 0.05, "spread": 0.2, "shared": 0.35}
"""Each test's weight. The focal test has the most to lose: its evidence grows slowest."""
_NOTABLE = 0.01
"""The p-value below which a test gets the corrections that are too dear for all variants."""


@dataclass(frozen=True)
class Prepared:
    """All that the tests of any variant need."""

    null: NullModels
    loci: Loci
    group: Indices
    """Each variant's group of chromosomes, which is left out of all that it is tested against."""

    def model_of(self, variant: int) -> NullModel:
        return self.null.without(int(self.group[variant]))


@dataclass(frozen=True)
class Evidence:
    single: Array
    """`TESTS` by variants: -log p, or NaN where a test was not made."""
    patterns: dict[int, SharedPattern]
    """By group of chromosomes."""
    shared_inflation: float
    """What was divided out of the shared test."""


def prepare(
    spec: ScanSpec,
    variants: Variants,
    traits: Matrix,
    population: Population,
    markers: Variants,
    **files: Any,
) -> Prepared:
    """`markers` make a mixed model's relationship matrix. `files` are for `fit_null_models`."""
    population.warn_if_blind(spec.ancestry)
    groups = leave_out_groups(np.r_[variants.chromosome, markers.chromosome])
    group, marker_group = groups[variants.chromosome], groups[markers.chromosome]
    tested = np.unique(group).tolist()
    null = fit_null_models(spec, traits, population, markers, marker_group, tested, **files)
    if null.traits.pooled:
        note(
            f"{len(null.traits.used):,} traits are too many to test jointly in this cohort. The "
            f"focal test sees each; the others see the means of {len(null.traits.conditional):,} "
            "clusters."
        )
    if (lopsided := null.traits.lopsided) and spec.robust:
        warn(
            f"{lopsided:,} of the traits have one value in most people, as a rare binary trait "
            "has. A few carriers who met the rare values would pass for a finding, so the scan "
            "breaks the ties at random. That keeps its error rate, and costs power."
        )
    elif lopsided:
        warn(f"{too_skewed(lopsided)} Leave `transform` at its default.")
    progress("The traits are ready.")
    if not variants.position.any():
        note("The variants have no positions, so a locus is a run of columns that are in LD.")
    return Prepared(null, find_loci(variants, population.space.covariates), group)


def own_tests(x: Array, model: NullModel) -> tuple[Array, Correlations]:
    """The tests that need no other variant, for unit vectors x."""
    traits, space, found = model.traits, model.space, model.correlate(x)
    df, unique = space.df, unit_rows(model.transfer(traits.unique).T.copy())
    conditional, direction = largest(found.joint @ unique.T)
    focal, conditional, spread = found.best**2, conditional**2, np.vecdot(found.joint, found.joint)

    if model.robust:
        # A rare allele sees only its carriers, who may be noisier or better measured than the rest.
        spread = _rescaled(spread, np.maximum(_weighted_squares(x, traits.leverage), 1e-10))
        some = np.flatnonzero(conditional > share_at(0.05 / len(traits.conditional), df))
        conditional[some] /= _excess(x[some] ** 2, traits.conditional[direction[some]] ** 2, space)
    if len(traits.missing):
        some = np.flatnonzero(focal > share_at(_NOTABLE, df))
        focal[some] /= _excess(x[some] ** 2, ~traits.missing[found.trait[some]], space)
    evidence = np.array(
        [
            BestOf(*traits.best_trait).evidence(share_evidence(focal, 1, found.df)),
            BestOf(*traits.best_conditional).evidence(share_evidence(conditional, 1, df)),
            share_evidence(spread, len(traits.components), df),
        ]
    )
    return np.where(np.vecdot(x, x) > 0, evidence, np.nan), found


def shared_r2(x: Array, pattern: SharedPattern, null: NullModels, model: NullModel) -> Array:
    """The squared correlation of unit vectors x with a shared pattern."""
    r2 = np.where(np.vecdot(x, x) > 0, model.correlate_shared(x, pattern) ** 2, np.nan)
    if len(some := _doubtful(r2, null)) and (null.robust or len(null.traits.missing)):
        profile = unit_rows(pattern.scores[None].copy()) ** 2
        r2[some] /= _excess(x[some] ** 2, profile, null.space)
    return r2


def _shared_r2_of(
    variants: Variants, own: Indices, factors: Array, pattern: SharedPattern, ready: Prepared
) -> Array:
    """`shared_r2` of one group's variants, most of which are read only as z-scores."""
    space, n = ready.null.space, len(variants.rows)
    plain = space.for_z_scores(pattern.scores[None])[0]
    r = np.concatenate([variants.z_scores(own[run]) @ plain for run in tile_slices(len(own), n)])
    some = _doubtful(r2 := np.where(factors > 0, (r * factors) ** 2, np.nan), ready.null)
    for run in block_slices(len(some), n):
        x = space.read(variants, own[some[run]])
        r2[some[run]] = shared_r2(x, pattern, ready.null, ready.model_of(own[0]))
    return r2


def _doubtful(r2: Array, null: NullModels) -> Indices:
    """The variants whose carriers must be looked at, if a pattern's scores are uneven."""
    is_uneven = bool(len(null.traits.missing)) or null.kind == EXACT
    return np.flatnonzero((r2 > share_at(_NOTABLE, null.space.df)) & is_uneven)


def shared_test(r2: Array, inflated: float, df: int) -> Array:
    """The search would find any structure left in the cohort, so inflation is divided out."""
    return share_evidence(r2 / inflated, 1, df)


def combine(single: Array) -> Array:
    return cauchy(single, list(TESTS.values()))


def scan_pieces(variants: Variants, ready: Prepared, pieces: list[range]) -> dict[str, Array]:
    """The `evidence` and `factors` of the variants of some loci, in order; and `Candidates`."""
    loci, null = ready.loci, ready.null
    evidence, chosen = [np.empty((0, len(TESTS) - 1))], [np.empty(0, int)]
    z = [np.empty((0, len(null.traits.components)), np.float32)]
    factors: list[Array] = [np.empty(0, np.float32)]
    unmixed = _Unmixed(variants, null)
    for piece in pieces:
        bounds = loci.bounds[piece.start : piece.stop + 1]
        which, blocks = loci.order[bounds[0] : bounds[-1]], []
        for own in _blocks(which, ready, len(variants.rows)):
            x, scale = null.space.read_scaled(variants, own)
            tests, found = own_tests(x, ready.model_of(own[0]))
            evidence.append(tests.T)
            factors.append(scale * found.shared_scale)
            blocks.append(unmixed.z_scores(own, x, found))
        scores, sizes = np.vstack(blocks), np.diff(bounds)
        order = np.lexsort((-priority(scores, null.traits), np.repeat(piece, sizes)))
        rank = np.arange(len(order)) - np.repeat(bounds[:-1] - bounds[0], sizes)
        kept = order[rank < np.repeat(sizes, sizes) * CANDIDATES / len(loci.order)]
        chosen.append(which[kept])
        z.append(scores[kept])
        progress(f"Locus {piece.stop:,} of {len(loci):,} is tested.")
    arrays: dict[str, list] = {"evidence": evidence, "factors": factors, "chosen": chosen, "z": z}
    return {name: np.concatenate(each) for name, each in arrays.items()}


def _blocks(which: Indices, ready: Prepared, n: int) -> Iterator[Indices]:
    """Runs of variants that have one null model."""
    cuts = 1 + np.flatnonzero(np.diff(ready.group[which]) * (ready.null.kind != NONE))
    for own in np.split(which, cuts):
        yield from (own[run] for run in product_slices(len(own), n))


class _Unmixed:
    """The z-scores that shared patterns are learned from.

    A mixed model's would not do. They depend on all other chromosomes, and so a chromosome would
    have a say in the pattern that it is tested against.
    """

    def __init__(self, variants: Variants, null: NullModels) -> None:
        self._variants, self._kind, self._space = variants, null.kind, null.population.space
        self._traits = null.traits.components
        if null.kind == EXACT:
            self._traits = unit_rows(self._space.project(self._space.rotate(self._traits.copy())))

    def z_scores(self, which: Indices, x: Array, found: Correlations) -> Array:
        if self._kind == EXACT and len(self._space.relatives.scale):
            x = self._space.read(self._variants, which)
        r = found.joint if self._kind == NONE else x @ self._traits.T
        return r * np.float32(np.sqrt(self._space.df))


def add_shared(variants: Variants, ready: Prepared, scanned: dict[str, Array]) -> Evidence:
    """From all pieces' results: learn each chromosome's pattern, and test its variants."""
    loci, chosen, traits, df = ready.loci, scanned["chosen"], ready.null.traits, ready.null.space.df
    placed = ready.group[chosen] >= 0
    chosen, z = chosen[placed], scanned["z"][placed]
    candidates = Candidates(loci.of_variant[chosen], ready.group[chosen], z)
    directions, patterns = shared_directions(candidates, traits, len(loci.order)), {}
    if not directions and len(traits.components) > 1:
        note("The shared test is left out: it needs variants on at least two chromosomes.")
    r2, factors = np.full((2, len(loci.order)), np.nan)
    factors[loci.order] = scanned["factors"]
    for group, direction in directions.items():
        own = np.flatnonzero(ready.group == group)
        patterns[group] = ready.null.without(group).shared_pattern(direction)
        r2[own] = _shared_r2_of(variants, own, factors[own], patterns[group], ready)
    inflated = least_inflation(share_evidence(r2, 1, df), loci.of_variant, errors=2)
    single = np.empty((len(TESTS), len(r2)))
    single[:-1, loci.order], single[-1] = scanned["evidence"].T, shared_test(r2, inflated, df)
    return Evidence(single, patterns, inflated)


def _rescaled(r2: Array, variance: Array) -> Array:
    """A squared multiple correlation over the variance of its test, which must not lift it to 1.

    Near 1, as among few people, it is the odds r² / (1 - r²) that are divided, twice over.
    """
    odds_divided = r2 / np.maximum(r2 + variance**2 * (1 - r2), 1e-30)
    return np.where(variance < 1, np.minimum(r2 / variance, odds_divided), r2 / variance)


@kernel
def _weighted_squares(x: Array, weights: Array) -> Array:
    """x ** 2 @ weights."""
    sums = np.empty(len(x), x.dtype)
    for j in range(len(x)):
        row, total = x[j], x.dtype.type(0)
        for i in range(len(row)):
            total += row[i] * row[i] * weights[i]
        sums[j] = total
    return sums


def _excess(squares: Array, profile: Array, space: SampleSpace) -> Array:
    """By how much a variant meets more of a trait's variance than an average one; at least 1."""
    expected = profile @ space.residual_variance / space.df
    return np.maximum(np.vecdot(squares, profile) / expected, 1)
