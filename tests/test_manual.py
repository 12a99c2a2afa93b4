"""The manual's configs, commands, code and links."""

import re
import shlex

import pytest
from studies import ROOT

import genvox
from genvox.analyses.families import FAMILIES
from genvox.cli import _parser
from genvox.core.schema import load_schema
from genvox.study.config import read_study
from genvox.study.config_file import read_config

PAGES = [*sorted(ROOT.glob("*.md")), ROOT / "config" / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
SIDES = {"genetics": {"path": "x.bed"}, "imaging": {"path": "y.tsv"}}


def name(page):
    return page.relative_to(ROOT).as_posix()


def blocks(language):
    return [
        pytest.param(found[2], id=f"{name(page)}-{k}")
        for page in PAGES
        for k, found in enumerate(FENCE.finditer(page.read_text()))
        if found[1] == language
    ]


def anchors(page):
    titles = re.findall(r"^#+ (.*)", FENCE.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("text", blocks("yaml"))
def test_a_config_fits_the_schema_and_the_specs(text, tmp_path):
    """A block holds whole sections. A side that it leaves out is filled in."""
    (tmp_path / "study.yaml").write_text(text)
    config = read_config(tmp_path / "study.yaml")
    assert list(read_study(SIDES | config).analyses) == list(config.get("analyses", {}))


def test_no_config_escapes_under_another_label():
    labels = {found[1] for page in PAGES for found in FENCE.finditer(page.read_text())}
    assert "yaml" in labels and labels <= {"yaml", "sh", "python", "snakemake", ""}
    assert [each.id for each in blocks("") if re.match(r"\w+:\s", each.values[0])] == []


@pytest.mark.parametrize(
    "text", [b for b in blocks("sh") if re.search("(?m)^genvox ", b.values[0])]
)
def test_a_command_is_understood(text):
    for command in re.findall(r"^genvox ([^&\n]*)", text.replace("\\\n", ""), re.MULTILINE):
        assert _parser().parse_args(shlex.split(command, comments=True)).command


@pytest.mark.parametrize("text", blocks("python"))
def test_python_runs_and_its_assertions_hold(text):
    exec(text, {})


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_pages_that_the_code_names_exist():
    folders = "src", "scripts", "workflow", "resources", "config", "benchmarks"
    files = [
        p for f in folders for p in (ROOT / f).rglob("*") if p.suffix in (".py", ".yaml", ".smk")
    ]
    named = {page for path in files for page in re.findall(r"docs/[\w-]+\.md", path.read_text())}
    assert named and named <= set(map(name, PAGES))


def test_the_api_page_has_every_public_name():
    page = (ROOT / "docs" / "api.md").read_text()
    assert set(re.findall(r"genvox\.(\w+)", page)) >= set(genvox.__all__)


def test_every_key_of_a_study_is_in_the_manual():
    def keys(schema):
        for key, rule in schema.get("properties", {}).items():
            yield key
            yield from keys(rule) if isinstance(rule, dict) else ()

    text = "".join(FENCE.sub("", page.read_text()) for page in PAGES)
    words = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`]+)`", text))))
    assert {
        key for each in ("config", *FAMILIES) for key in keys(load_schema(each))
    } - words == set()
