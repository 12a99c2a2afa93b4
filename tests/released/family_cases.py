"""A cohort of siblings and two ancestries, and the studies that release 7c3a7dc was recorded on.

Changing any of them means recording again: see record_release.py.
"""

import hashlib

import numpy as np
import pandas as pd
import released_cases as cases
from scipy.special import ndtri
from studies import genvox as command
from studies import read_tsv

import genvox

COMMIT = "7c3a7dc"
RECORDS = cases.RECORDS / COMMIT
N, SIBLINGS, P, Q = 200, 30, 6000, 6
CAUSAL = [10, 3210]
PLACES = {"chromosomes": 1 + np.arange(P) // 600, "positions": 1 + np.arange(P) % 600 * 20_000}

_FILES = {
    "imaging": {"path": "brain.tsv"},
    "covariates": {"path": "people.tsv", "columns": ["age"]},
    "folds": {"outer": 2, "inner": 2},
    "export": {"traits": ["r0"]},
}
_QC = {"ld_r2": 0.9, "maf": 0.05}
_ANALYSES = {
    "loci": {"method": "scan"},
    "single": {"method": "univariate", "traits": ["r0"]},
    "found": {"method": "fdr", "q": 0.2},
}
STUDIES = {
    "defaults": {
        **_FILES,
        "genetics": {"path": "cohort.bed", "qc": {"kinship": 0.0884, **_QC}},
        "covariates": _FILES["covariates"] | {"ancestry_pcs": 0},
        "imaging": _FILES["imaging"] | {"transform": "rank_normal"},
        "analyses": _ANALYSES | {"net": {"method": "lasso", "traits": ["r0"], "n_lambdas": 5}},
    },
    "relatives": {
        **_FILES,
        "genetics": {"path": "cohort.bed", "qc": {"kinship": None, **_QC}},
        "covariates": _FILES["covariates"] | {"ancestry_pcs": 2},
        "analyses": _ANALYSES,
    },
}
"""The first spells out the defaults of the release. The second keeps the siblings."""
TABLES = {
    "cohort/samples.tsv": ["family", "fold"],
    "genetics/ancestry.tsv": ["PC1", "PC2"],
    "analyses/loci/loci.tsv": ["locus", "p", "q", "lead_p"],
    "analyses/loci/traits.tsv": ["beta", "se", "p"],
    "analyses/single/associations.tsv": ["beta", "se", "p"],
    "analyses/found/discoveries.tsv": ["p", "q"],
    "analyses/found/splits.tsv": ["test_r", "p"],
    "export/r0.tsv.gz": ["beta", "standard_error", "p_value"],
}
MODELS = {"found": 2, "loci": 3, "net": 3}
"""The analyses of the first study whose models are kept, and their format versions."""


def uniform(name, *shape):
    """Values from SHAKE-256, which no library's version can change."""
    digest = hashlib.shake_256(name.encode()).digest(4 * int(np.prod(shape)))
    return (np.frombuffer(digest, "<u4").reshape(shape) + 0.5) / 2**32


def cohort(name="first"):
    """Counts, traits and age. The first people come in pairs that share half of their alleles."""
    ancestry = np.arange(N) // 2 % 2
    frequency = 0.25 + 0.35 * uniform("common", P) + 0.15 * uniform("drift", 2, P)
    alleles = uniform(f"{name} x", N, 2, P) < frequency[ancestry, None]
    shared = uniform(f"{name} shared", SIBLINGS, 2, P // 50).repeat(50, axis=2) < 0.5
    first, second = alleles[: 2 * SIBLINGS : 2], alleles[1 : 2 * SIBLINGS : 2]
    second[shared] = first[shared]
    x, age = alleles.sum(axis=1).astype(float), 50 + 30 * uniform(f"{name} age", N, 1)
    y = ndtri(uniform(f"{name} y", N, Q)) + 0.5 * ancestry[:, None] - 0.05 * age
    y[:, :2] += 1.8 * x[:, [CAUSAL[0]]]
    y[:, 3] += 1.2 * x[:, CAUSAL[1]]
    y[5, 1] = np.nan
    return x, y.round(5), age.round(2)


def write_cohort(folder, name="first"):
    x, y, age = cohort(name)
    samples = pd.Index([f"s{k:03}" for k in range(N)], name="sample")
    codes = np.array([3, 2, 0], np.uint8)[x.T.astype(int)].reshape(P, -1, 4)
    calls = (codes << np.arange(0, 8, 2, dtype=np.uint8)).sum(axis=2, dtype=np.uint8)
    (folder / "cohort.bed").write_bytes(b"\x6c\x1b\x01" + calls.tobytes())
    places = enumerate(zip(*PLACES.values(), strict=True))
    (folder / "cohort.bim").write_text("".join(f"{c} rs{k} 0 {b} A G\n" for k, (c, b) in places))
    (folder / "cohort.fam").write_text("".join(f"0 {each} 0 0 0 -9\n" for each in samples))
    pd.DataFrame(y, samples).add_prefix("r").to_csv(folder / "brain.tsv", sep="\t")
    pd.DataFrame({"age": age[:, 0]}, samples).to_csv(folder / "people.tsv", sep="\t")


def numbers_of(out):
    """The length of each table, and its first numbers."""
    tables = {name: read_tsv(out / name)[columns] for name, columns in TABLES.items()}
    return {
        name: {"rows": len(table), **table.head(12).to_dict("list")}
        for name, table in tables.items()
    }


def apply_released_model(folder, name):
    """What one of the release's models gives in the study in `folder`."""
    command("apply", RECORDS / f"{name}.json", "study.yaml", "--cores", 1, cwd=folder)
    results = folder / "out" / "applied" / name
    tests, scores = (read_tsv(results / f"{each}.tsv") for each in ("replication", "scores"))
    return {
        "replication": tests.select_dtypes("number").to_dict("list"),
        "scores": scores.head(6).select_dtypes("number").to_dict("list"),
    }


def scanned(**options):
    x, y, age = cohort()
    return genvox.scan(x, y, covariates=age, **PLACES, **options)
