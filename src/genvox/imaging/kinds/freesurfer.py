"""The volumes and cortical measures in a FreeSurfer subjects folder."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples, suggest
from genvox.core.kinds import Array
from genvox.core.notes import note, warn
from genvox.core.problems import Problems
from genvox.imaging.annotation import Annotation, is_on_surface
from genvox.imaging.batches import Entry, Extracted
from genvox.imaging.hemispheres import files_of
from genvox.imaging.kinds.base import Features, Kind, key_of
from genvox.imaging.longitudinal import longitudinal_faults
from genvox.imaging.scans import SAMPLE, Scan, list_scans, matches, refuse_table_keys
from genvox.io.images.freesurfer_stats import Stats, read_stats
from genvox.io.tables.columns import fitting, is_no_region, named
from genvox.io.tables.synonyms import by_key, newest
from genvox.io.tables.zeros import ASEG_TABLE, blank_absent

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CORTICAL = {
    "thickness": "ThickAvg",
    "area": "SurfArea",
    "volume": "GrayVol",
    "thicknessstd": "ThickStd",
    "meancurv": "MeanCurv",
    "gauscurv": "GausCurv",
    "foldind": "FoldInd",
    "curvind": "CurvInd",
}
"""As aparcstats2table names them, with their columns."""
_SUBCORTICAL, _GLOBAL = "subcortical", "global"
_DEFAULT = ("thickness", _SUBCORTICAL)
_WHOLE_BRAIN = "whole_brain.tsv"


class FreeSurfer(Kind):
    unit = "measures"
    annotation: Annotation | None = None

    @cached_property
    def measures(self) -> list[str]:
        known = {name: name for name in (*_CORTICAL, _SUBCORTICAL, _GLOBAL)}
        spelt = known | {column.lower(): name for name, column in _CORTICAL.items()}
        return list(dict.fromkeys(spelt.get(m.lower(), m) for m in self.spec.measures or _DEFAULT))

    @property
    def other_results(self) -> list[str]:
        return [_WHOLE_BRAIN] if "aseg.stats" in self._names else []

    @cached_property
    def _names(self) -> list[str]:
        parcellation, wanted = self.spec.parcellation or "aparc", set(self.measures)
        names = [f"{side}.{parcellation}.stats" for side in ("lh", "rh") if wanted & set(_CORTICAL)]
        return names + ["aseg.stats"] * bool(wanted & {_SUBCORTICAL, _GLOBAL, "volume"})

    def list_scans(self) -> list[Scan]:
        """Each person's folder of .stats files. FreeSurfer's templates are not people."""
        path = self.spec.path
        if SAMPLE not in path and not Path(path).is_dir():
            scans = list_scans(replace(self.spec, atlas=None))
        else:
            refuse_table_keys(self.spec)
            pattern = path if SAMPLE in path else f"{path}/{SAMPLE}"
            pattern = str(Path(pattern).parent) if pattern.endswith(".stats") else pattern
            last = Path(pattern).name == "stats"
            folders = matches(str(Path(pattern).parent) if last else pattern)
            scans = [
                Scan(sample, folder) for sample, folder in folders.items() if _is_person(folder)
            ]
            if not scans:
                raise InputError(
                    f"{path}: holds no folder that FreeSurfer has made. Check the path."
                )
        return sorted(scan._replace(image=_stats_folder(scan.image)) for scan in scans)

    def files_named(self, name: str) -> list[Path]:
        if name in (self.spec.atlas, self.spec.mesh, self.spec.labels):
            return files_of(name)
        if name in (self.spec.path, self.spec.failed_ids):
            return [Path(name)] if Path(name).is_file() else []
        return [Path(name, file) for file in self._names]

    def read_shared(self, problems: Problems) -> None:
        with problems:
            if is_on_surface(self.spec.atlas or ""):
                self.annotation = Annotation(self.spec)

    def misfits(self, first: Scan) -> Iterator[str]:
        known = [*_CORTICAL, _SUBCORTICAL, _GLOBAL]
        for name in self.measures:
            if name not in known:
                yield f"`imaging.measures` cannot be '{name}'. {suggest(name, known)}"
        spec = self.spec
        yield from longitudinal_faults(self.scans, spec.path)
        drawn = (spec.atlas or spec.mesh or spec.labels) and not is_on_surface(spec.atlas or "")
        if drawn or spec.mask or spec.smoothing_mm:
            yield (
                "`imaging.features: freesurfer` reads finished statistics, which `parcellation` "
                "and `measures` choose. Remove the atlas, labels, mask, mesh and smoothing, or "
                "give an annotation to draw on as the atlas, such as {hemi}.aparc.annot."
            )

    def survey(self, problems: Problems) -> None:
        super().survey(problems)
        for name in self._names:
            lacking = [scan for scan in self.scans if not Path(scan.image, name).is_file()]
            with problems:
                if lacking and len(lacking) == len(self.scans):
                    found = sorted(file.name for file in Path(lacking[0].image).glob("*.stats"))
                    raise InputError(
                        f"{lacking[0].image}: neither this folder nor any other has {name}. Set "
                        f"`imaging.parcellation` and `measures` to suit {examples(found, 20)}."
                    )
                if lacking:
                    raise InputError(
                        f"{self.spec.path}: {len(lacking):,} people have no {name} "
                        f"({examples((scan.sample for scan in lacking), 100)}). Let FreeSurfer "
                        "finish, or list them in `imaging.failed_ids`."
                    )

    def count(self) -> int | None:
        if self.spec.columns or self.spec.exclude:
            return None  # the first person may lack a region that these name
        keys = self.extract(self.scans[0]).keys[:-1]
        keys = [key for key in keys if not is_no_region(key.partition("\t")[0])]
        return sum(not key.endswith("\t") or _GLOBAL in self.measures for key in keys)

    def extract(self, scan: Scan) -> Extracted:
        """Whole-brain measures have no region. The last key, with no value, tells the version."""
        values: dict[str, float] = {}
        for name in self._names:
            stats = read_stats(Path(scan.image, name))
            values |= self._subcortical(stats) if name == "aseg.stats" else self._cortical(stats)
        version = stats.facts.get("cvs_version", "")
        numbers = np.array(list(values.values()))
        numbers[~np.isfinite(numbers)] = np.nan
        return Extracted(numbers, [*values, f"#{version}"], 1)

    def _subcortical(self, stats: Stats) -> dict[str, float]:
        values = {key_of(name, ""): value for name, value in stats.measures.items()}
        if {_SUBCORTICAL, "volume"} & set(self.measures):
            values |= {key_of(n, n): value for n, value in stats.column("Volume_mm3").items()}
        return values

    def _cortical(self, stats: Stats) -> dict[str, float]:
        side = stats.path.name[:2]
        if (stated := stats.facts.get("hemi", side)) != side:
            raise InputError(f"{stats.path}: is of {stated}, says its header. Check the file.")
        sizes = stats.column("NumVert") if "NumVert" in stats.columns else {}
        return {
            key_of(f"{side}_{name}_{measure}", f"{side}_{name}"): value
            for measure in self.measures
            if measure in _CORTICAL
            for name, value in stats.column(_CORTICAL[measure]).items()
            if sizes.get(name) != 0
        }

    def features(self, entries: list[Entry]) -> Features:
        _check_versions(entries)
        kinds = list(dict.fromkeys(entry.keys for entry in entries))
        renamed = _one_spelling(kinds)
        every = Features.by_name([entry._replace(keys=renamed[entry.keys]) for entry in entries])
        values, whole = every.read(slice(None)), every.table["region"].isna().to_numpy()
        taken = self._taken(names := every.table["feature"].tolist(), whole)
        used = {name for name, ok in zip(names, taken | whole, strict=True) if ok}
        blank_absent(values.T, names, self.spec.path, dict.fromkeys(used, ASEG_TABLE).get)
        table = pd.DataFrame(values[whole].T, columns=every.table["feature"][whole].tolist())
        table.insert(0, "sample", every.samples)
        tables = dict.fromkeys(self.other_results, table)
        own = every.table[taken].reset_index(drop=True)
        if self.annotation:
            self.annotation.regions_of(own["feature"])
        return Features(every.samples, own, values[taken].__getitem__, tables=tables)

    def _taken(self, names: list[str], whole: Array) -> Array:
        def chosen(patterns: tuple[str, ...]) -> Array:
            found: list[str] = []
            for pattern in patterns:
                if not (
                    own := [name] if (name := named(names, pattern)) else fitting(names, pattern)
                ):
                    raise InputError(
                        f"{self.spec.path}: `imaging.measures` gives nothing named '{pattern}'. "
                        f"{suggest(pattern, names)}"
                    )
                found += own
            return np.isin(names, found)

        spec = self.spec
        taken = chosen(spec.columns) if spec.columns else ~whole | (_GLOBAL in self.measures)
        asked = {named(names, pattern) for pattern in spec.columns or ()}
        outside = taken & [is_no_region(name) and name not in asked for name in names]
        if outside.any():
            note(f"No feature is taken from {examples(np.array(names)[outside], 10)}.")
        if not (taken := taken & ~outside & ~chosen(spec.exclude)).any():
            raise InputError(f"{spec.path}: `imaging.exclude` leaves no measure. Narrow it.")
        return taken

    def figure(self, values: pd.Series, label: str) -> "Figure | None":
        return self.annotation.figure(values, label) if self.annotation else None

    def methods(self, count: int) -> str:
        return (
            f"{count:,} measures ({', '.join(self.measures)}) were read from FreeSurfer's "
            f"statistics ({', '.join(self._names)}; Fischl, 2012)."
        )


def _one_spelling(kinds: list[tuple[str, ...]]) -> dict[tuple[str, ...], tuple[str, ...]]:
    """Each list of keys without its version. What versions spell differently gets one name."""
    keys = {key.partition("\t")[0]: key for each in kinds for key in each[:-1]}
    newer: dict[str, str] = {}
    for names in by_key(keys).values():
        spellings = {keys[name] for name in names}
        if names[1:] and all(len(spellings.intersection(each)) < 2 for each in kinds):
            newer |= dict.fromkeys(spellings, keys[newest(names)])
    return {each: tuple(newer.get(key, key) for key in each[:-1]) for each in kinds}


def _is_person(folder: str) -> bool:
    path = Path(folder)
    made = any((path / name).exists() for name in ("stats", "mri", "surf", "scripts"))
    template = path.name.startswith(("fsaverage", "cvs_avg35")) or path.name.endswith("_average")
    return (made or any(path.glob("*.stats"))) and not template


def _stats_folder(folder: str) -> str:
    path = Path(folder)
    return folder if path.name == "stats" or any(path.glob("*.stats")) else str(path / "stats")


def _check_versions(entries: list[Entry]) -> None:
    versions = Counter(entry.keys[-1] for entry in entries)
    if len(versions) > 1:
        usual = versions.most_common(1)[0][0]
        odd = [entry.sample for entry in entries if entry.keys[-1] != usual]
        warn(
            f"{len(odd):,} people ({examples(odd, 10)}) were processed by another version of "
            "FreeSurfer than the rest, which shifts their measures. Adjust for the version."
        )
