"""Check all of a study's inputs from their headers, and report every problem at once."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from genvox.analyses.common.spec import AnalysisSpec
from genvox.cohort.covariates import read_covariates
from genvox.cohort.join import common_samples
from genvox.core.errors import InputError, examples
from genvox.core.notes import collect
from genvox.core.problems import Input, Problems
from genvox.genetics.check import check_genetics
from genvox.imaging.catalogue import kind_of
from genvox.io.tables.gene_sets import read_gmt
from genvox.io.tables.ids import Listed, match
from genvox.io.tables.joined import Table
from genvox.study.spec import StudySpec


@dataclass
class CheckResult:
    inputs: dict[str, Input] = field(default_factory=dict)
    people: int | None = None
    """How many are in all inputs, before quality control; None if that cannot be told."""
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def lines(self) -> list[str]:
        """The counts, for people to read."""
        lines = [f"{name}: {found}" for name, found in self.inputs.items()]
        if self.people is not None and len(lines) > 1:
            lines.append(f"in all inputs: {self.people:,} people, before quality control")
        return lines


def check(study: StudySpec, trial: bool = True) -> CheckResult:
    """Check a study's inputs, and with `trial` try QC on the genotypes too. Nothing is written."""
    result, problems = CheckResult(), Problems()
    listed: dict[str, Listed] = {}
    with collect() as notes:
        with problems:
            if study.genetics and (found := check_genetics(study.genetics, problems)):
                result.inputs["genetics"] = found
        sound_genotypes = not problems.found
        with problems:
            if study.imaging and (found := kind_of(study.imaging).check(problems)):
                result.inputs["imaging"] = found
        with problems:
            if (table := read_covariates(study)) is not None:
                result.inputs["covariates"] = Input(list(table.index), table.shape[1], "columns")
                listed["covariates"] = table.listed
        with problems:
            listed = {
                name: Listed(name, own.samples) for name, own in result.inputs.items()
            } | listed
            if listed:
                result.people = len(common_samples(list(listed.values()), study.ids))
        for name, analysis in study.analyses.items():
            with problems:
                _check_analysis(name, analysis)
            for source in analysis.joined:
                with problems:
                    further = Table(source.paths, replace(source, ids=study.ids)).listed()
                    match(study.ids, listed.get("genetics", further), further)
    # Outside the notes, since what the trial removes is not what the run will remove.
    if trial and study.genetics and sound_genotypes:
        from genvox.genetics.foresee import foresee_qc  # slow to import, and a run needs no trial

        with problems:
            if warning := foresee_qc(study.genetics):
                notes.warnings.append(warning)
    result.problems, result.warnings, result.remarks = problems.found, notes.warnings, notes.remarks
    return result


def _check_analysis(name: str, spec: AnalysisSpec) -> None:
    if missing := [path for path in spec.files if not Path(path).is_file()]:
        raise InputError(
            f"`analyses.{name}`: there is no file {examples(missing)}. Check the path."
        )
    if spec.enrichment:
        read_gmt(spec.enrichment.path)
