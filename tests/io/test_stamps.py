"""Telling changed inputs, and the results of earlier runs."""

import os

import pytest

from genvox.io.atomic import write_text
from genvox.io.layout import Layout
from genvox.io.stamps import fingerprint
from genvox.report.section import Section


@pytest.mark.parametrize(
    ("size", "place", "date", "seen"),
    [
        (100, 50, 1e9, True),
        (100, None, 2e9, False),
        (2**21, 2**20, 1e9 - 5, True),
        (2**21, -1, 1e9, True),
        (2**21, None, 1e9, False),
    ],
)
def test_a_fingerprint_follows_the_content_and_a_large_files_date(
    tmp_path, size, place, date, seen
):
    path, content = tmp_path / "input", bytearray(size)
    path.write_bytes(content)
    os.utime(path, (1e9, 1e9))
    before = fingerprint([path, tmp_path / "absent"])
    if place:
        content[place] = 1
    path.write_bytes(content)
    os.utime(path, (date, date))
    assert (fingerprint([path, tmp_path / "absent"]) != before) == seen


@pytest.mark.parametrize(("name", "mine"), [("imaging", "model.json"), ("analyses/a", "edges.tsv")])
def test_a_finished_part_holds_only_what_its_run_and_the_user_wrote(tmp_path, name, mine):
    part = Layout(tmp_path).part(name)
    part.results.mkdir(parents=True)
    for unmarked in "model.json", "edges.tsv":
        (part.results / unmarked).touch()
    for run, files in enumerate([["both.tsv", "old.tsv.gz", "maps/old.nii"], ["both.tsv", "new"]]):
        write_text(f"digest\n{run}\n", part.stamp)
        for file in files:
            write_text("", part.results / file)
    Section("A").save(part)
    left = {path.name for path in part.results.rglob("*") if path.is_file()}
    assert left == {mine, "both.tsv", "new"}
