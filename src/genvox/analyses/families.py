"""The families of analyses. Each has a folder here, and a schema and rule file of its name."""

from typing import Any

from genvox.analyses.common.spec import AnalysisSpec
from genvox.analyses.fdr.spec import FdrSpec
from genvox.analyses.heritability.spec import HeritabilitySpec
from genvox.analyses.regression.spec import RegressionSpec
from genvox.analyses.scan.spec import ScanSpec
from genvox.analyses.scca.spec import SccaSpec
from genvox.core.errors import InputError, suggest
from genvox.core.kinds import Settings
from genvox.core.schema import conform, load_schema

FAMILIES: dict[str, type[AnalysisSpec]] = {
    "scan": ScanSpec,
    "heritability": HeritabilitySpec,
    "fdr": FdrSpec,
    "scca": SccaSpec,
    "regression": RegressionSpec,
}


def family_of(method: object) -> str:
    known = {name: family for family, spec in FAMILIES.items() for name in spec.METHODS}
    if not isinstance(method, str) or method not in known:
        raise InputError(f"There is no method {method!r}. {suggest(method, known)}")
    return known[method]


def spec_of(analysis: Settings) -> AnalysisSpec:
    return FAMILIES[family_of(analysis["method"])].of(analysis)


def resolve_analysis(analysis: Any, where: str) -> tuple[Any, list[str]]:
    """One analysis with its defaults, and all that is wrong with it."""
    if not isinstance(analysis, dict) or "method" not in analysis:
        return analysis, []  # the study's schema has said so
    try:
        analysis, problems = conform(analysis, load_schema(family_of(analysis["method"])), where)
        if not problems:
            spec_of(analysis)
    except InputError as error:
        problems = [f"`{where}`: {error}"]
    return analysis, problems
