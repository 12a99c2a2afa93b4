"""Timing, peak memory and tables for the benchmarks."""

import os
import subprocess
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from statistics import median
from typing import Any, TypeVar

T = TypeVar("T")

CACHE = Path("results/benchmarks").resolve()
"""Where simulated inputs are kept between runs."""


def timed(work: Callable[[], T], repeats: int = 1) -> tuple[float, T]:
    """The median wall time in seconds over some calls, and the last result."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return median(seconds), result


def timed_with_memory(work: Callable[[], T]) -> tuple[float, float, T]:
    """One call's seconds, the most GB that it adds to this process, and its result."""
    Path("/proc/self/clear_refs").write_text("5")  # Linux then forgets the peak so far
    before = peak_memory()
    seconds, result = timed(work)
    return seconds, peak_memory() - before, result


def peak_memory() -> float:
    """This process's largest resident size, in GB."""
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e9


def measured(command: Sequence[object]) -> tuple[float, float]:
    """Run a command; give its wall time in seconds and its largest process's peak memory in GB."""
    start = time.perf_counter()
    process = subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e9


def print_table(rows: Iterable[Mapping[str, Any]]) -> None:
    """Print rows as a Markdown table, each as soon as it is ready."""
    for number, row in enumerate(rows):
        if number == 0:
            print("| " + " | ".join(row) + " |\n|" + " --- |" * len(row))
        print("| " + " | ".join(map(_cell, row.values())) + " |", flush=True)
    print()


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
    return str(value)
