"""The scan's tests: for an effect on one trait, on many, or in a pattern that loci share."""

from dataclasses import dataclass

import numpy as np

from genvox.analyses.scan.loci import Loci, find_loci
from genvox.analyses.scan.pattern import CANDIDATES, Candidates, promise, shared_directions
from genvox.analyses.scan.people import Rows, Variants, unit_rows
from genvox.analyses.scan.population import Population
from genvox.analyses.scan.spec import ScanSpec
from genvox.analyses.scan.traits import Allocate, Traits, prepare_traits
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import Matrix, block_slices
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
        squares = x * x
        spread /= np.maximum(squares @ traits.leverage, 1e-10)
        some = np.flatnonzero(conditional > share_at(0.05 / len(traits.conditional), df))
        conditional[some] /= _excess(squares[some], traits.conditional[direction[some]] ** 2, ready)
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
    return np.where(x.any(axis=1), evidence, np.nan), w


def shared_share(x: Array, direction: Array, ready: Prepared) -> Array:
    """The squared correlation of unit vectors x with a shared pattern."""
    share = (x @ direction) ** 2
    if len(ready.traits.missing):
        some = np.flatnonzero(share > share_at(0.01, ready.rows.df))
        share[some] /= _excess(x[some] ** 2, direction[None] ** 2, ready)
    return np.where(x.any(axis=1), share, np.nan)


def shared_test(share: Array, inflated: float, df: int) -> Array:
    """The search would find any structure left in the cohort, so inflation is divided out."""
    return share_evidence(share / inflated, 1, df)


def combine(single: Array) -> Array:
    return cauchy(single, list(TESTS.values()))


def scan_pieces(variants: Variants, ready: Prepared, pieces: list[range]) -> dict[str, Array]:
    """The `evidence` of the variants of some loci, in their order, and their `Candidates`."""
    loci, traits, n = ready.loci, ready.traits, len(variants.rows)
    evidence, chosen = [np.empty((0, len(TESTS) - 1))], [np.empty(0, int)]
    z = [np.empty((0, len(traits.components)), np.float32)]
    for piece in pieces:
        bounds = loci.bounds[piece.start : piece.stop + 1]
        which = loci.order[bounds[0] : bounds[-1]]
        runs = block_slices(len(which), n)
        tested = [own_tests(ready.rows.read(variants, which[run]), ready) for run in runs]
        evidence += [each.T for each, _ in tested]
        scores = np.vstack([w for _, w in tested]) * np.float32(np.sqrt(ready.rows.df))
        sizes = np.diff(bounds)
        order = np.lexsort((-promise(scores, traits), np.repeat(piece, sizes)))
        rank = np.arange(len(order)) - np.repeat(bounds[:-1] - bounds[0], sizes)
        kept = order[rank < np.repeat(sizes, sizes) * CANDIDATES / len(loci.order)]
        chosen.append(which[kept])
        z.append(scores[kept])
        progress(f"Locus {piece.stop:,} of {len(loci):,} is tested.")
    return {"evidence": np.vstack(evidence), "chosen": np.concatenate(chosen), "z": np.vstack(z)}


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
    share = np.full(len(loci.order), np.nan)
    for name, direction in directions.items():
        own = np.flatnonzero(variants.chromosome == name)
        for run in block_slices(len(own), len(variants.rows)):
            share[own[run]] = shared_share(ready.rows.read(variants, own[run]), direction, ready)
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


def _excess(squares: Array, profile: Array, ready: Prepared) -> Array:
    """By how much a variant meets more of a trait's variance than an average one; at least 1."""
    expected = profile @ ready.rows.room / ready.rows.df
    return np.maximum(np.vecdot(squares, profile) / expected, 1)
