import json

import pandas as pd
import pytest

from genvox.core.errors import InputError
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
    ("text", "message"), [("a\tb", "is not a model"), ('{"format_version": 99}', "Upgrade genvox")]
)
def test_other_files_are_refused(tmp_path, text, message):
    (tmp_path / "model.json").write_text(text)
    with pytest.raises(InputError, match=message):
        SavedModel.load(tmp_path / "model.json")
