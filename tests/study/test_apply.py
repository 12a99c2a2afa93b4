import json

import pandas as pd
import pytest

from genvox.core.errors import InputError
from genvox.core.notes import collect
from genvox.genetics.alleles import match_variants
from genvox.io.genotypes.source import VARIANT_COLUMNS
from genvox.io.saved_model import SavedModel

FORMAT_1 = """{"format_version": 1, "name": "sparse",
 "genetics": {"variant": ["rs1"], "chrom": ["19"], "pos": [5], "counted_allele": ["C"],
              "other_allele": ["T"], "component": [1], "mean": [0.3], "coefficient": [2.0]},
 "imaging": {"feature": ["007"], "component": [1], "mean": [10.0], "coefficient": [-0.5]}}"""


def variants(*rows):
    return pd.DataFrame([row.split() for row in rows], columns=VARIANT_COLUMNS).astype({"pos": int})


@pytest.mark.parametrize(
    ("theirs", "row", "match"),
    [
        (["rs1 1 10 A G"], 0, "same"),
        (["other 1 10 g a"], 0, "swapped"),
        (["rs1 1 999 T C"], 0, "flipped"),
        (["rs1 1 10 C T"], 0, "flipped_swapped"),
        (["a 1 10 A C", "b 1 10 G A"], 1, "swapped"),
        (["rs1 1 10 A C"], 0, "other_alleles"),
        (["rs1 0 0 A ."], 0, "same"),
        (["rs1 0 0 G ."], 0, "swapped"),
        (["rs1 0 0 C ."], 0, "other_alleles"),
        (["other 2 10 A G"], -1, "absent"),
    ],
)
def test_a_variant_is_found_under_any_coding(theirs, row, match):
    found = match_variants(variants("rs1 1 10 A G"), variants(*theirs))
    assert found.to_numpy().tolist() == [[row, match]]


def test_palindromes_are_trusted_only_while_strands_agree():
    ours = variants("rs1 1 10 A G", "rs2 1 20 A T")
    for first, expected in (("rs1 1 10 A G", "swapped"), ("rs1 1 10 T C", "ambiguous")):
        assert match_variants(ours, variants(first, "rs2 1 20 T A"))["match"][1] == expected


def test_format_1_is_read_and_written(tmp_path):
    (tmp_path / "old.json").write_text(FORMAT_1)
    SavedModel.load(tmp_path / "old.json").save(tmp_path / "new.json")
    assert json.loads((tmp_path / "new.json").read_text()) == json.loads(FORMAT_1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a\tb", "is not a model"),
        (FORMAT_1.replace("0.3", "null"), "is not a model"),
        ('{"format_version": 99}', "Upgrade genvox"),
    ],
)
def test_other_files_are_refused(tmp_path, text, message):
    (tmp_path / "model.json").write_text(text)
    with pytest.raises(InputError, match=message):
        SavedModel.load(tmp_path / "model.json")


def matches(ours, theirs, frequencies=None, by_place=True, **more):
    """`frequencies` are ours and theirs, and `more` further columns of theirs."""
    ours, theirs = variants(*ours), variants(*theirs).assign(**more)
    if frequencies:
        ours["frequency"], theirs["frequency"] = frequencies
    return match_variants(ours, theirs, by_place)["match"].tolist()


@pytest.mark.parametrize(
    ("theirs", "frequencies", "match"),
    [
        ("A T", (0.15, 0.2), "same"),
        ("T A", (0.15, 0.8), "swapped"),
        ("T A", (0.15, 0.2), "flipped"),
        ("A T", (0.15, 0.8), "flipped_swapped"),
        ("A T", (0.45, 0.45), "ambiguous"),
        ("A T", (0.02, 0.38), "ambiguous"),
    ],
)
def test_a_lone_palindrome_follows_its_frequency(theirs, frequencies, match):
    assert matches(["rs1 1 10 A T"], [f"rs1 1 10 {theirs}"], frequencies) == [match]


def test_a_palindrome_without_any_evidence_earns_a_warning():
    with collect() as notes:
        assert matches(["rs1 1 10 A T"], ["rs1 1 10 T A"]) == ["swapped"]
    assert "strand" in notes.warnings[0]


