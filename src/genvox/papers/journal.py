"""The finished runs of one job, kept on disk so that a stopped job goes on where it was."""

import json
from collections.abc import Iterable
from pathlib import Path

from genvox.io.atomic import write_text
from genvox.papers.experiment import Row


class Journal:
    """A first line with the `key` of what the runs rest on, and then a line of JSON for each run.

    A file with another key is begun anew, and a last line that was cut short is dropped.
    """

    def __init__(self, path: Path, key: str) -> None:
        self.path, self.runs = path, dict[int, list[Row]]()
        lines = path.read_text(encoding="utf-8").split("\n")[:-1] if path.is_file() else []
        lines = lines if lines[:1] == [key] else [key]
        write_text("".join(f"{line}\n" for line in lines), path)
        self.runs.update(map(json.loads, lines[1:]))

    def add(self, number: int, rows: Iterable[Row]) -> None:
        """Record a run. Its rows are read back, so they are the same whether it resumed or not."""
        line = json.dumps([number, list(rows)], default=lambda value: value.tolist())
        with self.path.open("a", encoding="utf-8") as file:
            file.write(f"{line}\n")
        self.runs.update([json.loads(line)])
