"""The yeast cross of Brem and Kruglyak and the KEGG pathways, from their public sources."""

from pathlib import Path

import numpy as np
import pandas as pd

from genvox.core.notes import note
from genvox.examples import originals
from genvox.examples.yeast import ORIGINALS, read_r, systematic_names
from genvox.io.atomic import write_text
from genvox.io.tables.table import write_tsv

SOURCES = ORIGINALS
FILES = ("genotypes.tsv", "markers.tsv", "expression.tsv", "pathways.gmt")


def fetch(target: Path, copies: str | None) -> None:
    """Get the source that `target` is named after, from the folder `copies` if one is given."""
    originals.fetch(target, copies, "`yeast.sources`")


def convert(sources: Path, folder: Path) -> None:
    """Write `FILES`: the markers that differ from the one before, and the genes in a pathway."""
    cross, sets = (read_r(sources / name) for name in ("yeast.rda", "kegg.sets.sc.rda"))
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