@pytest.mark.parametrize(
    ("others", "gap", "match"),
    [
        (["A G"] * 8, 0.0, "ambiguous"),
        (["A G", "T C"] * 4, 0.0, "flipped_swapped"),
        (["A G", "T C"] * 4, 0.3, "ambiguous"),
    ],
)
def test_other_variants_show_how_far_a_frequency_can_be_trusted(others, gap, match):
    ours = [f"rs{k} 1 {k + 1} {pair}" for k, pair in enumerate(["C G", *["A G"] * 8])]
    theirs = [f"rs{k} 1 {k + 1} {pair}" for k, pair in enumerate(["C G", *others])]
    assert matches(ours, theirs, ([0.3] * 9, [0.7, *[0.3 + gap] * 8]))[0] == match


@pytest.mark.parametrize(
    ("theirs", "frequency", "match"),
    [
        ("rs1 1 10 C CA", 0.8, "swapped"),
        ("rs2 1 10 C CA", 0.2, "other_alleles"),
        ("rs2 1 10 C CA", 0.8, "other_alleles"),
        ("rs2 1 10 CA C", 0.2, "other_alleles"),
        ("rs1 1 10 C CA", 0.2, "ambiguous"),
        (". 1 10 C CA", 0.2, "ambiguous"),
        (". 1 10 C CA", 0.8, "swapped"),
        (". 1 10 CA C", 0.8, "ambiguous"),
        (". 1 10 CATT CTT", 0.2, "same"),
    ],
)
def test_an_insertion_is_told_from_the_deletion_at_its_place(theirs, frequency, match):
    assert matches(["rs1 1 10 CA C"], [theirs], (0.2, frequency)) == [match]


def test_known_reference_alleles_tell_indels_apart_without_ids():
    ours = variants("a 1 10 CA C").assign(ref_known=True, frequency=0.2)
    theirs = variants(". 1 10 C CA", ". 1 10 CA C").assign(ref_known=True, frequency=[0.8, 0.5])
    assert match_variants(ours, theirs).to_numpy().tolist() == [[1, "same"]]
    assert match_variants(ours, theirs[:1])["match"][0] == "other_alleles"


@pytest.mark.parametrize(
    ("theirs", "more", "row", "match"),
    [
        (["x 1 10 A G", "rs1:10:G:A 1 10 G A"], {}, 1, "swapped"),
        (["rs1 1 10 A G", "x 1 10 A G"], {"call_rate": [0.1, 1]}, 1, "same"),
        (["rs1 1 10 A G", "x 1 10 A G"], {"fault": ["failed_filter", ""]}, 1, "same"),
        (
            ["x 1 10 A G", "y 1 10 G A"],
            {"frequency": [0.3, 0.7], "call_rate": [0.9, 1]},
            1,
            "swapped",
        ),
        (["x 1 10 A G", "y 1 10 A G"], {"frequency": [0.3, 0.5]}, 0, "duplicated"),
        (["x 1 10 A G", "rs1 1 99 A G"], {}, 1, "ambiguous"),
        (["rs1 1 10 A,T G"], {"fault": "multiallelic"}, 0, "multiallelic"),
        (["rs1 1 10 A G"], {"frequency": 0.0}, 0, "monomorphic"),
        (["rs1 2 10 A G"], {}, -1, "absent"),
    ],
)
def test_the_record_is_chosen_by_id_quality_and_agreement(theirs, more, row, match):
    found = match_variants(variants("rs1 1 10 A G"), variants(*theirs).assign(**more))
    assert found.to_numpy().tolist() == [[row, match]]


def test_places_count_for_nothing_on_another_build():
    ours = ["rs1 1 10 A G", "rs2 1 20 A G", "1:30:G:A 1 30 A G"]
    theirs = ["rs1 1 15 A G", "rs2 1 25 A G"]
    assert matches(ours, [*theirs, "rs9 1 30 A G"]) == ["same", "same", "absent"]
    assert matches(ours[2:], ours[2:], by_place=False) == ["absent"]


def test_counts_without_alleles_are_left_out_if_they_count_the_other_one():
    assert matches(["m 0 0 . ."], ["m 0 0 . ."], (0.2, 0.25)) == ["same"]
    assert matches(["m 0 0 . ."], ["m 0 0 . ."], (0.2, 0.8)) == ["ambiguous"]


def test_format_4_keeps_the_coding_and_unknown_frequencies(tmp_path):
    content = json.loads(FORMAT_1) | {"format_version": 4, "sex_chromosomes": "males_0_1"}
    content["genetics"] |= {"frequency": [None], "haploid": [True]}
    (tmp_path / "old.json").write_text(json.dumps(content))
    SavedModel.load(tmp_path / "old.json").save(tmp_path / "new.json")
    assert json.loads((tmp_path / "new.json").read_text()) == content
