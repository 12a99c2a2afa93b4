"""A model in a cohort that spells, codes or lacks its variants, against scores computed here."""

import json

import numpy as np
import pandas as pd
import pytest
from sides import call_plink, save_bed, save_sexes, save_vcf
from small_cohorts import IMAGING, MALES, N, draw, saved, study

from genvox import InputError
from genvox.core.notes import collect
from genvox.genetics.alleles import UNUSABLE, USABLE
from genvox.io.genotypes.source import VARIANT_COLUMNS
from genvox.io.saved_model import SavedModel
from genvox.study import replication

OTHER_STRAND = str.maketrans("ACGT", "TGCA")


@pytest.fixture(autouse=True)
def few_permutations(monkeypatch):
    monkeypatch.setattr(replication, "_PERMUTATIONS", 9)


def older_model(*rows):
    """As format 1 has it. A row is 'ID CHROM POS COUNTED OTHER MEAN'."""
    terms = pd.DataFrame([row.split() for row in rows], columns=[*VARIANT_COLUMNS, "mean"])
    terms = terms.astype({"pos": int, "mean": float}).assign(component=1, coefficient=1.0)
    return SavedModel("m", terms, IMAGING)


def apply(model, other):
    with collect() as notes:
        replication.apply_model(model, other.study)
    match = other.table("applied/m/variants.tsv").set_index("variant")["match"]
    return other.table("applied/m/scores.tsv")["genetics_score"], match, " ".join(notes.warnings)


def assert_scores(scores, expected):
    np.testing.assert_allclose(scores, expected - expected.mean(), atol=1e-6)


def test_a_palindrome_on_the_other_strand_keeps_its_sign(tmp_path):
    x = draw([0.15])
    bed = save_bed(tmp_path / "g.bed", x, counted_allele="T", other_allele="A")
    scores, match, warnings = apply(older_model("rs0 1 100 A T 0.3"), study(bed))
    assert_scores(scores, x[0])
    assert match["rs0"] == "flipped" and "strand" in warnings


def test_strand_markers_vouch_for_a_lone_palindrome_of_middling_frequency(tmp_path):
    x = draw([0.5] + [0.3] * 20)
    first = study(save_bed(tmp_path / "a.bed", x, other_allele=["T"] + ["G"] * 20))
    model = saved(first, pd.Series({"rs0": 1.0}))
    x = draw([0.5] + [0.3] * 20, seed=1)
    same = save_bed(tmp_path / "b.bed", x, other_allele=["T"] + ["G"] * 20)
    scores, match, warnings = apply(model, study(same))
    assert_scores(scores, x[0])
    assert match.to_dict() == {"rs0": "same"} and not warnings
    flipped = save_bed(tmp_path / "c.bed", x, counted_allele="T", other_allele=["A"] + ["C"] * 20)
    with pytest.raises(InputError, match="strand"):
        apply(model, study(flipped))


def test_a_deletion_does_not_stand_in_for_an_insertion(tmp_path):
    x = draw([0.3, 0.2])
    vcf = save_vcf(tmp_path / "g.vcf", x, ["1 5 rs1 G A", "6 9 rs601 CA C"])
    scores, match, _ = apply(older_model("rs1 1 5 A G 0.6", "rs600 6 9 CA C 0.4"), study(vcf))
    assert_scores(scores, x[0])
    assert match["rs600"] == "other_alleles"


