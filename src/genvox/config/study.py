"""A study's config, checked and complete."""

import re
from collections.abc import Mapping
from importlib import import_module
from typing import Any

from genvox.config.schema import conform, load_schema
from genvox.errors import InputError, suggest
from genvox.layout import Settings

_FAMILIES = ("scca", "regression")
_FOLDER_NAME = re.compile(r"(?!\.)[^/\\{}\x00-\x1f]{1,100}")


def family_of(method: object) -> str:
    """The family that a method belongs to. Each has its own schema and rule file."""
    if method == "fdr":
        return "fdr"
    known = ["fdr"]
    for family in _FAMILIES:
        known += import_module(f"genvox.{family}.methods").METHODS
        if method in known:
            return family
    raise InputError(f"There is no method {method!r}. {suggest(method, known)}")


def model_of(analysis: Settings) -> Any:
    """The model that an analysis describes. Each has the `cells` of its grid and its `files`."""
    return import_module(f"genvox.{family_of(analysis['method'])}.model").Model(analysis)


def resolve(config: Mapping[str, Any]) -> Settings:
    """Fill in every default, or raise one error that lists all that is wrong."""
    study, problems = conform(config, load_schema("config"))
    if isinstance(analyses := study.get("analyses"), dict):
        for name, analysis in analyses.items():
            analyses[name], found = _resolve_analysis(name, analysis)
            problems += found
    if not problems:
        problems = _missing_sections(study)
    if problems:
        raise InputError("\n- ".join(["The config cannot be used:", *dict.fromkeys(problems)]))
    return dict(study)


def _resolve_analysis(name: str, analysis: Any) -> tuple[Any, list[str]]:
    where = f"analyses.{name}"
    if not _FOLDER_NAME.fullmatch(name):
        rule = "up to 100 characters, without slashes, braces or a leading dot"
        return analysis, [f"`{where}`: the name becomes a folder, so use {rule}."]
    if not isinstance(analysis, dict) or "method" not in analysis:
        return analysis, []  # the study's schema has said so
    try:
        family = family_of(analysis["method"])
        analysis, problems = conform(analysis, load_schema(family), where)
        if not problems and family != "fdr":
            model_of(analysis)
    except InputError as error:
        problems = [f"`{where}`: {error}"]
    return analysis, problems


def _missing_sections(study: Settings) -> list[str]:
    absent = [side for side in ("genetics", "imaging") if side not in study]
    if study["analyses"]:
        return [f"`analyses` need the section `{side}`." for side in absent]
    return ["Give a `genetics` section, an `imaging` section or both."] if len(absent) == 2 else []


def part_settings(study: Settings, part: str) -> Settings:
    """What the jobs of one part of the study depend on, and nothing else."""
    if part.startswith("analyses/"):
        own = study["analyses"][part.removeprefix("analyses/")]
    elif part == "cohort":
        own = {key: study[key] for key in ("covariates", "folds")}
    elif part == "report":
        own = study
    else:
        own = study[part]
    return {**own, "seed": study["seed"]}
