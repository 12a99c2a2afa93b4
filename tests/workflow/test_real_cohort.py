"""FreeSurfer's own tables of a real cohort, untouched, through the command."""

import numpy as np
import pandas as pd
import pytest
import yaml
from sides import save_bed
from studies import assert_described, genvox, read_tsv

from benchmarks.calibration.scan import places, strangers

CAUSAL, VARIANTS = 1234, 3000


def save_genotypes(path, folder, people):
    """The tables stay as they are, so the variant is drawn to follow the hippocampi."""
    volumes = pd.read_csv(folder / "aseg_table.tsv", sep="\t", index_col=0).loc[people.index]
    size = volumes.filter(like="Hippocampus").sum(axis=1).groupby(people["SITE_ID"]).rank(pct=True)
    rng = np.random.default_rng(0)
    counts = strangers(rng, len(people), rng.uniform(0.1, 0.9, VARIANTS)).T
    counts[CAUSAL] = rng.binomial(2, 0.35 + 0.3 * size)
    where = places(VARIANTS)
    save_bed(path, counts, people.index, chrom=where["chromosomes"], pos=where["positions"])


@pytest.mark.slow
def test_abide_is_harmonised_scanned_and_exported_from_one_short_config(shared, tmp_path):
    folder = shared / "abide-freesurfer"
    save_genotypes(tmp_path / "g.bed", folder, pd.read_csv(folder / "people.csv", index_col=0))
    config = {
        "genetics": {"path": "g.bed"},
        "imaging": {
            "path": sorted(map(str, folder.glob("*.tsv"))),
            "harmonise": {"site": "SITE_ID"},
        },
        "covariates": {"path": str(folder / "people.csv")},
        "analyses": {"loci": {"method": "scan"}},
        "export": {"traits": "*Hippocampus"},
    }
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(config))
    print(genvox("run", "study.yaml", cwd=tmp_path).stdout)

    out = tmp_path / "results" / "study"
    assert read_tsv(out / "cohort" / "harmonised.tsv").shape[1] > 180
    top = read_tsv(out / "analyses" / "loci" / "loci.tsv").iloc[0]
    assert top["lead"] == f"rs{CAUSAL}" and top["selected"]
    traits = read_tsv(out / "analyses" / "loci" / "traits.tsv")
    assert "Hippocampus" in traits.loc[traits["p"].idxmin(), "feature"]
    exported = read_tsv(out / "export" / "Left-Hippocampus.tsv.gz")
    assert exported.loc[exported["p_value"].idxmin(), "rsid"] == f"rs{CAUSAL}"
    assert_described(out)
