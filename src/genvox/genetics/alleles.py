"""Finding variants in another cohort, whichever allele and strand it reports.

This is the one matcher for models, polygenic scores and other cohorts' results.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from genvox.core.errors import examples
from genvox.core.kinds import Array, Indices, Mask
from genvox.core.notes import note, warn
from genvox.io.genotypes.source import rs_ids

USABLE = ("same", "swapped", "flipped", "flipped_swapped")
UNUSABLE = (
    *("duplicated", "ambiguous", "monomorphic", "uncalled", "failed_filter", "multiallelic"),
    *("other_alleles", "absent"),
)
"""Of several records that cannot be used, the earliest reason is given."""

_COMPLEMENT = str.maketrans("ACGT", "TGCA")
_SWAPPED, _FLIPPED = USABLE[1::2], USABLE[2:]
_OTHER_STRAND = {"same": "flipped_swapped", "swapped": "flipped"}
_DEFAULTS = {"frequency": np.nan, "call_rate": 1.0, "ref_known": False, "fault": ""}
_LEAST_CALLED = 0.5  # below this, most people would be given the mean
_USUAL_GAP, _USUAL_WEIGHT = 0.05, 2
"""The SD of the gap between two cohorts' frequencies near 0.5, until other variants show it, and
for how many variants that guess counts. With `_LOG_ODDS` it gives the usual rule, by which a
frequency between 0.4 and 0.6 says nothing about the strand."""
_LOG_ODDS = np.log(1000)
_MOST_GAP = 0.2  # beyond this a frequency does not confirm a variant, as in the HRC's checks
_FAR_GAP = 0.5  # hardly seen between continents, so it suggests mislabelled alleles
_STRAYS = 1e-3  # the share of variants that may seem to be on the other strand by mere error
_FEW_WITNESSES = 5  # so many agree by chance once in 32 times, where strands are mixed
_MOST_DISCORDANT = 0.02  # two sound assays of one variant differ in far fewer calls


def match_variants(
    wanted: pd.DataFrame,
    available: pd.DataFrame,
    by_place: bool = True,
    values: Callable[[Indices], Array] | None = None,
) -> pd.DataFrame:
    """For each wanted variant: its `row` among the available ones, or -1, and how it `match`es.

    Variants pair by position or by ID, and their alleles must agree. What alleles leave open, as
    the strand of an A/T variant or whether CA/C is an insertion, IDs and frequencies decide. A
    variant that stays in doubt gets one of `UNUSABLE`.

    Args:
        wanted: `VARIANT_COLUMNS`, and any of `file_id` (the ID, where `variant` is a label of
            ours), `frequency` (of the counted allele) and `ref_known` (whether the other allele is
            the reference genome's). Each variant stands once.
        available: The same, and any of `call_rate` and `fault`.
        by_place: False if the two are on different genome builds.
        values: Gives some available rows' counts, by which duplicate records are compared.
    """
    pairs = _pairs(_described(wanted), _described(available), by_place)
    pairs = _read_alleles(pairs)
    pairs = _judge_records(pairs)
    pairs = _nearest(pairs)
    pairs["verdict"] = _frequency_verdicts(pairs)
    pairs = _judge_strands(_judge_indels(pairs))
    best = _choose(pairs, values)
    _report(best[best["match"].isin(USABLE)])
    found = best.set_index("at")[["row", "match"]].reindex(np.arange(len(wanted)))
    return found.fillna({"row": -1, "match": "absent"}).astype({"row": int}).set_axis(wanted.index)


def candidates(wanted: pd.DataFrame, available: pd.DataFrame) -> Indices:
    """The available rows that `match_variants` could choose, and so the only ones to measure."""
    same_key = _keys(_ids(available)).isin(_keys(_ids(wanted)).dropna())
    return np.flatnonzero(same_key | available["pos"].isin(wanted["pos"][wanted["pos"] > 0]))


def is_swapped(match: pd.Series) -> Mask:
    """Whether the available record counts the other allele."""
    return match.isin(_SWAPPED).to_numpy()


def is_palindromic(variants: pd.DataFrame) -> Mask:
    """A/T and C/G variants read the same on both strands."""
    alleles = (variants["counted_allele"] + variants["other_allele"]).str.upper()
    return alleles.isin(["AT", "TA", "CG", "GC"]).to_numpy()


def _ids(variants: pd.DataFrame) -> pd.Series:
    return variants.get("file_id", variants["variant"]).astype("str")


def _keys(ids: pd.Series) -> pd.Series:
    """The rsID within an ID, or else the ID; missing where there is none."""
    rsids = rs_ids(ids)
    return rsids.mask(rsids == "", ids.mask(ids.isin([".", ""])))


def _described(variants: pd.DataFrame) -> pd.DataFrame:
    table, ids = variants.reset_index(drop=True), _ids(variants).reset_index(drop=True)
    alleles = {
        name: table[name].astype("str").str.upper().replace({"0": ".", "": "."})
        for name in ("counted_allele", "other_allele")
    }
    return pd.DataFrame(
        {
            "variant": table["variant"],
            "id": ids,
            "key": _keys(ids),
            "has_rsid": rs_ids(ids) != "",
            "chrom": table["chrom"].astype("str").replace({"XY": "X"}),
            "pos": table["pos"],
            **alleles,
            **{name: table.get(name, default) for name, default in _DEFAULTS.items()},
        }
    ).astype({"frequency": float})


def _pairs(ours: pd.DataFrame, theirs: pd.DataFrame, by_place: bool) -> pd.DataFrame:
    """Every wanted variant (`at`) beside every record (`row`, and `*_new`) of its place or ID."""
    a, b = ours.reset_index(names="at"), theirs.reset_index(names="row")
    links = [a[["at", "key"]].dropna().merge(b[["row", "key"]])]
    if by_place:
        links.append(a.loc[a["pos"] > 0, ["at", "chrom", "pos"]].merge(b[["row", "chrom", "pos"]]))
    pairs = pd.concat(links)[["at", "row"]].drop_duplicates(ignore_index=True)
    pairs = pairs.join(ours, on="at").join(theirs.add_suffix("_new"), on="row")
    same_chrom = pairs["chrom"] == pairs["chrom_new"]
    known = (pairs["pos"] > 0) & (pairs["pos_new"] > 0)
    pairs["named"] = pairs["key"] == pairs["key_new"]
    pairs["placed"] = known & same_chrom & (pairs["pos"] == pairs["pos_new"])
    pairs["moved"] = known & ~pairs["placed"]
    unfit = ~same_chrom & (pairs["chrom"] != "0") & (pairs["chrom_new"] != "0")
    if not by_place:  # an ID such as 1:5000:A:G is only a position
        spelt = [str(pos) in name for pos, name in zip(pairs["pos"], pairs["id"], strict=True)]
        unfit |= pairs["placed"] & ~pairs["has_rsid"] & np.array(spelt, bool)
    return pairs[~unfit]


def _read_alleles(pairs: pd.DataFrame) -> pd.DataFrame:
    """Add each pair's `kind`, and the `reading` of its alleles, with which its `match` starts."""
    columns = ["counted_allele", "other_allele", "counted_allele_new", "other_allele_new"]
    distinct = pairs[columns].drop_duplicates()
    readings = [_compare(*_trimmed(*each[:2]), *_trimmed(*each[2:])) for each in distinct.values]
    read = pd.DataFrame(readings, distinct.index, ["reading", "kind"], dtype="str")
    return pairs.merge(distinct.join(read), on=columns).assign(match=lambda own: own["reading"])


def _trimmed(a: str, b: str) -> tuple[str, str]:
    """Without the common ending that a split multiallelic record keeps: AT/GT is A/G."""
    while min(len(a), len(b)) > 1 and a[-1] == b[-1]:
        a, b = a[:-1], b[:-1]
    return a, b


def _compare(counted: str, other: str, new_counted: str, new_other: str) -> tuple[str, str]:
    """The match, and the kind: `snp`, `palindrome`, `indel`, `unnamed` or `other`."""
    ours, new = (counted, other), (new_counted, new_other)
    if ours == (".", ".") or new == (".", "."):  # a table of counts names no alleles
        return "same", "unnamed"
    flipped = counted.translate(_COMPLEMENT), other.translate(_COMPLEMENT)
    named = {*ours, *new} - {"."}
    if named in ({"A", "T"}, {"C", "G"}):
        kind = "palindrome"
    elif not set("".join(named)) <= set("ACGTN"):  # codes such as 1 and 2 may go by frequency
        kind = "unnamed"
    elif len(counted) != len(other) or len(new_counted) != len(new_other):
        kind = "indel"
    else:
        kind = "snp" if named <= set("ACGT") and "." not in (*ours, *new) else "other"
    readings = [ours, ours[::-1], *([flipped, flipped[::-1]] if kind == "snp" else [])]
    for match, reading in zip(USABLE, readings, strict=False):
        # PLINK's .raw file and some scores name one allele alone.
        if len(named) <= 2 + 2 * (kind == "snp") and all(
            a == b or "." in (a, b) for a, b in zip(reading, new, strict=True)
        ):
            return match, kind
    return "other_alleles", kind


def _judge_records(pairs: pd.DataFrame) -> pd.DataFrame:
    """Rule out records that are faulty or tell nothing. The others are `sound`."""
    fault = pairs["fault_new"]
    reasons = {
        "multiallelic": fault == "multiallelic",
        "other_alleles": ~pairs["reading"].isin(USABLE) | (fault == "symbolic"),
        "failed_filter": fault.isin(["failed_filter", "excluded"]),
        "uncalled": (fault == "no_calls") | (pairs["call_rate_new"] < _LEAST_CALLED),
        "monomorphic": pairs["frequency_new"].isin([0, 1]) & (pairs["kind"] != "unnamed"),
    }
    match = np.select(list(reasons.values()), list(reasons), pairs["match"])
    return pairs.assign(match=match, sound=np.isin(match, USABLE))


def _nearest(pairs: pd.DataFrame) -> pd.DataFrame:
    """Settle between a variant's place and its ID, where they lead to different records.

    If more variants are found elsewhere by their IDs than at their places, the builds differ, and
    places mean nothing. If fewer, a mere name such as snp12 at another place is another variant.
    """
    fit = pairs["reading"].isin(USABLE)
    placed, moved = (pairs["at"][fit & pairs[each]].nunique() for each in ("placed", "moved"))
    if moved > placed:
        pairs = pairs[pairs["named"]]
    elif moved < placed:
        claimed = pairs["row"].isin(pairs["row"][fit & pairs["placed"]])
        pairs = pairs[~(pairs["moved"] & (claimed | ~pairs["has_rsid"]))]
    both, by_place, by_id = (
        pairs["at"].isin(pairs["at"][pairs["sound"] & each])
        for each in (pairs["placed"] & pairs["named"], pairs["placed"], pairs["moved"])
    )
    return _ruled_out(pairs, by_id & by_place & ~both, "ambiguous")[~(both & pairs["moved"])]


def _ruled_out(pairs: pd.DataFrame, which: pd.Series, reason: str) -> pd.DataFrame:
    return pairs.assign(match=pairs["match"].mask(which & pairs["match"].isin(USABLE), reason))


def _aligned(pairs: pd.DataFrame) -> pd.Series:
    """The available records' frequencies of the wanted alleles."""
    return pairs["frequency_new"].mask(is_swapped(pairs["match"]), 1 - pairs["frequency_new"])


def _frequency_verdicts(pairs: pd.DataFrame) -> Array:
    """1 where the frequency confirms the match, -1 where it confirms the opposite, and else 0.

    The odds are those of a normal gap between the cohorts. Its variance comes from the variants
    whose alleles leave no doubt, so frequencies decide less between different ancestries.
    """
    ours, theirs = pairs["frequency"], _aligned(pairs)
    given, opposite = (theirs - ours) ** 2, (1 - theirs - ours) ** 2
    sure = pairs["match"].isin(USABLE) & (pairs["kind"] == "snp")
    gaps = (given / ((ours + theirs) * (2 - ours - theirs)))[sure].dropna()
    variance = (gaps.sum() + _USUAL_WEIGHT * _USUAL_GAP**2) / (len(gaps) + _USUAL_WEIGHT)
    log_odds = (opposite - given) / (2 * variance)
    clear = (log_odds.abs() > _LOG_ODDS) & (np.minimum(given, opposite) <= _MOST_GAP**2)
    return np.where(clear, np.sign(log_odds), 0)


def _judge_indels(pairs: pd.DataFrame) -> pd.DataFrame:
    """An insertion C>CA and a deletion CA>C have the same alleles at the same place.

    Variants without named alleles are judged here too: only a frequency can contradict them.
    """
    indel, swapped = pairs["kind"] == "indel", is_swapped(pairs["match"])
    refs = pairs["ref_known"] & pairs["ref_known_new"]
    confirmed, named = pairs["verdict"] > 0, pairs["named"] & pairs["has_rsid"]
    far = (_aligned(pairs) - pairs["frequency"]).abs() > _MOST_GAP
    other_rsid = pairs["has_rsid"] & pairs["has_rsid_new"] & ~pairs["named"]
    other_ref = indel & refs & swapped & ~(named & confirmed)
    pairs = _ruled_out(pairs, other_ref | (indel & ~refs & other_rsid), "other_alleles")
    pairs["sound"] &= ~other_ref
    doubted = (pairs["verdict"] < 0) | (~pairs["named"] & (far | (swapped & ~confirmed)))
    doubted = (indel & ~refs & doubted) | ((pairs["kind"] == "unnamed") & (pairs["verdict"] < 0))
    return _ruled_out(pairs, doubted, "ambiguous")


def _judge_strands(pairs: pd.DataFrame) -> pd.DataFrame:
    """A palindrome follows its frequency, unless every other SNP shows the opposite strand.

    Where its frequency is silent, it is taken as given while no variant shows the other strand.
    """
    usable, verdict = pairs["match"].isin(USABLE), pairs["verdict"]
    palindrome = usable & (pairs["kind"] == "palindrome")
    snps = pairs["match"][usable & (pairs["kind"] == "snp")]
    straight, flipped = np.sum(~snps.isin(_FLIPPED)), snps.isin(_FLIPPED).sum()
    witnesses = straight + np.sum(palindrome & (verdict > 0))
    contrary = flipped + np.sum(palindrome & (verdict < 0))
    unknown = pairs["frequency"].isna() | pairs["frequency_new"].isna()
    assumed = (verdict == 0) & (contrary <= _STRAYS * witnesses) & (unknown | (witnesses > 0))
    kept = assumed | ((verdict > 0) & bool(straight or not flipped))
    turned = (verdict < 0) & (flipped >= _STRAYS * straight)
    pairs = _ruled_out(pairs, palindrome & ~kept & ~turned, "ambiguous")
    return pairs.assign(
        match=pairs["match"].mask(palindrome & turned, pairs["match"].map(_OTHER_STRAND)),
        unproven=palindrome & assumed & (witnesses < _FEW_WITNESSES),
    )


def _choose(pairs: pd.DataFrame, values: Callable[[Indices], Array] | None) -> pd.DataFrame:
    """Each variant's record: the one with its ID, or else the best called.

    Any sound record whose ID fits as well must agree with it, even one that is itself in doubt.
    """
    reasons = dict.fromkeys(USABLE, 0) | {name: k for k, name in enumerate(UNUSABLE, 1)}
    pairs = pairs.assign(
        reason=pairs["match"].map(reasons),
        naming=pairs["named"] * (1 + (pairs["id"] == pairs["id_new"])),
    ).sort_values(
        ["reason", "naming", "call_rate_new", "row"], ascending=[True, False, False, True]
    )
    best = pairs.drop_duplicates("at").set_index("at")
    rivals = pairs[pairs["at"].duplicated() & pairs["sound"]]
    for rival in rivals[rivals["naming"] >= rivals["at"].map(best["naming"])].itertuples():
        if (first := best.loc[rival.at])["match"] not in USABLE:
            continue
        own = rival.match if rival.match in USABLE else rival.reading
        opposite = (first["match"] in _SWAPPED) != (own in _SWAPPED)
        if values is None:
            a, b = first["frequency_new"], rival.frequency_new
            agree = abs(a - (1 - b if opposite else b)) <= _MOST_DISCORDANT
        else:
            a, b = values(np.array([first["row"], rival.row]))
            gaps = np.abs(a - (2 - b if opposite else b))
            agree = np.sum(gaps > 0.5) <= _MOST_DISCORDANT * np.sum(gaps >= 0)
        if not agree:
            best.loc[rival.at, "match"] = "duplicated"
    return best.reset_index()


def _report(used: pd.DataFrame) -> None:
    names = used["variant"]
    if len(turned := names[(used["kind"] == "palindrome") & used["match"].isin(_FLIPPED)]):
        shown = ((used["kind"] == "snp") & used["match"].isin(_FLIPPED)).any()
        (note if shown else warn)(
            f"{len(turned):,} A/T or C/G variants ({examples(turned)}) are read from the other "
            "strand, to judge by their allele frequencies. That holds between cohorts of like "
            "ancestry."
        )
    if len(unproven := names[used["unproven"]]):
        warn(
            f"{len(unproven):,} A/T or C/G variants ({examples(unproven)}) are taken as given, "
            "though neither frequencies nor enough other variants show their strand. On the other "
            "strand their effects would be reversed."
        )
    if len(far := names[(_aligned(used) - used["frequency"]).abs() > _FAR_GAP]):
        warn(
            f"The allele frequencies of {len(far):,} variants ({examples(far)}) differ by over "
            f"{_FAR_GAP} between the cohorts. Unless their ancestries differ, check that the "
            "genotype files name the right alleles."
        )
