"""Running a whole study through the workflow, and watching its jobs."""

import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd
import psutil
import yaml

from benchmarks.common import print_table
from genvox import SNAKEFILE

Scripts = dict[str, dict[str, float]]


def run_study(folder: Path, config: dict[str, Any], cores: int) -> tuple[float, Scripts]:
    """The wall time, and each script's jobs, seconds and peak resident memory, by polling."""
    (folder / "study.yaml").write_text(yaml.safe_dump({**config, "output": "out"}))
    shutil.rmtree(folder / "out", ignore_errors=True)
    command = [sys.executable, "-m", "snakemake", f"--snakefile={SNAKEFILE}"]
    command += [f"--cores={cores}", "--configfile=study.yaml"]
    start, jobs = time.perf_counter(), dict[int, tuple[str, float, float]]()
    with (folder / "snakemake.log").open("w") as log:
        process = psutil.Popen(command, cwd=folder, stdout=log, stderr=subprocess.STDOUT)
        while process.poll() is None:
            with suppress(psutil.Error, OSError, StopIteration):
                jobs |= dict(_running(process))
            time.sleep(0.1)
    if process.returncode:
        sys.exit(f"The workflow failed: see {folder / 'snakemake.log'}.")
    table = pd.DataFrame(jobs.values(), columns=["script", "seconds", "peak"]).groupby("script")
    summary = table.agg(jobs=("peak", "size"), seconds=("seconds", "sum"), peak=("peak", "max"))
    return time.perf_counter() - start, summary.to_dict("index")


def print_jobs(scripts: Scripts) -> None:
    print_table(
        {"Script": name, "Jobs": each["jobs"], "Seconds": each["seconds"], "Peak GB": each["peak"]}
        for name, each in scripts.items()
    )


def _running(process: psutil.Process) -> Iterator[tuple[int, tuple[str, float, float]]]:
    """Each job's script, its age, and the kernel's record of its peak memory in GB."""
    for child in process.children(recursive=True):
        words = child.cmdline()
        if len(words) > 1 and words[1].endswith(".py"):
            status = Path(f"/proc/{child.pid}/status").read_text().splitlines()
            peak = sum(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
            yield (
                child.pid,
                (Path(words[1]).stem, time.time() - child.create_time(), peak * 1024 / 1e9),
            )
