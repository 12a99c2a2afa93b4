"""Write records/ from a released commit. The tests in this folder hold later code to them.

    mkdir release scratch && git archive COMMIT | tar -x -C release
    PYTHONPATH=release/src:tests python tests/released/record_release.py COMMIT scratch

Everything is what the release did: its signatures, the values that its `resolve` accepted, and what
it wrote for the simulated cohorts of released_cases.py. Only provenance.json is cut, to a few of
its package versions. When a test fails, repair the code: a record of later code promises nothing.
"""

import dataclasses
import inspect
import json
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import family_cases
import released_cases as cases
import yaml
from studies import read_tsv

import genvox

COMMIT = sys.argv[1]
IS_FIRST = COMMIT == cases.COMMIT
RECORDS = cases.RECORDS if IS_FIRST else family_cases.RECORDS
SIDES = {"genetics": {"path": "x.bed"}, "imaging": {"path": "y.tsv"}}
NUMBERS = {
    "SparseCCA": ["x_weights_", "y_weights_", "correlations_"],
    "SparseClassifier": ["coef_", "intercept_", "lam_"],
    "SparseRegression": ["weights_", "coef_", "covariate_coef_", "intercept_", "lam_"],
    "fdr_scca": ["x_selected", "y_selected", "x_pvalues", "y_qvalues", "x_weights"],
    "lasso_path": ["lambdas", "coefs"],
    "regression_path": ["lambdas", "coefs"],
    "stability_selection": ["frequencies", "scores", "selected", "false_positive_bound"],
    "univariate_tests": ["n", "beta", "se", "statistic", "p"],
}
SECTIONS = {
    "study": ("config", "", {**SIDES, "simulate": {"folder": "data"}}),
    "hwe_within": (
        "config",
        "genetics.qc.hwe_within",
        {"genetics": {"path": "x.bed", "qc": {"hwe_within": {"path": "z.tsv", "column": "a"}}}},
    ),
    "fdr": ("fdr", "", {"method": "fdr"}),
    "fdr levels": ("fdr", "q", {"method": "fdr", "q": {"genetics": 0.1, "imaging": 0.1}}),
    "fdr enrichment": ("fdr", "enrichment", {"method": "fdr", "enrichment": {"path": "p.gmt"}}),
    "scca": ("scca", "", {"method": "l1", "grid": {"bound": [0.3]}}),
    "scca enrichment": ("scca", "enrichment", {"method": "l1", "enrichment": {"path": "p.gmt"}}),
    "regression": ("regression", "", {"method": "lasso"}),
    "stability": ("regression", "stability", {"method": "lasso", "stability": {}}),
    "changes": (
        "regression",
        "traits.0",
        {"method": "lasso", "traits": [{"name": "d", "before": "a", "after": "b"}]},
    ),
    "phenotypes": (
        "regression",
        "phenotypes",
        {"method": "lasso", "traits": ["a"], "phenotypes": {"path": "z.tsv"}},
    ),
    "mixed penalties": ("regression", "grid", {"method": "sparse_group_lasso"}),
    "group_norm": ("regression", "group_norm", {"method": "group_lasso"}),
    "significance": ("regression", "significance", {"method": "univariate"}),
    "max_p": ("regression", "max_p", {"method": "univariate"}),
}
"""The schema, the keys of it to try, and a config in which they mean something."""
for kind, cca, regression in [
    ("groups", "group", "group_lasso"),
    ("graph", "gn", "graph_lasso"),
    ("tree", "tree", "tree_lasso"),
]:
    SECTIONS[f"scca {kind}"] = "scca", kind, {"method": cca, kind: {}}
    SECTIONS[f"regression {kind}"] = "regression", kind, {"method": regression, kind: {}}
    for side in SIDES:
        SECTIONS[f"scca {side} {kind}"] = "scca", f"{side}.{kind}", {"method": cca}

if not IS_FIRST:
    _TABLE = {"path": "z.tsv"}
    SECTIONS["scan"] = "scan", "", {"method": "scan"}
    SECTIONS["export"] = "config", "export", {**SIDES, "export": {"traits": ["a"]}}
    for key in ("sex", "keep"):
        SECTIONS[key] = "config", f"genetics.{key}", {"genetics": {"path": "x.bed", key: _TABLE}}

TEXTS = {
    "groups": ["genes", "ld_blocks", "regions", "clusters", "file.tsv"],
    "graph": ["correlation", "voxels", "chain", "file.tsv"],
    "tree": ["clustering", "file.tsv"],
    "method": ["l1", "agn"],
    "genotypes": ["x.bed"],
}


