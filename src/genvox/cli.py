"""The `genvox` command: the bundled workflow, from any folder."""

import argparse
import io
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from subprocess import PIPE, STDOUT
from typing import Any

from genvox import __version__
from genvox.core.errors import InputError
from genvox.core.home import HOME, RESOURCES, SNAKEFILE
from genvox.core.job import explain, working_for
from genvox.io.atomic import write_text
from genvox.study.config import read_study, resolve
from genvox.study.config_file import read_config

_FULL_LOG = "--full-log"


def main(arguments: Sequence[str] | None = None) -> int:
    options = vars(_parser().parse_args(arguments))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name must not crash an ASCII terminal
    try:
        status: int = options.pop("command")(**options)
    except (InputError, OSError) as error:
        print(explain(error), file=sys.stderr)
        return 1
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("genvox", description="Brain imaging genetics.")
    parser.add_argument("--version", action="version", version=f"genvox {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(command: Any) -> argparse.ArgumentParser:
        summary = command.__doc__
        sub = commands.add_parser(command.__name__.lstrip("_"), help=summary, description=summary)
        sub.set_defaults(command=command)
        return sub

    add(_init).add_argument("folder", type=Path, nargs="?", default=Path())
    example = add(_example)
    example.add_argument("name", nargs="?", help="without a name, the examples are listed")
    example.add_argument("folder", type=Path, nargs="?", help="by default, the example's name")
    example.add_argument(
        "--from",
        dest="copies",
        metavar="PLACE",
        help="a folder or web address with copies of the original files, instead of GitHub",
    )
    add(_check).add_argument("config", type=Path)
    run = add(_run)
    run.add_argument(_FULL_LOG, action="store_true", help="show Snakemake's own log")
    run.add_argument("config", type=Path)
    run.add_argument("flags", nargs=argparse.REMAINDER, help="targets and flags for Snakemake")
    apply = add(_apply)
    apply.add_argument("model", type=Path, help="analyses/NAME/model.json of the first study")
    apply.add_argument("config", type=Path, help="the study config of the new cohort")
    apply.add_argument("flags", nargs=argparse.REMAINDER, help="flags for Snakemake")
    return parser


def _init(folder: Path) -> int:
    """Write a commented study.yaml, which runs the demo until you edit it."""
    return _write_study((RESOURCES / "study.yaml").read_text("utf-8"), _new_study(folder))


def _example(name: str | None, folder: Path | None, copies: str | None) -> int:
    """Download an example's public data, and write its study.yaml."""
    from genvox.examples import catalogue

    if name is None:
        print(*(f"{key}: {text}" for key, text in catalogue.summaries().items()), sep="\n")
        return 0
    path = _new_study(folder or Path(name))
    return _write_study(catalogue.prepare(name, path.parent, copies, print), path)


def _new_study(folder: Path) -> Path:
    if (path := folder / "study.yaml").exists():
        raise InputError(f"{path} exists already. Move it, or choose another folder.")
    return path


def _write_study(text: str, path: Path) -> int:
    write_text(text, path)
    print(f"Wrote {path}. From that folder: genvox run study.yaml")
    return 0


def _check(config: Path) -> int:
    """Read the headers of all inputs; count people, features and jobs; list every problem."""
    from genvox.core.problems import refuse
    from genvox.study.check import check

    study = read_study(read_config(config))
    if study.simulate and not all(map(Path.exists, study.simulate.outputs)):
        print("The inputs do not exist yet: the run simulates them first.")
    else:
        result = check(study)
        _show([*result.lines(), *result.remarks], result.warnings)
        refuse(result.problems)
    plan = _snakemake(config, ["--dry-run", "--quiet", "rules"], capture=True)
    if plan.returncode:
        raise InputError(plan.stdout)
    totals = re.findall(r"^total\s+(\d+)", plan.stdout, re.MULTILINE)
    print(f"jobs to run: {int(totals[-1]) if totals else 0:,}\nNo problem found.")
    return 0


def _run(config: Path, flags: list[str], full_log: bool) -> int:
    """Run a study, on all cores of this machine or with `--profile slurm`."""
    from genvox.io.layout import Layout
    from genvox.study.display import Display, only_runs, runs_all

    full_log, flags = full_log or _FULL_LOG in flags, [each for each in flags if each != _FULL_LOG]
    content = read_config(config)
    # After `--config`, KEY=VALUE replaces a key of the file.
    outputs = [each.removeprefix("output=") for each in flags if each.startswith("output=")]
    output = content.get("output") if "paper" in content else resolve(content)["output"]
    if not only_runs(flags) or not (outputs or output):
        return _snakemake(config, flags).returncode
    layout = Layout(outputs[-1] if outputs else str(output))
    display = Display(layout.root / "logs" / "snakemake.log", full_log)
    with _command(config, flags) as command:
        _leave_interrupts_to_snakemake()
        status = display.follow(command)
    display.finish(status, layout, whole="paper" not in content and runs_all(flags))
    return status


def _apply(model: Path, config: Path, flags: list[str]) -> int:
    """Score a new cohort with a saved model, and test whether the association replicates."""
    from genvox.core.notes import collect
    from genvox.io.saved_model import SavedModel
    from genvox.study.replication import apply_model

    saved, study = SavedModel.load(model), read_study(read_config(config))
    if not (study.genetics and study.imaging):
        raise InputError(f"{config}: applying a model needs both `genetics` and `imaging`.")
    if status := _snakemake(config, ["cohort", *flags]).returncode:
        return status
    with collect() as notes, working_for(Path(study.output)):
        part = apply_model(saved, study)
    _show([*notes.remarks, f"The tables are in {part.results}."], notes.warnings)
    return 0


def _show(lines: list[str], warnings: list[str]) -> None:
    print(*lines, *(f"Warning: {text}" for text in warnings), sep="\n", flush=True)


def _snakemake(
    config: Path, flags: list[str], capture: bool = False
) -> subprocess.CompletedProcess:
    from genvox.study.display import signals_passed_to

    with _command(config, flags) as command:
        if capture:
            return subprocess.run(command, stdout=PIPE, stderr=STDOUT, text=True)
        _leave_interrupts_to_snakemake()
        with subprocess.Popen(command) as run, signals_passed_to(run):
            return subprocess.CompletedProcess(command, run.wait())


def _leave_interrupts_to_snakemake() -> None:
    """Snakemake gets Ctrl-C too, and needs time to cancel its jobs."""
    signal.signal(signal.SIGINT, lambda *_: None)


@contextmanager
def _command(config: Path, flags: list[str]) -> Iterator[list[str]]:
    """Snakemake reads only UTF-8, so it gets a copy of the config, in a place that nodes share."""
    content = read_config(config)
    if "paper" not in content:
        resolve(content)
    scratch = Path(".snakemake").resolve()
    scratch.mkdir(exist_ok=True)
    with tempfile.NamedTemporaryFile("w", dir=scratch, prefix="config-", suffix=".json") as copy:
        json.dump(content, copy)
        copy.flush()
        command = [sys.executable, "-m", "snakemake", "--configfile", copy.name]
        yield [*command, "--snakefile", SNAKEFILE, *_with_profile(flags)]


def _with_profile(flags: list[str]) -> list[str]:
    """Point a bundled profile's name at its folder, and use `laptop` where none is named."""
    words = [part for flag in flags for part in re.split(r"(?<=^--profile)=", flag)]
    if "--profile" not in words and "SNAKEMAKE_PROFILE" not in os.environ:
        words = ["--profile", "laptop", *words]
    bundled = {path.name: str(path) for path in (HOME / "workflow" / "profiles").iterdir()}
    return [
        bundled.get(word, word) if before == "--profile" else word
        for before, word in zip(["", *words], words, strict=False)
    ]
