"""One person under several IDs: their visits, and FreeSurfer's longitudinal folders."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from genvox.core.errors import examples
from genvox.core.notes import warn
from genvox.imaging.scans import Scan
from genvox.io.text import read_lines

_LONG = ".long."  # VISIT.long.TEMPLATE
_VISITS = "base-tps"  # lists the visits in a template's folder
_SESSION = re.compile(r"[_-]ses-[A-Za-z0-9]+")


def doubt_visits(samples: Sequence[str], place: str) -> None:
    """Warn of IDs that name visits of one person."""
    if several := _repeated({each: _SESSION.sub("", each).split(_LONG)[-1] for each in samples}):
        warn(
            f"{place}: {len(several):,} people seem to have several sessions or longitudinal "
            f"results, such as {examples(several[0], 5)}, each of which counts as a person. Choose "
            "one visit for each person, by the pattern in `imaging.path` or by `imaging.where`."
        )


def longitudinal_faults(scans: Sequence[Scan], place: str) -> Iterator[str]:
    """Why some folders of statistics are not one for each person. Templates earn a warning."""
    folders = {scan.sample: _subject_folder(scan.image) for scan in scans}
    templates = [sample for sample, folder in folders.items() if (folder / _VISITS).is_file()]
    person: dict[Path, Path] = {}
    for folder in (folders[sample] for sample in templates):
        visits = map(str.strip, read_lines(folder / _VISITS))
        person |= {folder.with_name(Path(each).name): folder for each in visits if Path(each).name}
    for folder in folders.values():
        visit, _, template = folder.name.partition(_LONG)
        if visit and template:
            person |= dict.fromkeys([folder, folder.with_name(visit)], folder.with_name(template))
    whose = {sample: str(person.get(folder, folder)) for sample, folder in folders.items()}
    if person and (several := _repeated(whose)):
        names = [folders[sample].name for sample in several[0]]
        visit = next((name for name in names if _LONG in name), names[-1])
        pattern = visit.replace(Path(whose[several[0][0]]).name, "{sample}")
        how = f"a pattern such as {folders[several[0][0]].parent / pattern}, or by " * (
            "{" in pattern
        )
        yield (
            f"{place}: {len(several):,} people have several folders of FreeSurfer's longitudinal "
            f"stream, such as {examples(names, 6)}. Choose one visit for each person in "
            f"`imaging.path`, by {how}a scan list."
        )
    elif templates:
        warn(
            f"{place}: {len(templates):,} folders ({examples(templates)}) are templates of "
            f"FreeSurfer's longitudinal stream, which blend a person's visits. Name one visit's "
            f"{_LONG} folders instead."
        )


def _subject_folder(stats: str) -> Path:
    return Path(stats).parent if Path(stats).name == "stats" else Path(stats)


def _repeated(whose: dict[str, str]) -> list[list[str]]:
    """The IDs of each person who has several."""
    groups: dict[str, list[str]] = {}
    for sample, person in whose.items():
        groups.setdefault(person, []).append(sample)
    return [samples for samples in groups.values() if samples[1:]]
