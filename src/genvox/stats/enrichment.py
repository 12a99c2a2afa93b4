"""Whether the selected genes fall into a pathway more often than tested genes do."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd
from scipy.stats import hypergeom

from genvox.stats.multiple import benjamini_hochberg


def enrich(
    selected: Collection[str], background: Collection[str], pathways: Mapping[str, Collection[str]]
) -> pd.DataFrame:
    """One-sided hypergeometric tests of each pathway with a gene in the background, best first."""
    universe = set(background)
    chosen = universe.intersection(selected)
    tested = {name: universe.intersection(genes) for name, genes in pathways.items()}
    tested = {name: genes for name, genes in tested.items() if genes}
    hits = [sorted(genes & chosen) for genes in tested.values()]
    sizes, counts = np.array([*map(len, tested.values())]), np.array([*map(len, hits)])
    p = hypergeom.sf(counts - 1, len(universe), sizes, len(chosen))
    table = {
        "pathway": list(tested),
        "tested": sizes,
        "selected": counts,
        "expected": sizes * len(chosen) / max(1, len(universe)),
        "p": p,
        "q": benjamini_hochberg(p),
        "genes": [",".join(genes) for genes in hits],
    }
    return pd.DataFrame(table).sort_values(["p", "pathway"], ignore_index=True)
