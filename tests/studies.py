"""Running the workflow in tests, and a small study to run it on."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

ROOT = Path(__file__).resolve().parents[1]
ODD_NAMES = ["<script>window.ran=1</script>", "=1+1", "$x_{1$"]
SPARSE = "l1; $(exit 1) & 'b'"
SMALL = {
    "genetics": {"path": "x.tsv", "qc": False},
    "imaging": {"path": "y.tsv"},
    "covariates": {"path": "z.tsv", "columns": ["age"]},
    "folds": {"outer": 2, "inner": 2, "stratify": "sex", "family": "family"},
    "analyses": {
        SPARSE: {
            "method": "l1",
            "components": 2,
            "grid": {"bound": [0.3, 0.45]},
            "permutations": 19,
            "resamples": 10,
        },
        "found": {"method": "fdr", "splits": 2, "enrichment": {"path": "p.gmt", "side": "imaging"}},
    },
}


def snakemake_command(folder, config, *arguments):
    """Write `config` into `folder`, and give the command that runs it from there."""
    command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile"]
    command += ["--directory", folder]
    if config is not None:
        text = yaml.safe_dump({"output": "out", **config}, sort_keys=False)
        (folder / "study.yaml").write_text(text)
        command += ["--configfile", folder / "study.yaml"]
    return [str(word) for word in [*command, "--cores", "1", *arguments]]


def snakemake(folder, config, *arguments):
    """Run the workflow to its end, and give what it printed."""
    done = subprocess.run(
        snakemake_command(folder, config, *arguments), capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def genvox(*arguments, cwd, check=True):
    """Run the command."""
    command = [sys.executable, "-m", "genvox", *map(str, arguments)]
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert bool(done.returncode) != check, done.stdout + done.stderr
    return done


def write_small_study(folder, shuffle=False):
    """Two planted components: snp0-3 with the odd names, and snp4-7 with t3-5.

    `site` goes with the first on both sides, and is not adjusted for.
    """
    rng, n = np.random.default_rng(0), 150
    samples = pd.Index([f"s{k:03}" for k in range(n)], name="sample")
    latent = rng.standard_normal((n, 2))
    x, y = rng.standard_normal((n, 30)), rng.standard_normal((n, 20))
    x[:, :8] += latent.repeat(4, axis=1) * np.repeat([3, 1.2], 4)
    y[:, :6] += latent.repeat(3, axis=1) * np.repeat([3, 1.2], 3)
    y[rng.random(y.shape) < 0.02] = np.nan
    covariates = {
        "age": rng.uniform(50, 80, n),
        "sex": rng.choice(["F", "M"], n),
        "family": [f"f{k % 130}" for k in range(n)],
        "site": np.where(latent[:, 0] > 0, "east", "west"),
    }
    tables = {
        "x": pd.DataFrame(np.digitize(x, [-0.6, 0.6]), samples, [f"snp{k}" for k in range(30)]),
        "y": pd.DataFrame(y, samples, [*ODD_NAMES, *(f"t{k}" for k in range(3, 20))]),
        "z": pd.DataFrame(covariates, samples),
    }
    folder.mkdir(exist_ok=True)
    for name, table in tables.items():
        rows = rng.permutation(n) if shuffle else slice(None)
        table.iloc[rows].to_csv(folder / f"{name}.tsv", sep="\t")
    (folder / "p.gmt").write_text(
        "\t".join(["planted", "", *ODD_NAMES]) + "\nnoise\t\tt10\tt11\tt12\n"
    )


def read_tsv(path):
    return pd.read_csv(path, sep="\t")


def assert_same_tables(first, second):
    """Every table of two output folders agrees, but for rounding."""
    names = sorted(path.relative_to(first) for path in first.rglob("*.tsv"))
    assert names == sorted(path.relative_to(second) for path in second.rglob("*.tsv")) != []
    for name in names:
        a, b = read_tsv(first / name), read_tsv(second / name)
        pd.testing.assert_frame_equal(a, b, rtol=1e-5, atol=1e-6, obj=str(name))


def assert_described(out, part="."):
    """columns.json gives a meaning to every column of every result table."""
    described = json.loads((out / part / "columns.json").read_text())
    paths = [
        each.relative_to(out) for each in (out / part).rglob("*.tsv*") if each.suffix != ".yaml"
    ]
    tables = [each for each in paths if not {"work", "data", "figures"} & {*each.parts}]
    assert sorted(described) == sorted(map(str, tables))
    for name, columns in described.items():
        assert list(columns) == list(pd.read_csv(out / name, sep="\t", nrows=0)), name
        assert [key for key, own in columns.items() if not own["Description"]] == [], name
