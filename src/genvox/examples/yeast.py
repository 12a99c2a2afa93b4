"""The yeast cross of Brem and Kruglyak, and the KEGG pathways."""

import csv
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from genvox.core.notes import note
from genvox.io.atomic import write_text
from genvox.io.tables.table import write_tsv

ORIGINALS = ("yeast.rda", "kegg.sets.sc.rda", "SGD_features.tab")

_SGD_COLUMNS = {3: "orf", 4: "symbol", 5: "aliases", 8: "chrom", 9: "start"}
_ORF = r"Y[A-P][LR]\d{3}[CW]"
_MISSPELT = {"1Oct": "OCT1", "IMP2b": "IMP2"}
_FARTHEST = 10_000
"""How far the start of a gene may have moved between the two annotations, in base pairs."""


def convert(originals: list[Path], folder: Path) -> None:
    """Write every marker and transcript of the cross, and the pathways."""
    data, pathways, features = originals
    cross = read_r(data)
    calls, places = np.asarray(cross["marker"], dtype=int) - 1, np.asarray(cross["marker.pos"])
    strains = [f"seg{k + 1:03}" for k in range(calls.shape[1])]
    markers = pd.DataFrame(places, columns=["chrom", "pos"]).astype({"chrom": int})
    markers.insert(0, "marker", [f"m{k + 1:04}" for k in markers.index])
    names, spans = systematic_names(cross["exp.pos"], features), np.asarray(cross["exp.pos"], int)
    genes = {"chrom": spans[:, 0], "start": spans[:, 1:].min(1), "end": spans[:, 1:].max(1)}

    tables = {
        "genotypes.tsv.gz": pd.DataFrame(calls.T, strains, markers["marker"]),
        "expression.tsv.gz": pd.DataFrame(np.asarray(cross["exp"]).T, strains, names),
    }
    for name, table in tables.items():
        write_tsv(table.reset_index(names="sample"), folder / name)
    write_tsv(markers, folder / "markers.tsv")
    write_tsv(pd.DataFrame({"gene": names, **genes}), folder / "genes.tsv")
    sets = read_r(pathways)
    lines = ("\t".join([*title.split(" ", 1), *sets[title]]) + "\n" for title in sets)
    write_text("".join(lines), folder / "kegg_pathways.gmt")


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
