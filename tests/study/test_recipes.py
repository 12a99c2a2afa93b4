"""The recipes of docs/cohorts.md, on invented files in each cohort's layout.

In each, one brain measure is a person's first allele count, and is wrong on every other row.
"""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from studies import ROOT

from tests.sides import save_bed
from tests.whole import Whole

N = 80
RNG = np.random.default_rng(0)
COUNTS = RNG.binomial(2, 0.4, (6000, N)).astype(float)
AGE, NOISE = RNG.uniform(55, 90, N).round(1), RNG.normal(2.5, 0.2, N).round(3)
SEX, SITE, EVERYONE = np.arange(N) % 2, np.arange(N) % 3, np.arange(N)


@pytest.fixture(autouse=True)
def inside(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(path, *visits):
    """The first visit's columns, which later ones overwrite."""
    rows = pd.concat([pd.DataFrame(visits[0] | visit) for visit in visits])
    rows.sample(frac=1, random_state=0).to_csv(path, index=False)


def run(cohort, measure, samples, expected):
    page = (ROOT / "docs" / "cohorts.md").read_text()
    done = Whole(yaml.safe_load(re.search(f"## {cohort}\n.*?```yaml(.*?)```", page, re.S)[1]))
    assert list(done.people.samples) == sorted(np.array(samples)[expected])
    assert not done.warnings and not done.checked.warnings
    order = [samples.index(each) for each in done.people.samples]
    np.testing.assert_array_equal(done.values("imaging")[measure], COUNTS[0, order])
    np.testing.assert_array_equal(done.people.covariates[:, 0], AGE[order])
    return done


def test_adni():
    rid = 2 + 3 * EVERYONE
    ptid = [f"{site + 11:03}_S_{each:04}" for site, each in zip(SITE, rid, strict=True)]
    save_bed(Path("ADNI_genotypes.bed"), COUNTS, ptid)
    Path("ADNI_genotypes.fam").write_text("".join(f"{k} {ptid[k]} 0 0 0 -9\n" for k in EVERYONE))
    roster = {"Phase": "ADNI1", "ID": 1 + EVERYONE, "RID": rid, "SITEID": SITE, "PTID": ptid}
    save("ROSTER.csv", roster, {"Phase": "ADNI2", "ID": 1 + N + EVERYONE})
    scan = {"RID": rid, "VISCODE": "sc", "EXAMDATE": "2006-11-20", "IMAGEUID": 30000 + rid}
    scan |= {"OVERALLQC": np.where(EVERYONE < 3, "Fail", "Pass"), "ST102TA": NOISE, "ST102TS": 0.5}
    scan |= {"ST29SV": COUNTS[0], "ST88SV": np.where(EVERYONE == 9, -4, 1500 * NOISE)}
    scan |= dict.fromkeys(["ST22TA", "ST64TA", "ST81TA", "ST123TA"], NOISE / 3)  # of no region
    later = {"VISCODE": "m06", "EXAMDATE": "2007-05-02", "ST29SV": 7}
    save("UCSFFSX.csv", scan, later, later | {"EXAMDATE": "2006-10-01", "OVERALLQC": "Fail"})
    merged = {"RID": rid, "PTID": ptid, "VISCODE": "bl", "SITE": SITE + 11, "AGE": AGE}
    merged |= {"PTGENDER": np.where(SEX, "Male", "Female"), "ICV": (6e5 * NOISE).round()}
    merged |= {"ABETA": np.choose(COUNTS[1].astype(int), ["700", "1200", ">1700"])}
    save("ADNIMERGE.csv", merged, {"VISCODE": "m06", "AGE": 0, "ABETA": ""})
    done = run("ADNI", "ST29SV", ptid, EVERYONE >= 3)
    assert done.values("imaging").count().to_dict() == {"ST102TA": 77, "ST29SV": 77, "ST88SV": 76}
    tests = done.table("analyses/amyloid/associations.tsv").set_index("feature")
    assert tests["beta"]["rs1"] == pytest.approx(500)


def test_abcd():
    samples = [f"NDAR_INV{k:02}ZZZZZZ" for k in EVERYONE]
    save_bed(Path("ABCD_genotypes.bed"), COUNTS, samples)
    first = {"src_subject_id": samples, "eventname": "baseline_year_1_arm_1"}
    later = {"eventname": "2_year_follow_up_y_arm_1"}
    thickness = {"smri_thick_cdk_cuneuslh": COUNTS[0], "smri_thick_cdk_meanlh": NOISE}
    save("mri_y_smr_thk_dsk.csv", first | thickness, later | dict.fromkeys(thickness, 7))
    verdict = "imgincl_t1w_include"
    save("mri_y_qc_incl.csv", first | {verdict: 1 * (EVERYONE > 4)}, later | {verdict: 1})
    visit = {"site_id_l": [f"site{k:02}" for k in SITE], "rel_family_id": 760 + EVERYONE // 2}
    save("abcd_y_lt.csv", first | visit | {"interview_age": AGE}, later | {"interview_age": 0})
    sex = np.where(EVERYONE == 9, 777, 1 + SEX)
    save("abcd_p_demo.csv", first | {"demo_sex_v2": sex}, later | {"demo_sex_v2": ""})
    done = run("ABCD", "smri_thick_cdk_cuneuslh", samples, (EVERYONE > 4) & (EVERYONE != 9))
    assert done.values("imaging").shape[1] == 1 and len(set(done.people.family)) == 38


def test_uk_biobank():
    eid = [str(1_000_003 + 17 * k) for k in EVERYONE]
    genotyped = ["-1", *eid[1:]]
    save_bed(Path("ukb22418_c1_b0_v2.bed"), COUNTS[:3000], genotyped)
    save_bed(Path("ukb22418_c2_b0_v2.bed"), COUNTS[3000:], genotyped, chrom=2)
    table = {"eid": eid, "31-0.0": SEX, "54-2.0": 11025 + SITE, "21003-2.0": AGE}
    table |= {"22006-0.0": np.where(EVERYONE % 10 == 1, "", "1"), "25000-2.0": NOISE / 2}
    table |= {f"22009-0.{k}": RNG.normal(size=N) for k in range(1, 12)}
    table |= {"25010-2.0": np.where(EVERYONE < 70, 4e5 * NOISE, np.nan), "25019-2.0": COUNTS[0]}
    save("ukb.csv", table | {"25020-2.0": NOISE, "25019-3.0": 7})
    expected = (EVERYONE > 0) & (EVERYONE < 70) & (EVERYONE % 10 != 1)
    done = run("UK Biobank", "25019-2.0", eid, expected)
    assert done.people.covariates.shape[1] == 4 + 2 + 1 + 9
    assert done.values("imaging").shape[1] == 3
