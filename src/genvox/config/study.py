"""A study's config, checked and complete."""

import re
from collections.abc import Mapping
from importlib import import_module
from typing import Any

from genvox.config.schema import conform, load_schema
from genvox.errors import InputError, suggest
from genvox.kinds import Settings
from genvox.layout import SIDES
from genvox.limits import check_limit

_PACKAGES = {"fdr": "inference", "scca": "scca", "regression": "regression"}
_FOLDER_NAME = re.compile(r"(?!\.)[^/\\{}<>\x00-\x1f]{1,100}")


def family_of(method: object) -> str:
    """The family that a method belongs to. Each has its own schema and rule file."""
    if method == "fdr":
        return "fdr"
    known = ["fdr"]
    for family in ("scca", "regression"):
        known += import_module(f"genvox.{family}.methods").METHODS
        if method in known:
            return family
    raise InputError(f"There is no method {method!r}. {suggest(method, known)}")


def model_of(analysis: Settings) -> Any:
    """The model that an analysis describes. Each has the `cells` of its grid and its `files`."""
    package = _PACKAGES[family_of(analysis["method"])]
    return import_module(f"genvox.{package}.model").Model(analysis)


def resolve(config: Mapping[str, Any]) -> Settings:
    """Fill in every default, or raise one error that lists all that is wrong."""
    study, problems = conform(config, load_schema("config"))
    if isinstance(analyses := study.get("analyses"), dict):
        for name, analysis in analyses.items():
            analyses[name], found = resolve_analysis(analysis, f"analyses.{name}")
            problems += found
            if not _FOLDER_NAME.fullmatch(name):
                problems.append(
                    f"`analyses.{name}`: the name becomes a folder, so use up to 100 characters, "
                    "without slashes, braces, angle brackets or a leading dot."
                )
    if not problems:
        problems = _missing_sections(study)
    if problems:
        raise InputError("\n- ".join(["The config cannot be used:", *dict.fromkeys(problems)]))
    return dict(study)


def resolve_analysis(analysis: Any, where: str) -> tuple[Any, list[str]]:
    """One analysis with its defaults, and all that is wrong with it."""
    if not isinstance(analysis, dict) or "method" not in analysis:
        return analysis, []  # the study's schema has said so
    try:
        family = family_of(analysis["method"])
        analysis, problems = conform(analysis, load_schema(family), where)
        if not problems:
            check_limit("grid cells", len(model_of(analysis).cells), "`grid`")
    except InputError as error:
        problems = [f"`{where}`: {error}"]
    return analysis, problems


def _missing_sections(study: Settings) -> list[str]:
    absent = [side for side in SIDES if side not in study]
    if study["analyses"]:
        return [f"`analyses` need the section `{side}`." for side in absent]
    return ["Give a `genetics` section, an `imaging` section or both."] if len(absent) == 2 else []


def analyses_of(study: Settings, family: str) -> list[str]:
    """The names of the study's analyses in one family of methods."""
    return [name for name, each in study["analyses"].items() if family_of(each["method"]) == family]


def section_names(study: Settings) -> list[str]:
    """The parts that the study has, in the order of the report."""
    names = [side for side in SIDES if side in study]
    if len(names) == len(SIDES):
        names.append("cohort")
    if len(analyses_of(study, "scca")) > 1:
        names.append("comparison")
    return names + [f"analyses/{name}" for name in study["analyses"]]


def analysis_files(analysis: Settings) -> list[str]:
    """The user's files that an analysis reads."""
    enrichment = [analysis["enrichment"]["path"]] if analysis.get("enrichment") else []
    return [*map(str, model_of(analysis).files), *enrichment]


def part_settings(study: Settings, part: str) -> Settings:
    """What the jobs of one part of the study depend on, and nothing else."""
    if part.startswith("analyses/"):
        own = study["analyses"][part.removeprefix("analyses/")]
    elif part == "cohort":
        own = {key: study[key] for key in ("covariates", "folds")}
    elif part == "comparison":
        own = {"analyses": analyses_of(study, "scca")}
    elif part == "report":
        own = study
    else:
        own = study[part]
    return {**own, "seed": study["seed"]}
