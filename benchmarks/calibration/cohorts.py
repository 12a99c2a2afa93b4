"""Real 1000 Genomes genotypes, as the calibration studies use them."""

import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
import yaml

from genvox.core.kinds import Array, Indices, Settings
from genvox.io.layout import Layout
from genvox.io.tables.table import read_table
from genvox.stats.adjust import design_of


def gene_components(data: Path) -> Array:
    """People by z-scored gene-wise PCs of the 503 Europeans."""
    genetics = {
        "path": str(data.resolve() / "1kg-eur-regions" / "eur_regions.bed"),
        "genes": str(data.resolve() / "gene-lists" / "glist-hg19"),
        "features": "gene_pcs",
        "qc": {"kinship": None},
    }
    return design_of(_features(genetics)[1].T).columns(slice(None))


def five_continents(data: Path) -> tuple[Array, Indices]:
    """SNPs by people around APOE, and each person's continent."""
    folder = data.resolve() / "1kg-apoe"
    samples, counts = _features({"path": str(folder / "apoe_1mb.bed"), "qc": False})
    continent = read_table(folder / "samples.tsv").loc[samples, "superpopulation"]
    return counts, pd.factorize(continent)[0]


def _features(genetics: Settings) -> tuple[Array, Array]:
    """Sample IDs and features by people, from the workflow's genetics stage."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "study.yaml").write_text(
            yaml.safe_dump({"output": "out", "genetics": genetics})
        )
        command = [sys.executable, "-m", "genvox", "run", "study.yaml", "genetics"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        store = Layout(Path(folder, "out")).genetics.store
        return store.samples(), store.matrix().read()
