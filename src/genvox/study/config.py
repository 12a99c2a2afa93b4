"""A study's config, checked and complete."""

import re
from collections.abc import Mapping
from typing import Any

from genvox.analyses.families import family_of, resolve_analysis
from genvox.core.errors import InputError, suggest
from genvox.core.kinds import Settings
from genvox.core.problems import refuse
from genvox.core.schema import conform, load_schema
from genvox.imaging.catalogue import KINDS
from genvox.io.layout import SIDES
from genvox.study.spec import StudySpec

_FOLDER_NAME = re.compile(r"(?!\.)[^/\\{}<>\x00-\x1f]{1,100}")


def read_study(config: Mapping[str, Any]) -> StudySpec:
    return StudySpec.of(resolve(config))


def resolve(config: Mapping[str, Any]) -> Settings:
    """Fill in every default, or raise one error that lists all that is wrong."""
    schema = load_schema("config")
    schema["properties"]["imaging"]["properties"]["features"]["enum"] = list(KINDS)
    study, problems = conform(config, schema)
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
        problems = _missing_sections(study) + _faults_of_export(study)
    if problems:
        raise InputError("\n- ".join(["The config cannot be used:", *dict.fromkeys(problems)]))
    return dict(study)


def _missing_sections(study: Settings) -> list[str]:
    absent = [side for side in SIDES if side not in study]
    if "export" in study:
        return [f"`export` needs the section `{side}`." for side in absent]
    if study["analyses"]:
        return [f"`analyses` need the section `{side}`." for side in absent]
    return ["Give a `genetics` section, an `imaging` section or both."] if len(absent) == 2 else []


def _faults_of_export(study: Settings) -> list[str]:
    if (export := study.get("export")) is None:
        return []
    if not export["traits"] and not export["scores"]:
        return ["`export` needs `traits`, `scores` or both."]
    scored = [
        name
        for name, each in study["analyses"].items()
        if family_of(each["method"]) in ("scca", "fdr")
    ]
    return [
        f"`export.scores`: '{name}' is no sparse CCA or `fdr` analysis. {suggest(name, scored)}"
        for name in export["scores"]
        if name not in scored
    ]


def start_study(config: Mapping[str, Any], check_inputs: bool) -> StudySpec:
    """The resolved study. Raises if its config, or the header of an input, has a fault."""
    study = read_study(config)
    if check_inputs and study.check and not study.simulate:
        from genvox.study.check import check

        refuse(check(study, trial=False).problems)
    return study
