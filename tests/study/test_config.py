import subprocess
import sys
import tracemalloc

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from snakemake.cli import parse_config
from studies import ROOT, read_tsv

from genvox.core.errors import InputError
from genvox.core.home import HOME
from genvox.study.config import read_study, resolve
from genvox.study.config_file import as_typed, read_config

SIDES = {"genetics": {"path": "x.bed"}, "imaging": {"path": "y.tsv"}}
STUDIES = [
    each for each in sorted(HOME.glob("config/**/*.yaml")) if "paper" not in read_config(each)
]
TEXT = "output: résultats\ngenetics:\n  path: a b.bed\n  qc: {hwe: 1e-5}\n"


def with_analysis(**analysis):
    return {**SIDES, "analyses": {"a": analysis}}


@pytest.mark.parametrize("path", STUDIES, ids=lambda path: path.name)
def test_shipped_studies_are_valid_and_resolving_is_idempotent(path):
    study = resolve(read_config(path))
    assert resolve(study) == study


@pytest.mark.parametrize(
    "section",
    [
        "genetics={path: x.bed, qc: false}",
        "genetics={path: x.bed, dosages: False, qc: {kinship: null, sex: true, maf: 0.1}}",
        "analyses={a: {method: l1, tie_sides: false}}",
        "covariates={path: c.tsv, columns: ['null', 'true']}",
    ],
)
def test_a_section_means_the_same_on_the_command_line_as_in_a_file(section):
    from_file = yaml.safe_load(section.replace("=", ": "))
    assert resolve(SIDES | parse_config([section])) == resolve(SIDES | from_file)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({**SIDES, "ouput": "x"}, "Unknown key `ouput`. Did you mean 'output'"),
        ({"genetics": {"path": "x", "qc": {"mfa": 0}}}, "`genetics.qc.mfa`. Did you mean 'maf'"),
        ({"genetics": {}}, "`genetics` needs the key `path`"),
        ({**SIDES, "folds": {"outer": "five"}}, "`folds.outer` must be a whole number"),
        ({"imaging": {"path": "y"}, "analyses": {"a": {"method": "l1"}}}, "section `genetics`"),
        ({**SIDES, "analyses": {"../a": {"method": "l1"}}}, "becomes a folder"),
        ({**SIDES, "analyses": {"a": None}}, "needs the key `method`"),
        (with_analysis(method="laso"), "Did you mean 'lasso'"),
        (with_analysis(method="l1", grid={"bond": 0.1}), "Did you mean 'bound'"),
        (with_analysis(method="l1", q=0.1), "Unknown key `analyses.a.q`"),
        (with_analysis(method="fdr", q=5), "analyses.a.q"),
        (with_analysis(method="fdr", q=float("nan")), "analyses.a.q"),
        (with_analysis(method="fdr", joint=True, q={"genetics": 0.1, "imaging": 0.2}), "one `q`"),
    ],
)
def test_faults_are_named(config, message):
    with pytest.raises(InputError, match=message):
        resolve(config)


def test_all_faults_come_at_once():
    with pytest.raises(InputError) as error:
        resolve({**with_analysis(method="fdr", splitz=2), "sed": 1, "folds": {"inner": 1}})
    assert all(word in str(error.value) for word in ("splitz", "`sed`", "folds.inner"))


def test_an_oversized_grid_is_refused():
    values = [k / 400 for k in range(1, 401)]
    grid = {"genetics_bound": values, "imaging_bound": values}
    with pytest.raises(InputError, match="160,000"):
        resolve(with_analysis(method="l1", grid=grid))


def test_a_grid_is_counted_before_it_is_built():
    values = [k / 3000 for k in range(1, 3001)]
    tracemalloc.start()
    with pytest.raises(InputError, match="9,000,000 grid cells exceed the limit of 100,000"):
        resolve(with_analysis(method="l1", grid={f"{side}_bound": values for side in SIDES}))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6


@pytest.fixture
def typed(tmp_path):
    def read(text):
        (tmp_path / "c.yaml").write_text(text)
        return read_config(tmp_path / "c.yaml")

    return read


NAMES = (
    "011 00 0x1F 0b11 25019_2_0 1:30 19:45:11.5 1.10 1. .5 +7 1.0e+3 .inf .NaN 2024-01-02 = NO on"
)


@pytest.mark.parametrize("name", [*NAMES.split(), "Off", "2024-01-02T10:00:00", "7", "0.5"])
@pytest.mark.parametrize("by_snakemake", [False, True])
def test_a_name_stays_as_it_was_typed(typed, tmp_path, name, by_snakemake):
    text = f"""
        output: {name}
        genetics: {{path: x.bed}}
        imaging: {{path: y.tsv, columns: [{name}, a], where: {{{name} : [{name}]}}}}
        analyses: {{{name.lstrip(".")} : {{method: scan}}}}
    """
    config = typed(text)
    if by_snakemake and name != "=":  # which Snakemake refuses
        config = as_typed(yaml.safe_load(text), [tmp_path / "c.yaml"], [])
    study = resolve(config)
    assert study["output"] == name and list(study["analyses"]) == [name.lstrip(".")]
    assert study["imaging"]["columns"] == [name, "a"]
    assert study["imaging"]["where"] == {name: [name]}


