"""The data, studies and calls that the release was recorded on, and that the tests repeat.

Changing any of them means recording again: see record_release.py.
"""

import hashlib
import inspect
import json
from functools import reduce
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd
import yaml
from studies import genvox as command

import genvox

COMMIT = "4157321"
COMMITS = (COMMIT, "7c3a7dc")
RECORDS = Path(__file__).parent / "records"

_UNTESTED = {"permutations": 0, "resamples": 0}
_PATHWAYS = {"path": "pathways.gmt"}
STUDY = {
    "output": "out",
    "genetics": {"path": "cohort.vcf", "genes": "genes.txt", "qc": {"kinship": None}},
    "imaging": {"path": "brain.tsv"},
    "covariates": {"path": "people.tsv", "columns": ["age"]},
    "folds": {"outer": 2, "inner": 2},
    "analyses": {
        "sparse": {
            "method": "l1",
            "components": 2,
            "grid": {"bound": [0.4, 0.5]},
            "tuning": "first_fold",
            "permutations": 9,
            "resamples": 5,
            "enrichment": _PATHWAYS,
        },
        "pursuit": {"method": "pursuit", "grid": {"sparsity": 0.5, "fusion": 0.5}, **_UNTESTED},
        "found": {"method": "fdr", "q": 0.2, "enrichment": _PATHWAYS},
        "net": {
            "method": "elastic_net",
            "traits": ["r0"],
            "grid": {"l1_ratio": 0.9},
            "n_lambdas": 5,
            "stability": {"subsamples": 4, "jobs": 1},
        },
        "single": {"method": "univariate", "traits": ["r0"]},
    },
}
SCAN_STUDIES = {
    "regions": {
        "simulate": {"folder": "out/data", "people": 60},
        "genetics": {
            "path": "out/data/cohort.bed",
            "genes": "out/data/genes.txt",
            "features": "gene_pcs",
        },
        "imaging": {
            "features": "rois",
            "path": "out/data/scans.tsv",
            "atlas": "out/data/atlas.nii.gz",
            "labels": "out/data/labels.tsv",
            "batches": 1,
        },
        "folds": {"outer": 2},
        "analyses": {"sparse": {"method": "l1", "grid": {"bound": 0.3}, **_UNTESTED}},
    },
    "voxels": {
        "imaging": {
            "features": "voxels",
            "path": "scans/{sample}_mean.nii",
            "atlas": "atlas.nii",
            "batches": 1,
        }
    },
    "connectome": {
        "imaging": {
            "features": "connectome",
            "path": "scans/{sample}_bold.nii",
            "mask": "atlas.nii",
            "connectome": {"ica_components": 3},
            "batches": 1,
        }
    },
}


def recorded(name, commit=COMMIT):
    folder = RECORDS if commit == COMMIT else RECORDS / commit
    return yaml.safe_load((folder / f"{name}.yaml").read_text())


def noise(name, *shape):
    """Standard normal values from SHA-256, which no library's version can change."""
    digests = (hashlib.sha256(f"{name} {k}".encode()).digest() for k in range(np.prod(shape)))
    shares = ((int.from_bytes(each[:4], "big") + 0.5) / 2**32 for each in digests)
    return np.reshape([NormalDist().inv_cdf(share) for share in shares], shape).round(4)


def cohort(name="first"):
    """Counts of 16 SNPs, 8 traits and age. SNPs 0, 1 act on traits 0, 1, and 8, 9 on 4, 5."""
    n = 90
    x = np.digitize(noise(f"{name} x", n, 16), [-0.4, 0.8]).astype(float)
    y, age = noise(f"{name} y", n, 8), 65 + 8 * noise(f"{name} age", n, 1)
    y[:, 0:2] += 2 * (x[:, [0]] + x[:, [1]])
    y[:, 4:6] += x[:, [8]] - x[:, [9]]
    x[3, 0] = y[5, 1] = np.nan
    return x, y - 0.05 * age, age


def write_cohort(folder, name="first", swapped=(), absent=()):
    """The files of STUDY. The `swapped` SNPs count their other allele."""
    x, y, age = cohort(name)
    n = len(x)
    samples = pd.Index([f"s{k:02}" for k in range(n)], name="sample")
    head = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT"]
    lines = ["##fileformat=VCFv4.2", "\t".join([*head, *samples])]
    for k in sorted(set(range(16)) - set(absent)):
        alleles, counts = ("GA", 2 - x[:, k]) if k in swapped else ("AG", x[:, k])
        calls = [{0: "0/0", 1: "0/1", 2: "1/1"}.get(count, "./.") for count in counts]
        site = ["1", str(1000 * k + 500), f"rs{k}", *alleles, ".", ".", ".", "GT"]
        lines.append("\t".join(site + calls))
    (folder / "cohort.vcf").write_text("\n".join(lines) + "\n")
    genes = [f"1 {2000 * k + 1} {2000 * k + 1999} G{k}\n" for k in range(8)]
    (folder / "genes.txt").write_text("".join(genes))
    (folder / "pathways.gmt").write_text("planted\t\tG0\tG4\nother\t\tG1\tG2\tG3\n")
    traits = pd.DataFrame(y, samples, [f"r{k}" for k in range(8)])
    traits.to_csv(folder / "brain.tsv", sep="\t", float_format="%.6f")
    people = pd.DataFrame({"age": age[:, 0], "site": np.resize(["east", "west"], n)}, samples)
    people.to_csv(folder / "people.tsv", sep="\t", float_format="%.6f")


