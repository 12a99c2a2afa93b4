"""Only what genvox wrote, and nobody has changed, is ever replaced or removed."""

import json
import random

import pytest

from genvox.core.errors import InputError
from genvox.core.job import working_for
from genvox.io.atomic import write_text
from genvox.io.layout import Layout
from genvox.io.written import Record
from genvox.report.section import Section
from genvox.study.guard import Guard

NAMES = ["a.tsv", "model.json", "x-meta.yaml", "figures/a.png", "figures/b.png", "scoring/1.gz"]


def run(root, number, files, name="analyses/a", inputs=()):
    """One run of a part, which writes these contents by name."""
    part = Layout(root).part(name)
    Record(root).begin(Guard(root).inside(inputs))
    write_text(f"digest\n{number}\n", part.stamp)
    with working_for(root, part.log("tables")):
        for file, content in files.items():
            write_text(content, part.results / file)
        Section("A").save(part)
    return part.results


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def set_aside(root):
    return {k: v for folder in root.glob("set-aside-*") for k, v in contents(folder).items()}


@pytest.mark.parametrize("seed", range(20))
def test_no_foreign_byte_is_lost_and_no_outdated_result_stays(tmp_path, seed):
    rng, foreign, results = random.Random(seed), {}, tmp_path / "analyses" / "a"
    for number in range(5):
        for name in rng.sample([*NAMES, "mine.txt", "figures", "a.tsv/in.txt", "scoring/my"], 3):
            path = results / name
            if not (path.is_dir() or path.parent.is_file()):
                if path.exists():
                    foreign.pop(path.read_text(), None)  # the user's own doing
                write_text(text := f"foreign {rng.random()}", path)
                foreign[text] = name
        files = {name: f"result {rng.randrange(2)}" for name in rng.sample(NAMES, 3)}
        run(tmp_path, number, files)
        assert set(foreign) <= set(contents(tmp_path).values())
        found = contents(results)
        edited_form = {"x-meta.yaml"} if found.get("x-meta.yaml") in foreign else set()
        ours = {name: text for name, text in found.items() if text not in foreign}
        assert ours == {name: files[name] for name in files.keys() - edited_form}
    assert set(set_aside(tmp_path).values()) <= set(foreign)


def test_edited_metadata_stays_until_its_data_change_and_is_then_set_aside(tmp_path, caplog):
    file = run(tmp_path, 1, {"x-meta.yaml": "md5: 1"}, "export") / "x-meta.yaml"
    file.write_text("md5: 1, author: me")
    run(tmp_path, 2, {"x-meta.yaml": "md5: 1"}, "export")
    assert file.read_text() == "md5: 1, author: me" and not caplog.text
    run(tmp_path, 3, {"x-meta.yaml": "md5: 2"}, "export")
    assert file.read_text() == "md5: 2" and f"{file} was edited" in caplog.text
    assert set_aside(tmp_path) == {"export/x-meta.yaml": "md5: 1, author: me"}


def test_a_result_that_has_become_an_input_is_neither_replaced_nor_removed(tmp_path):
    results = run(tmp_path, 1, {"a.tsv": "first"})
    inputs = [results / ".." / "a" / "a.tsv"]
    run(tmp_path, 2, {}, inputs=inputs)
    with pytest.raises(InputError, match=r"a\.tsv: is an input"):
        run(tmp_path, 3, {"a.tsv": "second"}, inputs=inputs)
    assert contents(results) == {"a.tsv": "first"}


def test_a_link_is_moved_and_its_target_untouched(tmp_path):
    (tmp_path / "mine").write_text("mine")
    (tmp_path / "out/imaging").mkdir(parents=True)
    (tmp_path / "out/imaging/a.tsv").symlink_to(tmp_path / "mine")
    assert contents(run(tmp_path / "out", 1, {"a.tsv": "new"}, "imaging")) == {"a.tsv": "new"}
    assert set_aside(tmp_path / "out") == {"imaging/a.tsv": "mine"}
    assert (tmp_path / "mine").read_text() == "mine"


def test_a_file_outside_the_output_folder_is_kept_too(tmp_path):
    write_text("real people", path := tmp_path / "data" / "covariates.csv")
    for text in "simulated", "simulated again":
        with working_for(tmp_path / "out"):
            write_text(text, path)
    assert set_aside(tmp_path / "out") == {"data/covariates.csv": "real people"}


def test_only_the_current_runs_results_can_be_missing(tmp_path):
    results = run(tmp_path, 1, {"a.tsv": "", "b.tsv": ""})
    (results / "a.tsv").unlink()
    assert [each.log for each in Record(tmp_path).missing()] == ["logs/analyses/a/tables.log"]
    run(tmp_path, 2, {"b.tsv": ""})
    assert Record(tmp_path).missing() == []


@pytest.mark.parametrize("has_marks", [False, True])
def test_results_without_a_record_are_set_aside_and_the_users_stay(tmp_path, has_marks):
    part = Layout(tmp_path).analysis("a")
    earlier = ["model.json", "a.tsv", "figures/a.png", "figures/a.pdf"]
    for name in *earlier, "mine.tsv", "figures/mine.png":
        write_text(name, part.results / name)
    write_text("{}", part.settings_file)
    write_text(json.dumps({"tables": {"a.tsv": ""}, "figures": {earlier[2]: ""}}), part.section)
    if has_marks:
        write_text("digest\n1\n", part.stamp)
        write_text("1\n", part.work / "written" / "model.json.mark")
    Guard(tmp_path).clear_unrecorded(part)
    assert set(contents(part.results)) == {"mine.tsv", "figures/mine.png"}
    assert set_aside(tmp_path) == {f"analyses/a/{name}": name for name in earlier}
