"""From the variants' evidence to loci, their credible sets, and the traits that carry them."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from genvox.analyses.scan import model
from genvox.analyses.scan.mixed import NONE
from genvox.analyses.scan.model import TESTS, Evidence, Prepared
from genvox.core.errors import InputError
from genvox.core.kinds import Array, Indices
from genvox.core.matrix import Matrix, block_slices
from genvox.core.notes import warn
from genvox.population.sample_space import unit_rows
from genvox.population.variants import Variants
from genvox.stats.multiple import benjamini_hochberg, simes_neg_log_p
from genvox.stats.tails import BestOf, inflation, least_inflation, share_at

GENOME_WIDE = 5e-8
POWER, CREDIBLE = 0.8, 0.95
_LINKED = 3.0
"""The z-score from which two variants' correlation counts as LD."""
_ALL_TRAITS = 5000
"""Of more traits, a locus lists the best this many, or all selected ones if those are more."""
_INFLATED = 1.1


class Findings(NamedTuple):
    """Variants and traits are given by their numbers, and loci by theirs from 1."""

    evidence: Array
    """Each variant's combined -log p."""
    loci: pd.DataFrame
    traits: pd.DataFrame
    credible_sets: pd.DataFrame
    inflation: pd.DataFrame


def p_of(evidence: Array) -> Array:
    return np.maximum(np.exp(-evidence), 1e-300)


def conclude(
    variants: Variants, traits: Matrix, ready: Prepared, found: Evidence, q: float
) -> Findings:
    if np.isnan(found.single).all():
        raise InputError(
            "No variant can be scanned: each is constant, or follows from the covariates."
        )
    combined = model.combine(found.single)
    loci, given = _select(variants, ready, found, combined, q)
    selected = loci[loci["selected"]]
    sets = [_credible_set(each, *given[each]) for each in selected["locus"]]
    sizes = pd.Series(list(map(len, sets)), selected.index, dtype="Int64")
    columns = {"locus": int, "variant": int, "p": float, "probability": float}
    credible = pd.concat(sets) if sets else pd.DataFrame(columns=list(columns)).astype(columns)
    carried = _carrying_traits(variants, traits, ready, selected, len(selected) / len(loci), q)
    counts = carried.groupby("locus")["selected"].sum().astype("Int64")
    loci = loci.assign(credible_variants=sizes, traits=loci["locus"].map(counts))
    return Findings(combined, loci, carried, credible, _inflation(ready, found, combined))


def variant_table(ready: Prepared, evidence: Evidence, found: Findings) -> pd.DataFrame:
    single = {f"p_{name}": p_of(each) for name, each in zip(TESTS, evidence.single, strict=True)}
    return pd.DataFrame({"locus": ready.loci.of_variant + 1, "p": p_of(found.evidence), **single})


def _select(
    variants: Variants, ready: Prepared, found: Evidence, combined: Array, q: float
) -> tuple[pd.DataFrame, dict[int, tuple[Indices, Array]]]:
    """The table of loci, strongest first; and each locus's variants with their evidence.

    A strong effect shows in any locus that is in LD with it. So a locus must also hold given the
    stronger lead variants that its own correlates with.
    """
    tested = ~np.isnan(found.single[0])
    members = [own[tested[own]] for own in map(ready.loci.members, range(len(ready.loci)))]
    given = {k + 1: (own, combined[own]) for k, own in enumerate(members) if len(own)}
    strength = {locus: simes_neg_log_p(evidence) for locus, (_, evidence) in given.items()}
    single = {locus: found.single[:, own] for locus, (own, _) in given.items()}
    passing = benjamini_hochberg(p_of(np.array(list(strength.values())))) <= q
    space, beside = ready.null.population.space, {}
    leads: dict[int, tuple[int, Array]] = {}

    def lead_of(locus: int) -> tuple[int, Array]:
        own, evidence = given[locus]
        return own[evidence.argmax()], space.read(variants, own[[evidence.argmax()]])[0]

    for locus in sorted(np.array(list(given))[passing].tolist(), key=lambda each: -strength[each]):
        own, lead = given[locus][0], lead_of(locus)
        z = {other: abs(lead[1] @ x) * np.sqrt(space.df) for other, (_, x) in leads.items()}
        if linked := [other for other in z if z[other] > _LINKED]:
            stronger = np.array([leads[each][0] for each in linked])
            again = _given(variants, ready, found, own, stronger)
            if (weaker := simes_neg_log_p(model.combine(again))) < strength[locus]:
                strength[locus], beside[locus] = weaker, max(linked, key=z.__getitem__)
                given[locus], single[locus] = (own, model.combine(again)), again
                lead = lead_of(locus)
        if strength[locus] >= -np.log(q * passing.mean()):
            leads[locus] = lead

    weights, rows = np.log(list(TESTS.values())), []
    for locus, (own, evidence) in given.items():
        best, position = evidence.argmax(), variants.position[members[locus - 1]]
        test = list(TESTS)[np.argmax(np.nan_to_num(single[locus][:, best]) + weights)]
        rows.append(
            (locus, position.min(), position.max(), own[best], len(own), test, evidence[best])
        )
    table = pd.DataFrame(
        rows, columns=["locus", "start", "end", "lead", "variants", "test", "lead_p"]
    )
    table.insert(4, "p", p_of(np.array(list(strength.values()))))
    table.insert(5, "q", benjamini_hochberg(table["p"].to_numpy()))
    table.insert(6, "selected", table["q"] <= q)
    table["lead_p"] = p_of(table["lead_p"].to_numpy(float))
    table["genome_wide"] = table["lead_p"] <= GENOME_WIDE
    table["given_locus"] = table["locus"].map(beside).astype("Int64")
    order = np.argsort([-each for each in strength.values()], kind="stable")
    return table.iloc[order].reset_index(drop=True), given


