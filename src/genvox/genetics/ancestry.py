"""The job that turns the ancestry markers into principal components."""

import pandas as pd

from genvox.genetics.spec import GeneticsSpec
from genvox.io.atomic import write_json
from genvox.io.layout import Layout
from genvox.io.tables.table import write_tsv
from genvox.population.pca import plain_components

MOST_COMPONENTS = 20


def build_ancestry(layout: Layout) -> None:
    part = layout.genetics
    store = layout.markers
    markers = store.matrix()
    vectors, shares = plain_components(markers, MOST_COMPONENTS, part.spec(GeneticsSpec).seed)
    table = pd.DataFrame(vectors.round(7), columns=[f"PC{k + 1}" for k in range(len(shares))])
    table.insert(0, "sample", store.samples())
    write_tsv(table if len(shares) else table.iloc[:0], layout.ancestry)
    summary = {"markers": markers.n_features, "shares": shares.tolist()}
    write_json(summary, part.work / "ancestry.json")
