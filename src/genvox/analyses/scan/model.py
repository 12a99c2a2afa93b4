"""The scan's tests: for an effect on one trait, on many, or in a pattern that loci share."""

from dataclasses import dataclass

import numpy as np

from genvox.analyses.scan.loci import Loci, find_loci
from genvox.analyses.scan.pattern import CANDIDATES, Candidates, promise, shared_directions
from genvox.analyses.scan.people import Rows, Variants, unit_rows
from genvox.analyses.scan.population import Population
from genvox.analyses.scan.spec import ScanSpec
from genvox.analyses.scan.traits import Allocate, Traits, prepare_traits
from genvox.core.compiled import kernel
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import Matrix, block_slices, product_slices, tile_slices
from genvox.core.notes import note, progress
from genvox.stats.tails import BestOf, cauchy, least_inflation, share_at, share_evidence
from genvox.stats.transforms import rank_normal

TESTS = {"focal": 0.4, "conditional": 0.05, "spread": 0.2, "shared": 0.35}
"""Each test's weight. The focal test has the most to lose: its evidence grows slowest."""
_TILE = 2048
"""Traits that meet a block of variants at once, so that their products stay in the cache."""


@dataclass(frozen=True)
class Prepared:
    """All that the tests of any variant need."""

    rows: Rows
    traits: Traits
    loci: Loci
    components: int
    robust: bool


@dataclass(frozen=True)
class Evidence:
    single: Array
    """`TESTS` by variants: -log p, or NaN where a test was not made."""
    directions: dict[int, Array]
    """Each chromosome's shared pattern, as a unit vector of rows."""
    shared_inflation: float
    """What was divided out of the shared test."""


def chromosome_codes(names: Array) -> Indices:
    """Codes in order of first appearance. The ends of X are linked to it, and 0 is unplaced."""
    distinct, first, number = np.unique(names, return_index=True, return_inverse=True)
    plain = [name.upper().removeprefix("CHR") for name in distinct.tolist()]
    plain = ["X" if name in ("XY", "PAR1", "PAR2") else name for name in plain]
    known = list(dict.fromkeys(plain[k] for k in np.argsort(first)))
    return np.array([-1 if name == "0" else known.index(name) for name in plain])[number]


def prepare(
    spec: ScanSpec,
    variants: Variants,
    traits: Matrix,
    population: Population,
    allocate: Allocate = lambda _, shape, kind: np.empty(shape, kind),
) -> Prepared:
    rows, components = population
    prepared = prepare_traits(traits, rows, spec.robust, spec.seed, allocate)
    if prepared.pooled:
        note(
            f"{len(prepared.used):,} traits are too many to test jointly in this cohort. The focal "
            f"test sees each; the others see the means of {len(prepared.conditional):,} clusters."
        )
    progress("The traits are ready.")
    if not variants.position.any():
        note("The variants have no positions, so a locus is a run of columns that are in LD.")
    return Prepared(rows, prepared, find_loci(variants, rows.covariates), components, spec.robust)


def own_tests(x: Array, ready: Prepared) -> tuple[Array, Array]:
    """The tests that need no other variant, for unit vectors x; and x in the traits' components."""
    traits, df = ready.traits, ready.rows.df
    w = x @ traits.components.T
    if traits.pooled:
        tiles = range(0, len(traits.values), _TILE)
        found = [_largest(x @ traits.values[k : k + _TILE].T) for k in tiles]
        focal, tile = _largest(np.column_stack([size for size, _ in found]))
        trait = tile * _TILE + np.array([at for _, at in found])[tile, np.arange(len(x))]
    else:
        focal, trait = _largest(w @ traits.loadings)
    conditional, direction = _largest(w @ unit_rows(traits.unique.T.copy()).T)
    focal, conditional, spread = focal**2, conditional**2, np.vecdot(w, w)

    if ready.robust:
        # A rare allele sees only its carriers, who may be noisier or better measured than the rest.
        spread /= np.maximum(_weighted_squares(x, traits.leverage), 1e-10)
        some = np.flatnonzero(conditional > share_at(0.05 / len(traits.conditional), df))
        conditional[some] /= _excess(x[some] ** 2, traits.conditional[direction[some]] ** 2, ready)
    if len(traits.missing):
        some = np.flatnonzero(focal > share_at(0.01, df))
        focal[some] /= _excess(x[some] ** 2, ~traits.missing[trait[some]], ready)
    evidence = np.array(
        [
            BestOf(*traits.best_trait).evidence(share_evidence(focal, 1, df)),
            BestOf(*traits.best_conditional).evidence(share_evidence(conditional, 1, df)),
            share_evidence(spread, len(traits.components), df),
        ]
    )
    return np.where(np.vecdot(x, x) > 0, evidence, np.nan), w


def shared_share(x: Array, direction: Array, ready: Prepared) -> Array:
    """The squared correlation of unit vectors x with a shared pattern."""
    share = np.where(np.vecdot(x, x) > 0, (x @ direction) ** 2, np.nan)
    if len(some := _doubtful(share, ready)):
        share[some] /= _excess(x[some] ** 2, direction[None] ** 2, ready)
    return share


