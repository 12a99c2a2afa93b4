"""The descriptions of the result tables."""

import yaml
from studies import ROOT

from genvox.study.columns import manual_page, meaning_of, meanings

FAMILIES = {"found": "fdr", "net": "regression", "single": "regression"}


def test_the_manual_is_made_from_the_same_source():
    assert (ROOT / "docs" / "columns.md").read_text() == manual_page(), "Run `make docs`."


def test_every_released_column_is_described():
    records = yaml.safe_load((ROOT / "tests" / "released" / "records" / "outputs.yaml").read_text())
    files = {f"applied/m/{name}": own for name, own in records.pop("applied").items()}
    files |= {name: own for study in records.values() for name, own in study.items()}
    for name, columns in files.items():
        if columns and not name.startswith("data/"):
            part, *rest = name.split("/")
            known = (
                meanings(rest[1], FAMILIES.get(rest[0], "scca"))
                if part == "analyses"
                else meanings(name)
            )
            assert [each for each in columns if not meaning_of(each, known)] == [], name


def test_a_name_means_what_it_does_in_its_own_table():
    assert "How many" in meaning_of("selected", meanings("folds.tsv", "regression"))
    assert "Whether" in meaning_of("selected", meanings("loci.tsv", "scan"))
    assert "brain measure" in meaning_of("x", meanings("imaging/features.tsv"))
    assert meaning_of("other", meanings("loci.tsv", "scan")) is None
