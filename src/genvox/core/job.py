"""What every script in scripts/ shares: its command line, its log and its way of failing."""

import argparse
import inspect
import logging
import os
import shlex
import sys
from collections.abc import Callable
from pathlib import Path

from genvox.core.errors import InputError

_log = logging.getLogger("genvox")

_HELP = {
    "study": "the study's output folder",
    "analysis": "the name of an analysis in the config",
    "fold": "an outer fold, counted from 1; 0 stands for the whole cohort",
    "chunk": "which share of the work to do, counted from 0",
    "threads": "how many threads to use (default: 1)",
    "log": "a file for the log (default: the terminal)",
}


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
    try:
        main(**{name: getattr(options, name) for name in parameters})
    except (InputError, OSError) as error:
        _log.error("%s", error)
        sys.exit(1)
    except Exception:
        _log.exception("This is a fault in genvox. Please report it with this log.")
        sys.exit(1)
    _log.info("Done.")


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