def save(name, comment, content):
    class Dumper(yaml.SafeDumper):
        def ignore_aliases(self, data):
            return True

        def represent_dict(self, data):
            short = len(json.dumps(data)) < 90 or {"accepts", "type", "enum"} & set(data)
            return self.represent_mapping("tag:yaml.org,2002:map", data, flow_style=bool(short))

    Dumper.add_representer(dict, Dumper.represent_dict)
    text = yaml.dump(content, Dumper=Dumper, sort_keys=False, default_flow_style=None, width=100)
    (RECORDS / f"{name}.yaml").write_text(f"# Release {COMMIT}: {comment}\n{text}")


def record_python():
    results, names = cases.results(), {}
    if not IS_FIRST:
        results["scan"] = family_cases.scanned()
    for name in genvox.__all__:
        names[name] = own = {}
        if name not in results:
            continue
        thing, result = getattr(genvox, name), results[name]
        own["arguments"] = cases.arguments_of(thing)
        if inspect.isclass(thing):
            # The rest of an estimator's methods are scikit-learn's, and change with it.
            methods = ["fit", "transform", "fit_transform", "score", "predict", "predict_proba"]
            methods += ["decision_function", "get_support", "get_feature_names_out"]
            present = {each: getattr(thing, each) for each in methods if hasattr(thing, each)}
            ours = {k: f for k, f in present.items() if f.__module__.startswith("genvox")}
            own["methods"] = {key: cases.arguments_of(each) for key, each in ours.items()}
            fitted = [key for key in vars(result) if key.endswith("_") and key[0] != "_"]
            own["attributes"] = fitted + [each for each in present if each not in ours]
        elif dataclasses.is_dataclass(result):
            own["attributes"] = [field.name for field in dataclasses.fields(result)]
        elif isinstance(result, tuple):
            own["attributes"] = own["unpacks_to"] = list(result._fields)
        else:
            own["attributes"] = list(result.columns)
    save("python", "the public names, and what their results hold.", names)

    def rounded(value):
        if isinstance(value, list):
            return [rounded(each) for each in value]
        return float(f"{value:.9g}") or 0

    numbers = {
        name: {key: rounded(cases.numbers_of(results[name], key).tolist()) for key in fields}
        for name, fields in NUMBERS.items()
    }
    if not IS_FIRST:
        numbers = {"scan": {"p": rounded(results["scan"].p[10::200].tolist())}}
    content = {"random_stream": cases.random_stream(), "results": numbers}
    save("numbers", "the results of the calls in released_cases.py.", content)


def candidates(key, rule):
    """Every choice, one value of every type, and both ends of a range."""
    values = list(rule.get("enum", []))
    kinds = rule.get("type", [])
    for kind in [kinds] if isinstance(kinds, str) else kinds:
        if kind in ("integer", "number"):
            low = rule.get("minimum", rule.get("exclusiveMinimum", 0) + 1e-6)
            high = rule.get("maximum", round(rule.get("exclusiveMaximum", 1000.01) - 0.01, 2))
            values += [low, int(high)] if kind == "integer" else [low, 0.25, high]
        elif kind == "array":
            item = 0.5 if rule["items"].get("type") == "number" else "a"
            values += [[item], item]
        elif kind == "object":
            needed = {"method": "gn", "genetics": 0.1, "imaging": 0.2}
            values.append({each: needed.get(each, "a") for each in rule.get("required", [])})
        else:
            texts = TEXTS.get(key.removesuffix(".from").rpartition(".")[2], ["a"])
            values += {"string": texts, "boolean": [True, False], "null": [None]}[kind]
    return values


def record_config():
    resolve = import_module("genvox.config.study" if IS_FIRST else "genvox.study.config").resolve

    def accepts(config):
        try:
            return bool(resolve(config))
        except genvox.InputError:
            return False

    def within(key, part):
        return f"{key}.".startswith(f"{part}.") or not part

    sections = {}
    for name, (schema, part, config) in SECTIONS.items():
        is_analysis = schema != "config"
        study = {**SIDES, "analyses": {"a": config}} if is_analysis else config
        place, keys = "analyses.a." * is_analysis, {}
        others = [each[1] for each in SECTIONS.values() if each[0] == schema and each[1]]
        for key, rule in cases.schema_keys(schema).items():
            if not within(key, part) or key == "method" or key.endswith(("0", "*")):
                continue
            inside_other = any(key.startswith(f"{each}.") for each in others if each != part)
            shared = key.startswith("preliminary.") or (schema == "scca" and key.count(".") > 1)
            if inside_other or shared:
                continue
            tried = candidates(key, rule)
            own = {"accepts": [v for v in tried if accepts(cases.with_key(study, place + key, v))]}
            if rule.get("default", {}) != {} and key != part:
                with suppress(TypeError, KeyError):  # its section is not there by default
                    own["default"] = cases.value_at(resolve(study), place + key)
            keys[key] = own
        sections[name] = {"analysis" if is_analysis else "study": config, "keys": keys}
    save("config", "each key's default, and values that it accepts in the given config.", sections)

    methods = {"fdr": []}
    for family in ("scca", "regression"):
        if IS_FIRST:
            names = import_module(f"genvox.{family}.methods").METHODS
        else:
            names = import_module("genvox.analyses.families").FAMILIES[family].METHODS
        for method in names:
            grid = ["bound", "sparsity", "fusion", "smoothing", "tau", "singletons", "ridge"]
            methods[method] = [
                key
                for key in [*grid, "l1_ratio"]
                if accepts({**SIDES, "analyses": {"a": {"method": method, "grid": {key: 0.5}}}})
            ]
    save("methods", "each method, and the parameters of its `grid`.", methods)

    words = ["type", "enum", "default", "required"]
    paper = {
        key: {word: rule[word] for word in words if word in rule}
        for key, rule in cases.schema_keys("paper").items()
        if ".genetics." not in key and ("enum" in rule or not key.endswith("0"))
    }
    save("papers", "the keys of a paper's config.", paper)