def _given(
    variants: Variants, ready: Prepared, found: Evidence, own: Indices, leads: Indices
) -> Array:
    """All tests of a locus's variants, less what some other variants explain of them."""
    space, null, blocks = ready.null.space, ready.model_of(own[0]), []
    others, pattern = space.read(variants, leads), found.patterns.get(int(ready.group[own[0]]))
    for run in block_slices(len(own), len(variants.rows)):
        x = unit_rows(null.beside(space.read(variants, own[run]), others), 1e-3)
        r2 = model.shared_r2(x, pattern, ready.null, null) if pattern else np.full(len(x), np.nan)
        shared = model.shared_test(r2, found.shared_inflation, space.df)
        blocks.append(np.vstack([model.own_tests(x, null)[0], shared]))
    return np.hstack(blocks)


def _credible_set(locus: int, own: Indices, evidence: Array) -> pd.DataFrame:
    """If one variant is causal, its odds are about 1 / p. Equal variants stay or go together."""
    order = np.argsort(-evidence, kind="stable")
    probability = special.softmax(evidence[order])
    last = min(int(np.searchsorted(np.cumsum(probability), CREDIBLE)), len(order) - 1)
    kept = probability >= 0.999 * probability[last]
    table = {"variant": own[order], "p": p_of(evidence[order]), "probability": probability}
    return pd.DataFrame({"locus": locus, **table})[kept]


def _carrying_traits(
    variants: Variants,
    traits: Matrix,
    ready: Prepared,
    selected: pd.DataFrame,
    share: float,
    q: float,
) -> pd.DataFrame:
    """Benjamini and Bogomolov (2014): a locus's traits are tested at q times the share selected."""
    columns = {"locus": int, "feature": int, "beta": float, "se": float, "p": float, "q": float}
    tables = [
        pd.DataFrame(columns=[*columns, "selected", "n"]).astype(
            columns | {"selected": bool, "n": int}
        )
    ]
    own_tables = {}
    groups = ready.group[selected["lead"].to_numpy(int)] * (ready.null.kind != NONE)
    for _, loci in selected.groupby(groups):
        effects_of = ready.model_of(loci["lead"].iloc[0]).effects(traits)
        for run in block_slices(len(loci), traits.n_features // 4):
            some = loci.iloc[run]
            effects = effects_of(variants.matrix.read(some["lead"].to_numpy(), variants.rows))
            for k, locus in enumerate(some["locus"]):
                table = pd.DataFrame({name: values[k] for name, values in effects.items()}).dropna()
                table = table.rename_axis("feature").reset_index().sort_values("p", kind="stable")
                table["q"] = np.minimum(benjamini_hochberg(table["p"].to_numpy()) / share, 1)
                table = table.assign(
                    locus=locus, selected=table["q"] <= q, n=table["n"].astype(int)
                )
                own_tables[locus] = table.head(max(_ALL_TRAITS, table["selected"].sum()))
    return pd.concat([*tables, *map(own_tables.get, selected["locus"])], ignore_index=True)


def _inflation(ready: Prepared, found: Evidence, combined: Array) -> pd.DataFrame:
    """Each test's inflation. It warns where that is large throughout the genome."""
    tests = dict(zip(TESTS, found.single, strict=True))
    tests["combined"] = np.where(np.isnan(found.single[0]), np.nan, combined)
    factors, locus = {name: inflation(each) for name, each in tests.items()}, ready.loci.of_variant
    suspect = [
        f"{name} {factors[name]:.2f}"
        for name in TESTS
        if least_inflation(tests[name], locus, errors=3) > _INFLATED
    ]
    if suspect:
        warn(
            f"The tests are inflated along the whole genome ({', '.join(suspect)}). Ancestry, "
            "relatives or a genotyping batch may be confounding them; add what you know of these "
            "to the covariates. In a cross, a pedigree or a large cohort, the many true effects "
            "behind a heritable measure do this too."
        )
    return pd.DataFrame({"test": list(factors), "lambda_gc": list(factors.values())})


def detectable(ready: Prepared, q: float) -> dict[str, float]:
    """The share of variance at which a lone variant is found with a chance of `POWER`.

    That is of one trait for `focal`, and of the best combination of all traits for `spread`.
    """
    from scipy.optimize import brentq

    traits, level = ready.null.traits, q / len(ready.loci.order)
    df, k, null = ready.null.space.df, len(traits.components), BestOf(*traits.best_trait)
    single = level * TESTS["focal"] / np.interp(-np.log(level / null.tests[-1]), *null)
    bars = {"focal": (1, float(share_at(single, df)))}
    bars["spread"] = k, 1 - special.betaincinv((df - k) / 2, k / 2, level * TESTS["spread"])

    def share(k: int, bar: float) -> float:
        f = bar / (1 - bar) * (df - k) / k
        signal = brentq(lambda each: special.ncfdtr(k, df - k, each, f) - (1 - POWER), 0, 3 * k * f)
        return float(signal / (signal + df))

    return {name: share(*each) for name, each in bars.items()}
