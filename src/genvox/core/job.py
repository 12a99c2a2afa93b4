"""What every script in scripts/ shares: its command line, its log and its way of failing."""

import argparse
import errno
import inspect
import logging
import os
import shlex
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from genvox.core.errors import InputError, examples

_log = logging.getLogger("genvox")

_HELP = {
    "study": "the study's output folder",
    "analysis": "the name of an analysis in the config",
    "fold": "an outer fold, counted from 1; 0 stands for the whole cohort",
    "chunk": "which share of the work to do, counted from 0",
    "threads": "how many threads to use (default: 1)",
    "log": "a file for the log (default: the terminal)",
}


@dataclass
class Job:
    """What `genvox.io.written` needs to know of the job that this process does."""

    output: Path | None = None
    log: Path | None = None
    moved: dict[Path, Path] = field(default_factory=dict)


current = Job()


@contextmanager
def working_for(output: Path | None, log: Path | None = None) -> Iterator[None]:
    """Within the block, files are written for the study that has this output folder."""
    current.output, current.log = output, log
    try:
        yield
    finally:
        if current.moved:
            _log.warning("%s", moved_message(current.moved))
        current.output, current.log, current.moved = None, None, {}


def moved_message(moved: Mapping[Path, Path]) -> str:
    """Tells where the files went that were in the way of results."""
    why = "edited, or not on record as written by genvox"
    if len(moved) == 1:
        [(path, place)] = moved.items()
        return f"{path} was {why}. It is kept as {place}."
    folder = os.path.commonpath(list(moved.values()))
    return f"{len(moved):,} files were {why}: {examples(moved)}. They are kept under {folder}."


def run(main: Callable[..., None]) -> None:
    """Call `main` with one command-line option for each of its parameters.

    A parameter's annotation converts its text, and the script's docstring is the help.
    `--threads` and `--log` always exist; `main` gets `threads` only if it asks for it.
    """
    parameters = inspect.signature(main).parameters
    parser = argparse.ArgumentParser(description=sys.modules[main.__module__].__doc__)
    for name, parameter in parameters.items():
        if name != "threads":
            parser.add_argument(
                f"--{name}", type=parameter.annotation, required=True, help=_HELP.get(name)
            )
    parser.add_argument("--threads", type=int, default=1, help=_HELP["threads"])
    parser.add_argument("--log", type=Path, help=_HELP["log"])
    options = parser.parse_args()

    _start_log(options.log)
    _limit_threads(options.threads)
    layout = getattr(options, "study", None) or getattr(options, "paper", None)
    try:
        with working_for(getattr(layout, "root", None), options.log):
            main(**{name: getattr(options, name) for name in parameters})
    except (InputError, OSError) as error:
        _log.error("%s", explain(error))
        sys.exit(1)
    except Exception:
        _log.exception("This is a fault in genvox. Please report it with this log.")
        sys.exit(1)
    _log.info("Done.")


def explain(error: Exception) -> str:
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        logging.raiseExceptions = False  # the log lies on the same disk
        return f"The disk is full, or your quota is used up ({error}). Free space, and run again."
    return str(error)


def _start_log(path: Path | None) -> None:
    """Send everything to the log file, and warnings and errors to the terminal too."""
    terminal = logging.StreamHandler()
    handlers: list[logging.Handler] = [terminal]
    if path is not None:
        path.parent.mkdir(parents=True, exist_ok=True)
        handlers.append(logging.FileHandler(path, mode="w", encoding="utf-8"))
        terminal.setLevel(logging.WARNING)
    logging.basicConfig(
        format="%(asctime)s %(levelname)s %(message)s", datefmt="%H:%M:%S", handlers=handlers
    )
    _log.setLevel(logging.INFO)
    _log.info("%s", shlex.join([sys.executable, *sys.argv]))


def _limit_threads(threads: int) -> None:
    """Hold the libraries already loaded, and those still to come, to the job's threads."""
    from threadpoolctl import threadpool_limits

    threadpool_limits(threads)
    for library in ("OMP", "OPENBLAS", "MKL", "RAYON"):
        os.environ[f"{library}_NUM_THREADS"] = str(threads)
    if numba := sys.modules.get("numba"):
        numba.set_num_threads(min(threads, numba.config.NUMBA_NUM_THREADS))
    else:
        os.environ["NUMBA_NUM_THREADS"] = str(threads)