def files_of(out):
    """Each file that people read, with its columns if it is a table."""

    def columns(path):
        """The number of ancestry components depends on the cohort."""
        return cases.columns_of(path)[: 3 if path.name == "ancestry.tsv" else None]

    paths = sorted(path for path in out.rglob("*") if path.is_file())
    names = {path.relative_to(out).as_posix(): path for path in paths}
    return {
        name: columns(path) if path.suffix == ".tsv" else None
        for name, path in names.items()
        if not name.startswith(("work/", "logs/", "data/scans/"))
        and ("figures/" not in name or name.endswith(".nii.gz"))
    }


def record_runs(scratch):
    folders = {name: scratch / name for name in ("study", "applied", *cases.SCAN_STUDIES)}
    for folder in folders.values():
        folder.mkdir(exist_ok=True)
    cases.write_cohort(folders["study"])
    out = cases.run(folders["study"], cases.STUDY)
    outputs = {"study": files_of(out)}
    (cases.RECORDS / "model.json").write_bytes((out / "analyses/sparse/model.json").read_bytes())
    provenance = json.loads((out / "provenance.json").read_text())
    provenance["versions"] = {k: provenance["versions"][k] for k in ("numpy", "python", "genvox")}
    (cases.RECORDS / "provenance.json").write_text(json.dumps(provenance, indent=1) + "\n")

    cases.write_second_cohort(folders["applied"])
    cases.write_study(folders["applied"], {**cases.STUDY, "analyses": {}})
    applied = cases.apply_released_model(folders["applied"])
    outputs["applied"] = files_of(applied)
    scores = read_tsv(applied / "scores.tsv").query("sample < 's10'")
    content = {
        "r": read_tsv(applied / "replication.tsv")["r"].tolist(),
        "match": read_tsv(applied / "variants.tsv").set_index("variant")["match"].to_dict(),
        "scores": scores.to_numpy().tolist(),
    }
    save("applied", "model.json on the second cohort, and its first people's scores.", content)

    for name, study in cases.SCAN_STUDIES.items():
        cases.write_scans(folders[name])
        files = files_of(cases.run(folders[name], study))
        outputs[name] = {k: v for k, v in files.items() if v != outputs["study"].get(k, ...)}
    save("outputs", "each study's files, and their columns.", outputs)


def record_family_runs(scratch):
    numbers, outputs = {}, {}
    for name, study in family_cases.STUDIES.items():
        (folder := scratch / name).mkdir(exist_ok=True)
        family_cases.write_cohort(folder)
        out = cases.run(folder, study)
        numbers[name], outputs[name] = family_cases.numbers_of(out), files_of(out)
    save("tables", "the first numbers in the tables of family_cases.py.", numbers)
    save("outputs", "the first study's files, and their columns.", outputs["defaults"])

    (folder := scratch / "applied").mkdir(exist_ok=True)
    family_cases.write_cohort(folder, "second")
    cases.write_study(folder, family_cases.STUDIES["defaults"])
    applied = {}
    for name in family_cases.MODELS:
        model = scratch / "defaults" / "out" / "analyses" / name / "model.json"
        (RECORDS / f"{name}.json").write_bytes(model.read_bytes())
        applied[name] = family_cases.apply_released_model(folder, name)
    save("applied", "each model on the second cohort, and its first scores.", applied)


if __name__ == "__main__":
    RECORDS.mkdir(exist_ok=True)
    record_python()
    record_config()
    (record_runs if IS_FIRST else record_family_runs)(Path(sys.argv[2]).resolve())
