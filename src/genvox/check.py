"""Check all of a study's inputs from their headers, and report every problem at once."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from genvox.cohort.covariates import read_covariates
from genvox.cohort.join import common_samples
from genvox.config.study import analysis_files, part_settings
from genvox.errors import InputError, examples
from genvox.genetics.genes import chosen_regions, load_genes
from genvox.genetics.people import hwe_groups, listed_people
from genvox.imaging.regions import Regions
from genvox.imaging.survey import Survey, read_shared, survey_scans
from genvox.io.gene_sets import read_gmt
from genvox.io.genotypes import genotype_paths, open_genotypes, same_people
from genvox.io.scans import is_image
from genvox.io.series import read_series
from genvox.io.tables import find_column, positions, read_numeric, sample_rows
from genvox.kinds import Settings
from genvox.limits import check_limit
from genvox.notes import collect
from genvox.problems import Problems

_CELLS_READ = 2_000_000  # of a larger table only the IDs are read here


@dataclass(frozen=True)
class Input:
    """What one input holds, before quality control."""

    samples: list[str]
    features: int | None
    """None where headers do not tell."""
    unit: str

    def __str__(self) -> str:
        count = f"{self.unit} not counted yet" if self.features is None else None
        return f"{len(self.samples):,} people, {count or f'{self.features:,} {self.unit}'}"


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


def check(config: Mapping[str, Any]) -> CheckResult:
    """Check a config that `config.study.resolve` has completed. Nothing is written."""
    result, problems = CheckResult(), Problems()
    with collect() as notes:
        for name, inspect in {"genetics": _genetics, "imaging": _imaging}.items():
            with problems:
                if name in config and (found := inspect(config[name], problems)):
                    result.inputs[name] = found
        with problems:
            if (table := read_covariates(part_settings(dict(config), "cohort"))) is not None:
                result.inputs["covariates"] = Input(list(table.index), table.shape[1], "columns")
        with problems:
            if ids := {name: found.samples for name, found in result.inputs.items()}:
                result.people = len(common_samples(ids))
        for name, analysis in config["analyses"].items():
            with problems:
                _analysis(name, analysis)
    result.problems, result.warnings, result.remarks = problems.found, notes.warnings, notes.remarks
    return result


def _analysis(name: str, settings: Settings) -> None:
    if missing := [path for path in analysis_files(settings) if not Path(path).is_file()]:
        raise InputError(
            f"`analyses.{name}`: there is no file {examples(missing)}. Check the path."
        )
    if settings.get("enrichment"):
        read_gmt(settings["enrichment"]["path"])


def _genetics(settings: Settings, problems: Problems) -> Input | None:
    with problems:
        chosen_regions(settings, load_genes(settings))
    first, counts = None, []
    for path in genotype_paths(settings):
        with problems:
            source = open_genotypes(path, settings)
            first = first or source
            same_people(first, source)
            counts.append(source.n_variants)
    if first is None:
        return None
    ids = first.people["sample"].to_numpy(dtype=str)
    kept = np.ones(len(ids), bool)
    with problems:
        if settings["keep"]:
            kept = listed_people(settings["keep"], ids)
    qc = settings["qc"] or {}
    with problems:
        if qc.get("hwe_within") and qc["hwe"] is not None:
            hwe_groups(qc["hwe_within"], ids, kept)
    total = sum(filter(None, counts))
    with problems:
        check_limit("variants", total, first.path)
        if qc.get("kinship") is not None:
            check_limit("people for kinship", int(kept.sum()), first.path)
    return Input(ids[kept].tolist(), None if None in counts else total, "variants")


def _imaging(settings: Settings, problems: Problems) -> Input | None:
    if settings["features"] == "table":
        read_shared(settings, problems)
        return _imaging_table(settings, problems)
    survey, count = survey_scans(settings, problems), None
    if not survey.scans:
        return None
    with problems:
        count = _count_features(survey, settings)
    unit = {"rois": "regions", "voxels": "voxels", "connectome": "edges"}[settings["features"]]
    return Input([scan.sample for scan in survey.scans], count, unit)


def _imaging_table(settings: Settings, problems: Problems) -> Input:
    path, columns = settings["path"], settings["columns"]
    if is_image(path) or "{sample}" in path:
        raise _needs_features(path)
    names, rows = sample_rows(path, settings["id_column"])
    if find_column(names, "image") and not columns:
        raise _needs_features(path)
    samples = [sample for sample, _ in rows]
    with problems:
        positions(names, columns or [], path)
        check_limit("imaging features", len(columns or names), path)
        if len(samples) * len(names) <= _CELLS_READ:
            read_numeric(path, settings["id_column"], settings["missing_codes"], columns)
    return Input(samples, len(columns or names), "traits")


def _needs_features(path: str) -> InputError:
    return InputError(
        f"{path}: names scans, not traits. Set `imaging.features` to rois, voxels or connectome."
    )


def _count_features(survey: Survey, settings: Settings) -> int | None:
    kind, first = settings["features"], survey.scans[0]
    placed = survey.grids and (survey.atlas or (survey.mask and kind == "voxels"))
    if kind == "voxels":
        return len(survey.voxels(settings["voxel_step"])) if placed else None
    count = len(Regions(survey.labels_on(survey.grids[0])).labels) if placed else None
    if kind == "rois":
        check_limit("regions", count or 0, settings["atlas"])
        return count
    if not is_image(first.image):
        count = read_series(first.image).shape[1]
    nodes = settings["connectome"]["ica_components"] or count
    check_limit("connectome nodes", nodes or 0, first.image)
    return nodes and nodes * (nodes - 1) // 2