def write_scans(folder):
    """The files of SCAN_STUDIES that the workflow does not simulate."""
    import nibabel as nib

    def save(values, name):
        nib.save(nib.Nifti1Image(values.astype(np.float32), np.eye(4)), folder / name)

    (folder / "scans").mkdir(exist_ok=True)
    save(np.resize([1, 2, 3, 4], (4, 4, 4)), "atlas.nii")
    for k in range(12):
        series = 10 + noise(f"scan {k}", 4, 4, 4, 20)
        save(series, f"scans/s{k}_bold.nii")
        save(series.mean(axis=3), f"scans/s{k}_mean.nii")


def run(folder, study, *flags):
    write_study(folder, study)
    command("run", "study.yaml", *flags, "--cores", 1, cwd=folder)
    return folder / "out"


def apply_released_model(folder):
    """Apply the release's model.json to the cohort of the study in `folder`."""
    command("apply", RECORDS / "model.json", "study.yaml", "--cores", 1, cwd=folder)
    return folder / "out" / "applied" / "sparse"


def write_second_cohort(folder):
    """Other people, with one of the model's SNPs coded the other way round and one absent."""
    write_cohort(folder, "second", swapped=[0], absent=[9])


def write_study(folder, study):
    text = yaml.safe_dump({"output": "out", **study}, sort_keys=False)
    (folder / "study.yaml").write_text(text)


def columns_of(path):
    with path.open(encoding="utf-8") as file:
        return file.readline().rstrip("\n").split("\t")


def arguments_of(function):
    """Each argument as `name` or `name=default`, and `*` before those that need their keyword."""
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return str(inspect.Signature(bare))


def results():
    """What each public function returns, and each estimator once fitted."""
    x, y, age = cohort()
    trait, path = y[:, 0], {"n_lambdas": 3, "min_ratio": 0.1, "tol": 1e-13}
    frame = pd.DataFrame(x, columns=[f"rs{k}" for k in range(16)])
    case = np.where(trait > np.median(trait), "case", "control")
    bounded = {"method": "l1", "grid": {"bound": 0.6}}
    groups = [list(range(k, k + 4)) for k in range(0, 16, 4)]
    return {
        "SparseCCA": genvox.SparseCCA(bound=0.45, n_components=2, tol=1e-11).fit(frame, y),
        "SparseClassifier": genvox.SparseClassifier(ratio=0.3, tol=1e-13).fit(frame, case),
        "SparseRegression": genvox.SparseRegression(tol=1e-13).fit(frame, trait, age),
        "fdr_scca": genvox.fdr_scca(x, y, 0.2, covariates=age, preliminary=bounded),
        "lasso_path": genvox.lasso_path(x, trait, **path),
        "regression_path": genvox.regression_path(
            x, trait, "sparse_group_lasso", covariates=age, groups=groups, l1_ratio=0.5, **path
        ),
        "stability_selection": genvox.stability_selection(x, trait, subsamples=10),
        "univariate_tests": genvox.univariate_tests(x[:, :4], trait, covariates=age),
    }


def random_stream():
    """A sample of the stream that splits and subsamples are drawn from, which NumPy may change."""
    rng = np.random.default_rng([0, 1])
    return [*rng.permutation(8).tolist(), int(rng.integers(1000)), round(rng.random(), 6)]


def numbers_of(result, field):
    value = getattr(result, field)
    return np.asarray(value.toarray() if hasattr(value, "toarray") else value, dtype=float)


def with_key(config, key, value):
    """A copy of `config` with a dotted key set. The step `0` stands for a list's first item."""
    config = json.loads(json.dumps(config))
    *steps, last = key.split(".")
    node = config
    for step in steps:
        node = node[0] if step == "0" else node.setdefault(step, {})
    node[last] = value
    return config


def value_at(config, key):
    return reduce(lambda node, step: node[0 if step == "0" else step], key.split("."), config)


def schema_keys(name):
    """Each dotted key of one of the workflow's schemas, with its rule. `*` is any name."""
    folder = Path(genvox.SNAKEFILE).parent / "schemas"
    schemas = {path.name: yaml.safe_load(path.read_text()) for path in folder.glob("*.yaml")}

    def walk(key, rule, file):
        while "$ref" in rule:
            other, _, pointer = rule["$ref"].partition("#")
            file = other or file
            target = reduce(dict.get, pointer.split("/")[1:], schemas[file])
            rule = target | {word: each for word, each in rule.items() if word != "$ref"}
        if key:
            yield key, rule
        inner = {"*": rule.get("additionalProperties"), "0": rule.get("items")}
        for step, each in (rule.get("properties", {}) | inner).items():
            if isinstance(each, dict):
                yield from walk(f"{key}.{step}".lstrip("."), each, file)

    return dict(walk("", schemas[f"{name}.schema.yaml"], f"{name}.schema.yaml"))
