"""Kinship by way of a screen, and from a ready table."""

import numpy as np
import pandas as pd
import pytest

from genvox.core.errors import InputError
from genvox.genetics import kinship
from tests.sides import call_plink, only, random_counts, run_genetics, save_bed

PEOPLE, PAIRS = 320, 60


@pytest.fixture(scope="module")
def bed(tmp_path_factory):
    """Two populations and rare variants. Pairs have kinships around the threshold, and more."""
    rng, p = np.random.default_rng(0), 50_000
    frequency = rng.beta(0.5, 1, (p, 1)).clip(0.005, 0.9)
    other = rng.beta(20 * frequency, 20 * (1 - frequency))
    chance = np.where(np.arange(PEOPLE) < 260, frequency, other).astype(np.float32)
    alleles = rng.random((2, p, PEOPLE), np.float32) < chance
    for k, share in enumerate([*np.linspace(0.16, 0.2, PAIRS - 2), 0.5, 1]):
        shared = np.repeat(rng.permutation(500) < 500 * share, p // 500)
        alleles[0, shared, 2 * k] = alleles[0, shared, 2 * k + 1]
    counts = alleles.sum(axis=0, dtype=np.int8)
    counts[rng.random(p) < 0.95, 2 * PAIRS - 6] = -1
    counts[:, -1] = -1
    return save_bed(tmp_path_factory.mktemp("kin") / "a.bed", counts)


def pairs_of(side):
    return side.table("related").set_index(["sample_a", "sample_b"])["kinship"]


def test_the_screen_finds_every_pair_that_plink_does(tmp_path, plink2, bed, monkeypatch):
    screens, make = [], kinship._screen
    monkeypatch.setattr(kinship, "_SCREENED_PEOPLE", 100)
    monkeypatch.setattr(kinship, "_screen", lambda *a: screens.append(make(*a)) or screens[-1])
    ours = pairs_of(run_genetics(tmp_path, bed, threads=2, qc=only(kinship=0.2)))
    assert len(screens[0].variants) <= 2**14
    flags = ["--make-king-table", "--king-table-filter", 0.0442]
    out = call_plink(plink2, tmp_path / "p", "--bfile", bed.with_suffix(""), *flags)
    theirs = pd.read_csv(out.with_suffix(".kin0"), sep="\t", index_col=["IID2", "IID1"])["KINSHIP"]
    assert ours.between(0.0442, 0.047).sum() > 5
    pd.testing.assert_series_equal(ours, theirs.dropna().sort_index(), atol=1e-6, check_names=False)


def test_a_threshold_within_the_screens_noise_has_all_pairs_compared(tmp_path, bed, monkeypatch):
    exact = pairs_of(run_genetics(tmp_path, bed, qc=only(kinship=0.012)))
    monkeypatch.setattr(kinship, "_SCREENED_PEOPLE", 100)
    monkeypatch.setattr(kinship._Pairs, "of_listed", None)
    assert pairs_of(run_genetics(tmp_path, bed, qc=only(kinship=0.012))).equals(exact)


@pytest.fixture
def listed(tmp_path):
    def run(text, kinship=0.0884):
        (table := tmp_path / "pairs").write_text(text)
        bed = save_bed(tmp_path / "a.bed", random_counts(20, 30))
        return run_genetics(tmp_path, bed, qc=only(kinship=kinship, relatives=table))

    return run


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("ID1 ID2 HetHet IBS0 Kinship", "{} {} 0.07 0.01 {}"),
        ("#FID1\tIID1\tFID2\tIID2\tNSNP\tKINSHIP", "{0}\t{0}\t{1}\t{1}\t900\t{2}"),
        ("FID ID1 ID2 N_SNP Phi Kinship", "f {} {} 900 0.25 {}"),
        ("sample_a,sample_b,kinship", "{},{},{}"),
    ],
)
def test_a_table_of_relatives_takes_the_place_of_measuring(listed, header, row):
    pairs = [("s002", "s001", 0.25), ("s001", "s002", 0.24), ("s001", "s003", 0.13)]
    pairs += [("s005", "s006", 0.05), ("s007", "s008", 0.01), ("-1", "s009", 0.25)]
    side = listed("\n".join([header, *(row.format(*each) for each in pairs)]) + "\n")
    expected = {("s001", "s002"): 0.25, ("s001", "s003"): 0.13, ("s005", "s006"): 0.05}
    assert pairs_of(side).to_dict() == expected
    assert side.status("samples").loc[lambda s: s != "kept"].to_dict() == {"s001": "kinship"}


def test_without_a_threshold_listed_relatives_stay_and_are_known(listed):
    side = listed("ID1 ID2 Kinship\ns001 s002 0.25\n", kinship=None)
    assert len(side.kept("samples")) == 30 and len(pairs_of(side)) == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("IID1 IID2 PI_HAT\ns001 s002 0.5\n", "no column KINSHIP"),
        ("ID1 ID2 Kinship\ns001 s002 0.2\ns003 s004 1.0\n", "line 3.*0.5 for duplicates"),
        ("ID1 ID2 Kinship\ns001 s002 high\n", "line 2.*'high'"),
        ("ID1,ID2,Kinship\ns001,,0.2\n", "line 2: 'ID2' is empty"),
        ("ID1 ID2 Kinship\n1000011 1000022 0.2\n", "No sample ID is in both"),
    ],
)
def test_a_faulty_table_of_relatives_is_refused(listed, text, cause):
    with pytest.raises(InputError, match=cause):
        listed(text)