def test_numbers_and_truth_values_keep_their_spellings(typed):
    text = """
        seed: 0x10
        check: No
        genetics: {path: x.bed, qc: off, gene_flank_kb: 1_000, gene_variance: .50}
        imaging: {path: y.tsv, where: {a: yes, b: [no, 'no', True], c: ~}}
        analyses:
          a: &a {method: l1, whiten: on, grid: {bound: [0.10, 2.0e-1]}}
          b: {<<: *a, whiten: FALSE, permutations: +9}
    """
    assert resolve(typed(text)) == resolve(yaml.safe_load(text))
    assert resolve(SIDES | typed("seed: 010"))["seed"] == 10
    with pytest.raises(InputError, match="`seed` must be a whole number, not '1:30'"):
        resolve(SIDES | typed("seed: 1:30"))
    with pytest.raises(InputError, match="put it in quotes"):
        resolve(typed("imaging: {path: y, columns: [NULL]}"))


def test_a_modules_section_and_the_command_line_are_taken_as_typed(typed, tmp_path):
    typed(text := "seed: 010\nbrain: {seed: 2, imaging: {path: y, columns: [011]}}")
    files, read = [tmp_path / "c.yaml"], yaml.safe_load(text)
    assert as_typed(read["brain"] | {"seed": 3}, files, []) == {
        "seed": 3,
        "imaging": {"path": "y", "columns": ["011"]},
    }
    flags = ["seed=8", "output=2024_01"]
    config = as_typed(read | parse_config(flags), files, flags)
    assert (config["seed"], config["output"]) == (8, "2024_01")


@pytest.mark.slow
def test_plain_snakemake_takes_the_sites_that_were_typed(typed, tmp_path):
    sites = ["009", "011", "018", "022"]
    rows = [f"s{site}-{k},{site},{k}\n" for site in sites for k in range(10)]
    (tmp_path / "y.csv").write_text("".join(["sample,SITE,t\n", *rows]))
    typed("output: 1.10\nimaging: {path: y.csv, columns: [t], where: {SITE: [011, 022]}}")
    command = [sys.executable, "-m", "snakemake", "1.10/imaging/samples.tsv", "--cores", "1"]
    command += ["--snakefile", ROOT / "Snakefile", "--configfile", "c.yaml"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    samples = read_tsv(tmp_path / "1.10/imaging/samples.tsv")["sample"]
    assert set(samples.str[1:4]) == {"011", "022"}


@pytest.mark.parametrize("level", ["[%s]", "{<<: [%s]}"])
def test_nested_aliases_are_refused_without_being_written_out(typed, level):
    lines = [f"k{k + 1}: &k{k + 1} " + level % ", ".join([f"*k{k}"] * 9) for k in range(9)]
    with pytest.raises(InputError, match="aliases repeat more than 100,000"):
        typed("\n".join(["k0: &k0 {a: b}", *lines]))


def test_an_alias_of_itself_is_refused(typed):
    with pytest.raises(InputError, match="nested more than 50 deep"):
        typed("imaging: &a {columns: [*a]}")


def test_values_are_taken_as_people_type_them():
    study = resolve({**with_analysis(method="l1", grid={"bound": "2e-1"}), "seed": "7"})
    assert study["analyses"]["a"]["grid"] == {"bound": [0.2]} and study["seed"] == 7
    assert resolve(with_analysis(method="fdr", q="0,05"))["analyses"]["a"]["q"] == 0.05
    with pytest.raises(InputError, match="permutations` must be a whole number, not '1,000'"):
        resolve(with_analysis(method="l1", permutations="1,000"))


def test_a_part_sees_only_its_own_settings():
    one = read_study({**SIDES, "analyses": {"a": {"method": "l1"}}})
    two = read_study({**SIDES, "analyses": {"a": {"method": "l1"}, "b": {"method": "fdr"}}})
    for part in ("genetics", "imaging", "cohort", "analyses/a"):
        assert one.part_settings(part) == two.part_settings(part)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", " \t\r\n"])
def test_windows_files_read_as_clean_ones(tmp_path, encoding, newline):
    (tmp_path / "c.yaml").write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert read_config(tmp_path / "c.yaml") == yaml.safe_load(TEXT)
    assert resolve(read_config(tmp_path / "c.yaml"))["genetics"]["qc"]["hwe"] == 1e-5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "analyses:\n  a: {method: l1}\n  a: {method: fdr}\n",
            "line 3: the key `a` is given twice",
        ),
        ("genetics:\n\tpath: x\n", "line 2.*spaces, not tabs"),
        ('output: "C:\\study"\n', "forward slashes"),
        ("", "must hold keys"),
    ],
)
def test_broken_files_are_explained(tmp_path, text, message):
    (tmp_path / "c.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        read_config(tmp_path / "c.yaml")


KEYS = st.sampled_from("method grid bound q path qc maf folds outer preliminary groups a".split())  # noqa: SIM905
LEAVES = (
    st.none() | st.booleans() | st.floats() | st.sampled_from(["l1", "fdr", "lasso", "1e400", 3])
)
VALUES = st.recursive(
    LEAVES, lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS, inner)
)


@settings(max_examples=200)
@given(st.sampled_from(["genetics", "imaging", "folds", "analyses", "a"]), VALUES, LEAVES)
def test_any_config_gives_a_study_or_a_clear_error(key, value, method):
    analysis = {**value, "method": method} if isinstance(value, dict) else value
    config = {**SIDES, "analyses": {"a": analysis}} if key == "a" else {**SIDES, key: value}
    try:
        assert resolve(config)["seed"] == 1
    except InputError as error:
        assert "`" in str(error)


@given(st.binary(max_size=40) | st.text(':-[]{}&*!? \n"a1', max_size=30).map(str.encode))
def test_any_file_gives_a_mapping_or_a_clear_error(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "any.yaml"
    path.write_bytes(content)
    try:
        assert isinstance(read_config(path), dict)
    except InputError as error:
        assert "any.yaml" in str(error)
