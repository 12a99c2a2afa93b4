"""From an analysis's config to its sides and its grid."""

import subprocess
import sys

import pytest
from studies import ROOT

from genvox import InputError
from genvox.analyses.common.methods import CCA_METHODS
from genvox.analyses.scca.spec import SccaSpec
from genvox.core.schema import conform, load_schema


def test_cells_are_tied_and_sparsest_first():
    cells = SccaSpec.of(
        {"method": "ns", "grid": {"fusion": [2, 1, 1], "sparsity": [0.1, 0.5]}}
    ).cells
    assert [(c["sparsity"], c["fusion"]) for c in cells] == [(0.5, 1), (0.5, 2), (0.1, 1), (0.1, 2)]


def test_sides_may_be_untied_or_differ():
    assert len(SccaSpec.of({"method": "agn", "tie_sides": False}).cells) == 15**2
    grid = {"bound": [0.2, 0.4], "imaging_bound": [0.9]}
    model = SccaSpec.of({"method": "l1", "grid": grid})
    assert [side.values(model.cells[1]) for side in model.sides] == [{"bound": 0.4}, {"bound": 0.9}]
    mixed = SccaSpec.of({"method": "group", "genetics": {"method": "l1"}})
    assert list(mixed.cells[0]) == ["genetics_sparsity", "imaging_sparsity"]
    assert "genetic weights had a lasso" in mixed.description


def test_l1_is_bounded_only_on_the_sides_that_are_given_a_bound():
    model = SccaSpec.of({"method": "l1", "grid": {"genetics_bound": [0.2]}})
    assert [list(side.values(model.cells[0])) for side in model.sides] == [["bound"], ["sparsity"]]


def test_a_config_names_its_files():
    given = {"method": "group", "groups": "a.gmt", "imaging": {"groups": {"from": "b.tsv"}}}
    settings, problems = conform(given, load_schema("scca"))
    assert not problems and SccaSpec.of(settings).files == ["a.gmt", "b.tsv"]
    assert SccaSpec.of({"method": "group", "groups": "genes"}).files == []


@pytest.mark.parametrize(
    "settings, message",
    [
        ({"method": "agm"}, "Did you mean 'agn'"),
        ({"method": "l1", "grid": {"bounds": [0.1]}}, "Did you mean 'bound'"),
        ({"method": "l1", "grid": {"bound": [3]}}, "at most 1"),
        ({"method": "l1", "grid": {"bound": [0]}}, "above 0"),
        ({"method": "l1", "grid": {"bound": []}}, "at least one value"),
        ({"method": "ns", "grid": {"fusion": [float("nan")]}}, "must be a number"),
        ({"method": "l1", "components": 0}, "whole number"),
        ({"method": "l1", "groups": "genes"}, "does not use `groups`"),
        ({"method": "tree", "imaging": {"graph": "voxels"}}, "does not use `imaging.graph`"),
        ({"method": "group", "groups": "gene"}, "Did you mean 'genes'"),
        ({"method": "ns", "graph": {"from": "correlation", "treshold": 1}}, "'threshold'"),
        ({"method": "tlp", "units": "absolute"}, "Give values for 'sparsity'"),
    ],
)
def test_bad_settings_are_explained(settings, message):
    with pytest.raises(InputError, match=message):
        SccaSpec.of(settings)


def test_building_a_model_loads_no_solver():
    code = (
        "import sys; from genvox.analyses.scca.spec import SccaSpec;"
        "SccaSpec(method='agn');"
        "sys.exit(bool({'numba', 'scipy', 'sklearn'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_every_method_is_documented():
    page = (ROOT / "docs" / "sparse-cca.md").read_text()
    assert [name for name in CCA_METHODS if f"| `{name}` |" not in page] == []