def _shares_of(
    variants: Variants, own: Indices, factors: Array, direction: Array, ready: Prepared
) -> Array:
    """`shared_share` of many variants, most of which are read only as z-scores."""
    plain, n = ready.rows.for_z_scores(direction[None])[0], len(variants.rows)
    blocks = (
        variants.matrix.z_scores(own[run], variants.rows)[0] for run in tile_slices(len(own), n)
    )
    r = np.concatenate([z @ plain for z in blocks]) * factors
    some = _doubtful(share := np.where(factors > 0, r**2, np.nan), ready)
    for run in block_slices(len(some), n):
        share[some[run]] = shared_share(ready.rows.read(variants, own[some[run]]), direction, ready)
    return share


def _doubtful(share: Array, ready: Prepared) -> Indices:
    """Where traits are missing, the variants whose carriers must be looked at."""
    return np.flatnonzero((share > share_at(0.01, ready.rows.df)) & bool(len(ready.traits.missing)))


def shared_test(share: Array, inflated: float, df: int) -> Array:
    """The search would find any structure left in the cohort, so inflation is divided out."""
    return share_evidence(share / inflated, 1, df)


def combine(single: Array) -> Array:
    return cauchy(single, list(TESTS.values()))


def scan_pieces(variants: Variants, ready: Prepared, pieces: list[range]) -> dict[str, Array]:
    """The `evidence` and `factors` of the variants of some loci, in order; and `Candidates`."""
    loci, traits, n = ready.loci, ready.traits, len(variants.rows)
    evidence, chosen = [np.empty((0, len(TESTS) - 1))], [np.empty(0, int)]
    z = [np.empty((0, len(traits.components)), np.float32)]
    factors = [np.empty(0, np.float32)]
    for piece in pieces:
        bounds = loci.bounds[piece.start : piece.stop + 1]
        which = loci.order[bounds[0] : bounds[-1]]
        tested = []
        for run in product_slices(len(which), n):
            x, own = ready.rows.read_scaled(variants, which[run])
            tested.append(own_tests(x, ready))
            factors.append(own)
        evidence += [each.T for each, _ in tested]
        scores = np.vstack([w for _, w in tested]) * np.float32(np.sqrt(ready.rows.df))
        sizes = np.diff(bounds)
        order = np.lexsort((-promise(scores, traits), np.repeat(piece, sizes)))
        rank = np.arange(len(order)) - np.repeat(bounds[:-1] - bounds[0], sizes)
        kept = order[rank < np.repeat(sizes, sizes) * CANDIDATES / len(loci.order)]
        chosen.append(which[kept])
        z.append(scores[kept])
        progress(f"Locus {piece.stop:,} of {len(loci):,} is tested.")
    found: dict[str, list] = {"evidence": evidence, "factors": factors, "chosen": chosen, "z": z}
    return {name: np.concatenate(each) for name, each in found.items()}


def add_shared(variants: Variants, ready: Prepared, scanned: dict[str, Array]) -> Evidence:
    """From all pieces' results: learn each chromosome's pattern, and test its variants."""
    loci, chosen, df = ready.loci, scanned["chosen"], ready.rows.df
    placed = variants.chromosome[chosen] >= 0
    chosen, z = chosen[placed], scanned["z"][placed]
    candidates = Candidates(loci.of_variant[chosen], variants.chromosome[chosen], z)
    patterns = shared_directions(candidates, ready.traits, len(loci.order))
    if not patterns and len(ready.traits.components) > 1:
        note("The shared test is left out: it needs variants on at least two chromosomes.")
    directions = {name: _direction(each, ready) for name, each in patterns.items()}
    share, factors = np.full((2, len(loci.order)), np.nan)
    factors[loci.order] = scanned["factors"]
    for name, direction in directions.items():
        own = np.flatnonzero(variants.chromosome == name)
        share[own] = _shares_of(variants, own, factors[own], direction, ready)
    inflated = least_inflation(share_evidence(share, 1, df), loci.of_variant, errors=2)
    single = np.empty((len(TESTS), len(share)))
    single[:-1, loci.order], single[-1] = scanned["evidence"].T, shared_test(share, inflated, df)
    return Evidence(single, directions, inflated)


def _direction(pattern: Array, ready: Prepared) -> Array:
    """People's scores on a pattern, as a unit vector of rows. They too are rank-normalised."""
    scores, kept = (pattern @ ready.traits.components)[None], ready.rows.room > 1e-3
    if ready.robust:
        scores[:, kept] = rank_normal(scores[:, kept])
    return unit_rows(ready.rows.project(scores))[0]


def _largest(r: Array) -> tuple[Array, Indices]:
    """Each row's largest size, and where it lies. `r` is overwritten."""
    at = np.abs(r, out=r).argmax(axis=1)
    return r[np.arange(len(r)), at], at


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


def _excess(squares: Array, profile: Array, ready: Prepared) -> Array:
    """By how much a variant meets more of a trait's variance than an average one; at least 1."""
    expected = profile @ ready.rows.room / ready.rows.df
    return np.maximum(np.vecdot(squares, profile) / expected, 1)
