"""The JSON files in which BIDS describes a scan."""

import json
import re
from functools import lru_cache
from pathlib import Path

from genvox.core.errors import InputError
from genvox.io.text import read_text

_LEVELS = 4  # the folders of the data type, the session, the person and the data set


def sidecars(path: str | Path) -> list[Path]:
    """The files that apply to a scan, the most specific first.

    One applies if it lies in the scan's folder or above, has its suffix, and names no entity that
    the scan's name lacks: task-rest_bold.json describes sub-1_task-rest_bold.nii.gz.
    """
    path = Path(path)
    stem = re.sub(r"\.[dp]tseries$", "", path.name.removesuffix(".gz").rpartition(".")[0])
    *entities, suffix = stem.split("_")
    found = [own for end in ("json", "JSON") if (own := path.with_name(f"{stem}.{end}")).is_file()]
    if stem.startswith("sub-"):
        for folder in path.parents[:_LEVELS]:
            listed = (
                _described(folder.absolute(), folder.stat().st_mtime_ns) if folder.is_dir() else {}
            )
            for person in entities[0] if entities else "", "":
                for *named, ending in listed.get(person, []):
                    if ending == suffix and set(named) <= set(entities):
                        found.append(folder / f"{'_'.join([*named, ending])}.json")
            if (folder / "dataset_description.json").exists():
                break
    return list(dict.fromkeys(found))


def stated_repetition_time(path: str | Path) -> float | None:
    for file in sidecars(path):
        try:
            content = json.loads(read_text(file))
            if "RepetitionTime" in content:
                return float(content["RepetitionTime"])
        except (ValueError, TypeError) as error:
            raise InputError(
                f"{file}: its RepetitionTime cannot be read ({error}). Repair it, or set "
                "`imaging.connectome.repetition_time`."
            ) from None
    return None


@lru_cache(16)
def _described(folder: Path, _changed: int) -> dict[str, list[list[str]]]:
    """The parts of each JSON file's name, the longest first, by the person it names, if any."""
    by_person: dict[str, list[list[str]]] = {}
    for parts in sorted((file.stem.split("_") for file in folder.glob("*.json")), key=len)[::-1]:
        by_person.setdefault(parts[0] if parts[0].startswith("sub-") else "", []).append(parts)
    return by_person