@pytest.mark.parametrize(("called", "match"), [(0, "uncalled"), (N * 2 // 3, "same")])
def test_variants_without_calls_do_not_count_as_covered(tmp_path, called, match):
    x = draw([0.3] * 5)
    x[1:, called:] = np.nan
    model = older_model(*(f"rs{k} 1 {100 * k + 100} A G 0.6" for k in range(5)))
    _, found, warnings = apply(model, study(save_bed(tmp_path / "g.bed", x)))
    assert found.tolist() == ["same"] + [match] * 4
    assert f"{(1 + 4 * called / N) / 5:.0%} of the model can" in warnings


@pytest.mark.parametrize("kind", ["vcf", "pgen"])
def test_one_allele_of_a_multiallelic_record_is_scored(tmp_path, kind, request):
    x = draw([0.3, 0.3])
    path = save_vcf(tmp_path / "g.vcf", x, ["1 5 rs1 G A", "1 9 rs2 AT A,GT"])
    *lines, last = path.read_text().splitlines()
    site, calls = last.split("\tGT\t.", 1)[0], last.split("\t")[9:]
    calls = [call.replace("1", "2") for call in calls]
    calls[calls.index("0/0")] = "0/1"
    path.write_text("\n".join([*lines, "\t".join(site.split("\t")[:9] + calls), ""]))
    if kind == "pgen":
        call_plink(request.getfixturevalue("plink2"), tmp_path / "g", "--vcf", path, "--make-pgen")
    scores, match, _ = apply(older_model("rs2 1 9 G A 0.6"), study(path.with_suffix(f".{kind}")))
    assert_scores(scores, x[1])
    assert match["rs2"] == "same"


def test_a_males_count_is_turned_round_as_one_minus_x(tmp_path):
    x, site = draw([0.3], on_x=True), {"chrom": "X", "pos": 20_000_000}
    bed = save_bed(tmp_path / "g.bed", 2 - x, counted_allele="G", other_allele="A", **site)
    other = study(save_sexes(bed, MALES), sex_chromosomes="males_0_1")
    scores, _, warnings = apply(older_model("rs0 X 20000000 A G 0.45"), other)
    assert_scores(scores, x[0] / (1 + MALES))
    assert "does not record its coding" in warnings


def test_a_model_brings_its_coding_of_males_and_needs_their_sex(tmp_path):
    x, sites = draw([0.3, 0.4], on_x=[False, True]), {"chrom": ["1", "X"], "pos": 20_000_000}
    bed = save_sexes(save_bed(tmp_path / "a.bed", x, **sites), MALES)
    model = saved(first := study(bed, sex_chromosomes="males_0_1"), pd.Series({"rs1": 1.0}))
    content = json.loads((first.layout.analysis("m").results / "model.json").read_text())
    assert (content["format_version"], content["sex_chromosomes"]) == (4, "males_0_1")
    other = save_bed(tmp_path / "b.bed", x, **sites)
    with pytest.raises(InputError, match=r"males_0_1.*genetics.sex"):
        apply(model, study(other))
    scores, _, warnings = apply(model, study(save_sexes(other, MALES)))
    assert_scores(scores, x[1] / (1 + MALES))
    assert not warnings


P = 48
PAIRS = ["A G", "C T", "G T", "C A", "A T", "G C", "CA C", "T TG"]
SITES = pd.DataFrame(
    {
        "variant": [f"rs{k}" for k in range(P)],
        "chrom": np.repeat(["1", "2", "X"], P // 3),
        "pos": 10_000_000 + 1000 * np.arange(P),
        "counted_allele": [PAIRS[k % 8].split()[0] for k in range(P)],
        "other_allele": [PAIRS[k % 8].split()[1] for k in range(P)],
    }
)
FREQUENCIES = np.random.default_rng(1).uniform(0.08, 0.92, P)
WEIGHTS = pd.Series(np.random.default_rng(2).standard_normal(P), SITES["variant"].tolist())
ON_X = (SITES["chrom"] == "X").to_numpy()


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    """By the coding of X, from other people than those who are scored."""
    models = {}
    for coding in "males_0_1", "males_0_2":
        bed = save_bed(tmp_path_factory.mktemp(coding) / "a.bed", draw(FREQUENCIES, ON_X), **SITES)
        models[coding] = saved(study(save_sexes(bed, MALES), sex_chromosomes=coding), WEIGHTS)
    return models


def disguised(folder, x, rng):
    """The same people after swaps, strand flips, new IDs, duplicates and another coding of X."""
    records, flip_rate, naming = [], rng.choice([0, 0.5, 1]), rng.integers(5)
    shuffled = rng.permutation(SITES["variant"])
    for k, (name, chrom, pos, counted, other) in enumerate(SITES.itertuples(index=False)):
        names = [name, ".", f"{name}:{pos}:{other}:{counted}", f"snp{k}", shuffled[k]]
        name = names[naming if rng.random() < 0.8 else 0]
        copies = [(name, x[k], counted, other)]
        if rng.random() < 0.3:  # a second assay: as good, without calls, or of something else
            values = [x[k], np.full(N, np.nan), draw([0.5], ON_X[k], k)[0]][rng.integers(3)]
            copies.append((rng.choice([name, "."]), values, counted, other))
        if rng.random() < 0.2:  # another allele at that place
            copies.append((name, draw([0.3], ON_X[k], k)[0], other + "TT", other))
        for own, values, a, b in copies:
            if rng.random() < 0.5:
                values, a, b = 2 - values, b, a
            if len(a + b) == 2 and rng.random() < flip_rate:
                a, b = a.translate(OTHER_STRAND), b.translate(OTHER_STRAND)
            records.append((own, chrom, pos, a, b, values))
    table = pd.DataFrame(records, columns=[*VARIANT_COLUMNS, "x"]).sample(frac=1, random_state=rng)
    counts, haploid = np.array(list(table.pop("x"))), np.outer(table["chrom"] == "X", MALES)
    table["chrom"] = table["chrom"].replace({"X": rng.choice(["X", "23", "chrX"])})
    if (form := rng.integers(3)) == 0:
        sites = table[["chrom", "pos", "variant", "other_allele", "counted_allele"]].astype(str)
        return save_vcf(folder / "g.vcf", counts, sites.agg(" ".join, axis=1), haploid)
    counts = counts / (1 + haploid) if form == 1 else counts
    return save_sexes(save_bed(folder / "g.bed", counts, **table.to_dict("list")), MALES)


def check_disguise(folder, models, seed):
    rng, x = np.random.default_rng(seed), draw(FREQUENCIES, ON_X, seed=100 + seed)
    coding = rng.choice(list(models))
    other = study(disguised(folder, x, rng), sex_chromosomes=rng.choice(["drop", *models]).item())
    with collect() as notes:
        scores, match, _ = apply(models[coding], other)
    used = match[WEIGHTS.index].isin(USABLE).to_numpy()
    counts = x / (1 + np.outer(ON_X, MALES)) if coding == "males_0_1" else x
    assert_scores(scores, (WEIGHTS * used).to_numpy() @ counts)
    assert set(match) <= {*USABLE, *UNUSABLE} and used.mean() > 0.5
    said = " ".join(notes.remarks + notes.warnings)
    assert used.all() or f"{np.sum(~used)} variants of the model cannot be used" in said


@pytest.mark.parametrize("seed", range(8))
def test_a_disguised_cohort_gets_the_same_scores_but_for_counted_variants(tmp_path, models, seed):
    check_disguise(tmp_path, models, seed)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8, 200))
def test_many_more_disguises(tmp_path, models, seed):
    check_disguise(tmp_path, models, seed)
