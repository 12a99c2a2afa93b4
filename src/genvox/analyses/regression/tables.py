"""The result tables of a regression, from its jobs' arrays."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
from scipy import special

from genvox.analyses.common.tables import largest_first, write
from genvox.analyses.regression import frequencies
from genvox.analyses.regression.jobs import P_BINS, Regression
from genvox.analyses.regression.replication import export_fits
from genvox.analyses.regression.spec import FIT_TABLES, STABILITY_TABLES, TEST_TABLES
from genvox.analyses.regression.stability import Votes
from genvox.cohort.cohort import WHOLE
from genvox.core.kinds import Array
from genvox.core.notes import Notes
from genvox.io.job_notes import save_notes
from genvox.stats.multiple import benjamini_hochberg


def write_fit_tables(analysis: Regression) -> None:
    """The final models, how they were tuned, and how the procedure did in the outer folds."""
    part, spec = analysis.part, analysis.spec
    arrays = analysis.gather("tuned", range(len(analysis.people.inner)))
    tables = {name: _table(arrays, name) for name in FIT_TABLES}

    folds = tables["folds"].sort_values(["trait", "fold"], ignore_index=True)
    final = folds[folds["fold"] == WHOLE].set_index("trait")["ratio"]
    tables["folds"] = folds[folds["fold"] != WHOLE]
    tables["path"]["chosen"] = tables["path"]["ratio"] == tables["path"]["trait"].map(final)
    if "l1_ratio" in folds:
        shares = folds[folds["fold"] == WHOLE].set_index("trait")["l1_ratio"]
        tables["path"].insert(1, "l1_ratio", tables["path"]["trait"].map(shares))
    weights = largest_first(tables["weights"], "weight", "trait")
    export_fits(analysis, weights)
    weights.insert(1, "side", "genetics")
    weights.insert(3, "component", 1)
    tables["weights"] = weights
    if tables["screening"].empty:
        rule, path = spec.screening, tables["path"]
        tables["screening"] = path.assign(rule=rule)[["trait", "rule", "ratio", "rejected"]]
    _write(analysis, tables.items())
    notes = (
        list(dict.fromkeys(arrays[f"{kind}.text"].tolist())) for kind in ("remarks", "warnings")
    )
    save_notes(Notes(*notes), part.notes)


def write_stability_tables(analysis: Regression) -> None:
    """Selection frequencies of features, genes and clumps, and the error bound."""
    own, data = analysis.spec.stability, analysis.data
    assert own is not None
    votes = read_votes(analysis)
    ranked = frequencies.feature_frequencies(votes, own)
    tables = (
        ranked,
        frequencies.gene_frequencies(votes, data.features(), own),
        frequencies.clump_frequencies(votes, ranked, data, own),
        frequencies.bounds(votes, ranked, analysis.n_traits, data.matrix.n_features, own),
    )
    _write(analysis, zip(STABILITY_TABLES, tables, strict=True))


def read_votes(analysis: Regression) -> Votes:
    return Votes(**analysis.gather("votes"))


def write_test_tables(analysis: Regression) -> None:
    """The univariate tests, smallest p first, and each trait's genomic inflation."""
    arrays = analysis.gather("tests")
    counts = arrays["histogram"].sum(axis=1)
    threshold = analysis.spec.significance or 0.05 / max(counts.sum(), 1)
    tests = _table(arrays, "tests").sort_values(["p", "trait", "index"], ignore_index=True)
    q = benjamini_hochberg(tests["p"].to_numpy()) * counts.sum() / max(len(tests), 1)
    tests = tests.assign(q=np.minimum(q, 1), significant=tests["p"] <= threshold)

    edges = np.linspace(0, 1, P_BINS + 1)
    medians = [_median(edges, histogram) for histogram in arrays["histogram"]]
    inflation = {
        "trait": np.arange(analysis.n_traits),
        "tests": counts,
        "untestable": analysis.data.matrix.n_features - counts,
        "threshold": threshold,
        "significant": np.bincount(tests["trait"][tests["significant"]], minlength=len(counts)),
        "lambda_gc": special.chdtri(1, medians) / special.chdtri(1, 0.5),
    }
    _write(analysis, zip(TEST_TABLES, (tests, pd.DataFrame(inflation)), strict=True))


def _median(edges: Array, histogram: Array) -> float:
    total = histogram.sum()
    return float(np.interp(total / 2, np.r_[0, np.cumsum(histogram)], edges)) if total else np.nan


def _table(arrays: Mapping[str, Array], name: str) -> pd.DataFrame:
    prefix = f"{name}."
    own = {key.removeprefix(prefix): each for key, each in arrays.items() if key.startswith(prefix)}
    return pd.DataFrame(own)


def _write(analysis: Regression, tables: Iterable[tuple[str, pd.DataFrame]]) -> None:
    """Write tables with names for their numbers: of the `trait`, and of the feature at `index`."""
    for name, numbered in tables:
        table = numbered.reset_index(drop=True)
        table["trait"] = analysis.trait_names[table["trait"].to_numpy(dtype=int)]
        if "index" in table:
            described = analysis.describe(table["index"].to_numpy(dtype=int))
            table = table.rename(columns={"index": "feature"}).assign(**described)
        write(analysis, name, table)
