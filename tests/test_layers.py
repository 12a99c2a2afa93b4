"""The layout of docs/development.md."""

import ast
import dataclasses
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest
from studies import ROOT

from genvox.analyses.families import FAMILIES
from genvox.cohort.spec import CovariatesSpec, FoldsSpec
from genvox.core.schema import load_schema
from genvox.genetics.spec import GeneticsSpec
from genvox.imaging.spec import ImagingSpec
from genvox.simulate.spec import SimulateSpec

SOURCE = ROOT / "src" / "genvox"
ORDER = """
    core io structure penalties solvers stats population report cohort genetics imaging simulate
    analyses study examples papers cli __main__
""".split()  # noqa: SIM905
MODULES = {
    ".".join(file.relative_to(SOURCE).with_suffix("").parts): file
    for file in SOURCE.rglob("*.py")
    if file.name != "__init__.py"
}


def imported(file):
    """The modules of genvox that a file imports, at its top, in a function or for its types."""
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.ImportFrom):
            names = [node.module, *(f"{node.module}.{each.name}" for each in node.names)]
            own = {name.removeprefix("genvox.") for name in names if name.startswith("genvox.")}
            yield from own & MODULES.keys()


IMPORTS = {name: set(imported(file)) for name, file in MODULES.items()}


def test_imports_point_one_way():
    layer = {name: ORDER.index(name.split(".")[0]) for name in MODULES}
    assert [(a, b) for a in IMPORTS for b in IMPORTS[a] if layer[b] > layer[a]] == []


def test_no_modules_import_each_other():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(MODULES)


def test_what_families_share_knows_no_family():
    families = tuple(f"analyses.{name}." for name in FAMILIES)
    common = [name for name in IMPORTS if name.startswith("analyses.common.")]
    assert common and [(a, b) for a in common for b in IMPORTS[a] if b.startswith(families)] == []


SECTIONS = {
    "genetics": GeneticsSpec,
    "imaging": ImagingSpec,
    "covariates": CovariatesSpec,
    "folds": FoldsSpec,
    "simulate": SimulateSpec,
}


@pytest.mark.parametrize("name", [*SECTIONS, *FAMILIES])
def test_a_spec_has_every_key_of_its_schema_and_no_other_default(name):
    schema = load_schema(name) if name in FAMILIES else load_schema("config")["properties"][name]
    fields = {each.name: each.default for each in dataclasses.fields((SECTIONS | FAMILIES)[name])}
    assert schema["properties"].keys() <= fields.keys()
    for key, rule in schema["properties"].items():
        if isinstance(rule.get("default"), int | float | str):
            assert fields[key] in (rule["default"], dataclasses.MISSING), key


@pytest.mark.slow
def test_a_type_checker_sees_the_public_names(tmp_path):
    script = tmp_path / "user.py"
    script.write_text(
        "import genvox\n"
        "genvox.SparseCCA(n_components=2)\n"
        "genvox.SparseCCA(n_components='two')\n"
        "genvox.SparseCCA(n_component=2)\n"
    )
    command = [sys.executable, "-m", "mypy", "--ignore-missing-imports", script]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert [line.split(":")[1] for line in said.splitlines() if ": error:" in line] == ["3", "4"]
