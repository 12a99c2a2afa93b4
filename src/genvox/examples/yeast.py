"""The yeast cross of Brem and Kruglyak, and the KEGG pathways."""

import csv
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from genvox.core.notes import note

ORIGINALS = ("yeast.rda", "kegg.sets.sc.rda", "SGD_features.tab")

_SGD_COLUMNS = {3: "orf", 4: "symbol", 5: "aliases", 8: "chrom", 9: "start"}
_ORF = r"Y[A-P][LR]\d{3}[CW]"
_MISSPELT = {"1Oct": "OCT1", "IMP2b": "IMP2"}
_FARTHEST = 10_000
"""How far the start of a gene may have moved between the two annotations, in base pairs."""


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


def read_r(path: Path) -> dict[str, Any]:
    """The one object of an R data file."""
    import rdata

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Unknown encoding")
        (content,) = rdata.read_rda(path).values()
    return dict(content)
