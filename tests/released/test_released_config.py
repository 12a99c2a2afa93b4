"""A config written against the release keeps its meaning. record_release.py made the records."""

import json

import pytest
import released_cases as cases

try:
    from genvox.study.config import resolve
except ModuleNotFoundError:  # so that these tests also run on the release itself
    from genvox.config.study import resolve

SIDES = {"genetics": {"path": "x.bed"}, "imaging": {"path": "y.tsv"}}
SECTIONS = {
    f"{name} at {commit}": section
    for commit in cases.COMMITS
    for name, section in cases.recorded("config", commit).items()
}
METHODS = {
    f"{name} {commit}": keys
    for commit in cases.COMMITS
    for name, keys in cases.recorded("methods", commit).items()
}
IMPROVED = {"genetics.qc.kinship", "covariates.ancestry_pcs"}
"""Their released defaults, once spelt out, give the released results: see family_cases.py."""


def study_of(analysis):
    return {**SIDES, "analyses": {"a": analysis}}


@pytest.mark.parametrize("name", SECTIONS)
def test_keys_keep_their_values_and_defaults(name):
    section = SECTIONS[name]
    study = section.get("study") or study_of(section["analysis"])
    place, completed = "analyses.a." * ("analysis" in section), resolve(study)
    for key, released in section["keys"].items():
        if key in IMPROVED:
            given = cases.with_key(study, key, released["default"])
            assert cases.value_at(resolve(given), key) == released["default"], key
        elif "default" in released:
            assert cases.value_at(completed, place + key) == released["default"], key
        for value in released["accepts"]:
            resolve(cases.with_key(study, place + key, value))


@pytest.mark.parametrize("name", METHODS)
def test_methods_keep_their_names_and_parameters(name):
    resolve(study_of({"method": (method := name.split()[0])}))
    for key in METHODS[name]:
        sides = [] if key == "l1_ratio" else [f"{side}_{key}" for side in SIDES]
        for each in [key, *sides]:
            resolve(study_of({"method": method, "grid": {each: [0.5]}}))


@pytest.mark.parametrize(
    ("key", "typed", "meant"),
    [
        ("genetics.qc.hwe", "1e-6", 1e-6),
        ("genetics.qc.maf", "0,01", 0.01),
        ("folds.outer", 3.0, 3),
        ("folds.stratify", "sex", ["sex"]),
        ("covariates.missing_codes", -9, ["-9"]),
    ],
)
def test_values_are_read_as_they_were_meant(key, typed, meant):
    assert cases.value_at(resolve(cases.with_key(SIDES, key, typed)), key) == meant


def test_the_config_of_a_released_provenance_resolves_to_itself():
    def assert_kept(released, now, key):
        if isinstance(released, dict):
            for step, value in released.items():
                assert_kept(value, now[step], f"{key}.{step}")
        else:
            assert now in (released, [released]), key  # a key may come to take a list

    config = json.loads((cases.RECORDS / "provenance.json").read_text())["config"]
    assert_kept(config, resolve(json.loads(json.dumps(config))), "config")


@pytest.mark.parametrize("commit", cases.COMMITS)
def test_the_keys_of_papers_keep_their_values_and_defaults(commit):
    """A paper's config is completed only inside a run, so this reads the workflow's schema."""

    def listed(words):
        return {words} if isinstance(words, str) else set(words)

    schema = cases.schema_keys("paper")
    for key, released in cases.recorded("papers", commit).items():
        now = schema[key]
        for word in {"type", "enum"} & set(now):
            assert word in released and listed(released[word]) <= listed(now[word]), key
        assert set(now.get("required", [])) <= set(released.get("required", [])), key
        if "default" in released:
            assert now["default"] == released["default"], key
