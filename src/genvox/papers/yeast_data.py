"""The yeast cross of Brem and Kruglyak and the KEGG pathways, from their public sources."""

import csv
import hashlib
import warnings
from pathlib import Path
from typing import Any
from urllib.request import urlopen

import numpy as np
import pandas as pd

from genvox.core.errors import InputError
from genvox.core.home import resource
from genvox.core.notes import note
from genvox.io.atomic import atomic, write_text
from genvox.io.tables.table import write_tsv

SOURCES = resource("yeast_sources")
FILES = ("genotypes.tsv", "markers.tsv", "expression.tsv", "pathways.gmt")

_SGD_COLUMNS = {3: "orf", 4: "symbol", 5: "aliases", 8: "chrom", 9: "start"}
_ORF = r"Y[A-P][LR]\d{3}[CW]"
_MISSPELT = {"1Oct": "OCT1", "IMP2b": "IMP2"}
_FARTHEST = 10_000
"""How far the start of a gene may have moved between the two annotations, in base pairs."""


def fetch(target: Path, copies: str | None) -> None:
    """Get the source that `target` is named after, from the folder `copies` if one is given."""
    source = SOURCES[target.name]
    address = "https://raw.githubusercontent.com/{repository}/{commit}/{path}".format(**source)
    if copies:
        address = (Path(copies) / target.name).resolve().as_uri()
    remedy = f"Put a copy of {target.name} in a folder, and name that in `yeast.sources`."
    try:
        with urlopen(address, timeout=60) as response:
            content = response.read()
    except OSError as error:
        raise InputError(f"{address}: cannot be read ({error}). {remedy}") from None
    if (found := hashlib.sha256(content).hexdigest()) != source["sha256"]:
        raise InputError(f"{address}: has the SHA-256 {found}, not {source['sha256']}. {remedy}")
    with atomic(target) as partial:
        partial.write_bytes(content)


def convert(sources: Path, folder: Path) -> None:
    """Write `FILES`: the markers that differ from the one before, and the genes in a pathway."""
    cross, sets = (_read_r(sources / name) for name in ("yeast.rda", "kegg.sets.sc.rda"))
    calls, places = np.asarray(cross["marker"], dtype=int) - 1, np.asarray(cross["marker.pos"])
    strains = [f"seg{k + 1:03}" for k in range(calls.shape[1])]
    markers = pd.DataFrame(places.astype(int), columns=["chrom", "pos"])
    markers.insert(0, "marker", [f"m{k + 1:04}" for k in markers.index])
    distinct = np.r_[True, np.diff(calls, axis=0).any(axis=1)]
    note(
        f"{np.sum(~distinct):,} of {len(calls):,} markers repeat the one before, and are left out."
    )

    genes = systematic_names(cross["exp.pos"], sources / "SGD_features.tab")
    listed = genes.isin(np.concatenate(list(sets.values()))) & ~genes.duplicated()
    note(f"{listed.sum():,} of {len(genes):,} transcripts are in a pathway, and are kept.")

    tables = {
        "genotypes.tsv": pd.DataFrame(calls[distinct].T, strains, markers["marker"][distinct]),
        "expression.tsv": pd.DataFrame(np.asarray(cross["exp"])[listed].T, strains, genes[listed]),
    }
    for name, table in tables.items():
        write_tsv(table.reset_index(names="sample"), folder / name)
    write_tsv(markers[distinct], folder / "markers.tsv")
    lines = ("\t".join([*reversed(title.split(" ", 1)), *sets[title]]) + "\n" for title in sets)
    write_text("".join(lines), folder / "pathways.gmt")


def systematic_names(places: pd.DataFrame, features: Path) -> pd.Index:
    """For each row's name, the nearest ORF that goes by it. Other names stay as they are."""
    sgd = pd.read_csv(features, sep="\t", header=None, dtype=str, quoting=csv.QUOTE_NONE)
    sgd = sgd.rename(columns=_SGD_COLUMNS).dropna(subset=["orf", "start"])
    names = (sgd["symbol"].fillna("") + "|" + sgd["aliases"].fillna("")).str.split("|")
    known = sgd[["orf", "chrom", "start"]].assign(name=names).explode("name")
    known = known.assign(name=_plain(known["name"]), start=known["start"].astype(int))
    ours = pd.DataFrame(
        {
            "name": places.index.astype(str).str.replace(
                f"^({_ORF})([A-Z])$", r"\1-\2", regex=True
            ),
            "chrom": places.iloc[:, 0].to_numpy().astype(int).astype(str),
            "at": places.iloc[:, 1].to_numpy(),
        }
    )
    unnamed = ours[~ours["name"].str.fullmatch(f"{_ORF}(-[A-Z])?")]
    pairs = unnamed.assign(name=_plain(unnamed["name"])).reset_index()
    pairs = pairs.merge(known, on=["name", "chrom"])
    pairs["distance"] = (pairs["at"] - pairs["start"]).abs()
    nearest = pairs[pairs["distance"] <= _FARTHEST].sort_values("distance", kind="stable")
    orf = nearest.drop_duplicates("index").set_index("index")["orf"]
    note(f"{len(unnamed) - len(orf)} gene symbols match no ORF, and keep their names.")
    return pd.Index(orf.reindex(ours.index).fillna(ours["name"]))


def _plain(symbols: pd.Series) -> pd.Series:
    """Symbols as the cross spells them: ADE5 for ADE5,7 and CUP11 for CUP1-1."""
    return symbols.replace(_MISSPELT).str.upper().str.replace(r",.*|\W", "", regex=True)


def _read_r(path: Path) -> dict[str, Any]:
    """The one object of an R data file."""
    import rdata

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Unknown encoding")
        (content,) = rdata.read_rda(path).values()
    return dict(content)
