"""Running a whole study through the workflow, and watching its jobs."""

import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd
import psutil
import yaml

from benchmarks.common import print_table
from benchmarks.released import using
from genvox.core.home import HOME

_POLL = 0.1

Scripts = dict[str, dict[str, float]]


def run_study(
    folder: Path, config: dict[str, Any], cores: int, checkout: Path = HOME
) -> tuple[float, Scripts]:
    """The wall time, and what each script's jobs took, by polling. See `_running`."""
    (folder / "study.yaml").write_text(yaml.safe_dump({**config, "output": "out"}))
    for earlier in ("out", ".snakemake"):
        shutil.rmtree(folder / earlier, ignore_errors=True)
    command = [sys.executable, "-m", "snakemake", f"--snakefile={checkout / 'workflow/Snakefile'}"]
    command += [f"--cores={cores}", "--configfile=study.yaml"]
    start, jobs = time.perf_counter(), list[dict[str, Any]]()
    with (folder / "snakemake.log").open("w") as log:
        process = psutil.Popen(
            command, cwd=folder, env=using(checkout), stdout=log, stderr=subprocess.STDOUT
        )
        while process.poll() is None:
            with suppress(psutil.Error, OSError):
                jobs += _running(process, time.perf_counter() - start)
            time.sleep(_POLL)
    if process.returncode:
        sys.exit(f"The workflow failed: see {folder / 'snakemake.log'}.")
    seconds, seen = time.perf_counter() - start, pd.DataFrame(jobs)
    table = seen.groupby(["script", "pid"], sort=False).max().groupby("script", sort=False)
    summary = table.max().assign(start=table["start"].min(), seconds=table["seconds"].sum())
    summary = summary.assign(
        longest=table["seconds"].max() / 60,
        jobs=table.size(),
        together=seen.groupby("end")["own"].sum().max(),
    )
    summary = summary.join(_requests(folder / "snakemake.log"))
    return seconds, summary.to_dict("index")


def print_jobs(scripts: Scripts) -> None:
    names = {"jobs": "Jobs", "seconds": "Seconds", "peak": "Peak GB", "own": "Less mapped files"}
    names |= {"gb": "GB asked", "longest": "Longest, min", "minutes": "Minutes asked"}
    print_table(
        {"Script": script} | {name: each[key] for key, name in names.items()}
        for script, each in scripts.items()
    )


def _requests(log: Path) -> pd.DataFrame:
    """The least memory and time that each script's jobs would ask of a cluster."""
    rows = []
    for rule, text in re.findall(r"rule (\w+):.*?resources: ([^\n]*)", log.read_text(), re.DOTALL):
        asked = {key: float(value) for key, value in re.findall(r"(\w+)=(\d+)", text)}
        script = {"cohort": "cohort_join", "page": "report"}.get(rule, rule)
        rows.append((script, asked.get("mem_mb", 0) / 1000, asked.get("runtime", 0)))
    return pd.DataFrame(rows, columns=["script", "gb", "minutes"]).groupby("script").min()


def _running(process: psutil.Process, now: float) -> Iterator[dict[str, Any]]:
    """Each job's script and age; in GB its peak memory, and its present one less mapped files."""
    for child in process.children(recursive=True):
        if script := _script_of(child):
            lines = Path(f"/proc/{child.pid}/status").read_text().splitlines()
            sizes = {line.split()[0]: line.split()[1] for line in lines if line.endswith("kB")}
            peak, own = (int(sizes.get(key, 0)) * 1024 / 1e9 for key in ("VmHWM:", "RssAnon:"))
            stat = Path(f"/proc/{child.pid}/stat").read_text().rpartition(")")[2].split()
            age = time.clock_gettime(time.CLOCK_BOOTTIME) - int(stat[19]) / os.sysconf("SC_CLK_TCK")
            times = {"seconds": age, "start": now - age, "end": now}
            yield {"script": script, "pid": child.pid, "peak": peak, "own": own} | times


def _script_of(process: psutil.Process) -> str | None:
    """A forked job keeps its server's command line, and takes the start of its script's name."""
    words = [*process.cmdline(), "", ""]
    if "genvox.study.warm" in words:
        return _scripts().get(process.name())
    return Path(words[1]).stem if Path(words[1]).parent.name == "scripts" else None


@cache
def _scripts() -> dict[str, str]:
    return {path.stem[:15]: path.stem for path in (HOME / "scripts").glob("*.py")}
