"""Setting up one side of a study and running its jobs, for the QC and imaging benchmarks."""

import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from benchmarks.common import measured
from genvox.core.home import HOME
from genvox.io.atomic import write_json
from genvox.io.layout import Layout
from genvox.study.config import read_study

T = TypeVar("T")


def configure(folder: Path, side: str, settings: dict[str, Any]) -> Layout:
    layout = Layout(folder / "out")
    write_json(read_study({side: settings}).part_settings(side), layout.part(side).settings_file)
    return layout


def run_job(layout: Layout, script: str, *options: str) -> tuple[float, float]:
    """Seconds and peak GB of one job on one thread, start-up included."""
    command = [sys.executable, HOME / "scripts" / f"{script}.py", f"--study={layout.root}"]
    return measured([*command, f"--log={layout.root / 'job.log'}", *options])


def apart(work: Callable[..., T], *arguments: Any) -> T:
    """Call in another process: a job's peak memory would otherwise include this one's."""
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(work, *arguments).result()
