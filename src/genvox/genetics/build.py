"""The genome build: given, or recognised by where well-known variants lie."""

import pandas as pd

from genvox.core.home import resource
from genvox.core.notes import note, warn
from genvox.io.atomic import write_text
from genvox.io.genotypes.source import rs_ids
from genvox.io.layout import Layout

_KNOWN = ("GRCh37", "GRCh38")
_NAMES = {"GRCh37": "37 b37 hg19", "GRCh38": "38 b38 hg38", "NCBI36": "36 b36 hg18"}


def usual_name(build: str) -> str:
    """GRCh37 for hg19 or GRCh37.p13, and so on. Any other build keeps its name."""
    plain = build.lower().partition(".p")[0]
    return next(
        (name for name, more in _NAMES.items() if plain in (name.lower(), *more.split())), build
    )


def settle_build(
    layout: Layout, given: str | None, variants: pd.DataFrame, genes: pd.DataFrame | None
) -> None:
    """Record the study's build, and warn of the genotypes or genes that are on another."""
    named, build = _named_landmarks(variants), given and usual_name(given)
    found = _of_variants(variants, named)
    if build and found and build != found:
        warn(
            f"`genetics.build` says {build}, but well-known variants lie at their {found} "
            "positions. Correct the key, or lift the genotypes over."
        )
    elif (build or found) in _KNOWN:
        _doubt_places(named, str(build or found), given=bool(build))
    elif not build and len(named):
        note(
            "Well-known variants do not agree on GRCh37 or GRCh38, so the genome build is not "
            "known. Name it in `genetics.build`."
        )
    if found and not build:
        note(f"The genotypes are on {found}, to judge by the positions of well-known variants.")
    if (
        (build := build or found)
        and genes is not None
        and (other := _of_genes(genes)) not in (None, found or build)
    ):
        warn(
            f"The gene list is on another genome build than the genotypes: {other}, not "
            f"{found or build}. Variants get the wrong genes, so use a list of the same build."
        )
    elif genes is not None and not found:
        _doubt_genes(named, genes)
    write_text(build or "", layout.build)


def build_of(layout: Layout) -> str | None:
    return (layout.build.read_text("utf-8") or None) if layout.build.exists() else None


def _landmarks() -> pd.DataFrame:
    return pd.DataFrame.from_dict(resource("landmarks"), orient="index")


def _clear_winner(votes: dict[str, int], least: int) -> str | None:
    fewer, more = sorted(votes, key=votes.__getitem__)
    return more if votes[more] >= max(least, 3 * votes[fewer]) else None


def _named_landmarks(variants: pd.DataFrame) -> pd.DataFrame:
    """The landmarks whose rsID stands on the right chromosome, each with its `pos` there."""
    marks, ids = _landmarks(), variants.get("file_id", variants["variant"])
    near = variants[ids.str.contains("|".join(marks.index)) & (variants["pos"] > 0)]
    near = near[["chrom", "pos"]].astype({"chrom": "str"}).assign(rsid=rs_ids(ids[near.index]))
    return near.merge(marks.reset_index(names="rsid")).drop_duplicates("rsid")


def _doubt_places(named: pd.DataFrame, build: str, given: bool) -> None:
    """One misplaced landmark among sound ones is a faulty record. More are another build."""
    wrong = named[named["pos"] != named[build]]
    if len(wrong) > 1 or len(wrong) == len(named) == 1:
        first = wrong.iloc[0]
        claim = f"`genetics.build` says {build}" if given else f"The build seems to be {build}"
        warn(
            f"{claim}, but {len(wrong)} of {len(named)} well-known variants lie elsewhere: "
            f"{first['rsid']} is at {first['pos']:,}, not {first[build]:,}. Some or all genotypes "
            "are on another build, such as NCBI36, and exports would name the wrong one. Set "
            "`genetics.build` to the right one, or lift the genotypes over."
        )


def _of_variants(variants: pd.DataFrame, named: pd.DataFrame) -> str | None:
    """A named landmark counts double: in sequenced data, a position may match by chance."""
    marks, votes = _landmarks(), {}
    for build in _KNOWN:
        near = variants[variants["pos"].isin(marks[build])].astype({"chrom": "str"})
        hits = near.merge(marks.reset_index(), left_on=["chrom", "pos"], right_on=["chrom", build])
        votes[build] = hits["index"].nunique() + int((named["pos"] == named[build]).sum())
    return _clear_winner(votes, least=2)


def _ranges(genes: pd.DataFrame) -> pd.DataFrame:
    """Each landmark beside the range of its gene, where the list has that."""
    plain = genes.assign(gene=genes["gene"].str.replace(r"\..*", "", regex=True))
    return _landmarks().explode("gene").reset_index().merge(plain, on=["chrom", "gene"])


def _of_genes(genes: pd.DataFrame) -> str | None:
    own = _ranges(genes)
    inside = pd.DataFrame({build: own[build].between(own["start"], own["end"]) for build in _KNOWN})
    return _clear_winner(inside[inside.sum(axis=1) == 1].sum().to_dict(), least=1)


def _doubt_genes(named: pd.DataFrame, genes: pd.DataFrame) -> None:
    """On any build, a landmark lies inside its gene."""
    own = _ranges(genes).merge(named[["rsid", "pos"]], left_on="index", right_on="rsid")
    inside = own["pos"].between(own["start"], own["end"]).groupby(own["rsid"]).transform("any")
    for row in own[~inside.astype(bool)].head(1).itertuples():
        warn(
            f"The gene list seems to be from another genome build than the genotypes: "
            f"{row.rsid} is at {row.pos:,}, outside its gene {row.gene} ({row.start:,} to "
            f"{row.end:,}). Use a gene list of the same build."
        )
