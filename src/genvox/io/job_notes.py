"""A job's notes on disk, for the later job that makes the report's section."""

import json
from dataclasses import asdict
from pathlib import Path

from genvox.core.notes import Notes
from genvox.io.atomic import write_json


def save_notes(notes: Notes, path: Path) -> None:
    write_json(asdict(notes), path)


def load_notes(path: Path) -> Notes:
    return Notes(**json.loads(path.read_text(encoding="utf-8")))
