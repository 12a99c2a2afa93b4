"""The studies of config/examples, made to run anywhere."""

import re
import shutil
from collections.abc import Callable
from fnmatch import fnmatchcase
from itertools import takewhile
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import BadZipFile

from genvox.core.errors import InputError, suggest
from genvox.core.home import HOME, resource
from genvox.examples import bxd, thousand_genomes, yeast
from genvox.examples.originals import fetch
from genvox.io.stamps import sha256

_SHARED, _OWN = "../shared/data/", "data/"
"""Where the shipped configs look for their data, and where a written study has it."""

_CONVERTERS = {
    "1kg-eur-regions": thousand_genomes.convert,
    "bxd-brain": bxd.convert,
    "yeast-brem": yeast.convert,
}


def summaries() -> dict[str, str]:
    """The first sentence of each example's opening comment."""
    found = {}
    for name, config in _configs().items():
        comment = takewhile(lambda line: line.startswith("# "), config.splitlines())
        found[name] = re.split(r"(?<=[.?]) ", " ".join(line[2:] for line in comment))[0]
    return found


def prepare(name: str, folder: Path, copies: str | None, say: Callable[[str], None]) -> str:
    """Put an example's data under `folder`, and return the text of the config that reads it."""
    if name not in (configs := _configs()):
        raise InputError(f"There is no example '{name}'. {suggest(name, configs)}")
    for data in dict.fromkeys(re.findall(rf"{re.escape(_SHARED)}([\w-]+)/", configs[name])):
        if (target := folder / _OWN / data).exists():
            say(f"{target} exists already, and is used as it is.")
        else:
            say(f"Fetching {resource('examples')[data]['credit']}.")
            _make(target, copies)
    return configs[name].replace(_SHARED, _OWN)


def _configs() -> dict[str, str]:
    paths = sorted((HOME / "config" / "examples").glob("*.yaml"))
    return {path.stem: path.read_text("utf-8") for path in paths}


def _make(target: Path, copies: str | None) -> None:
    """The folder appears only once all its files are there and verified."""
    entry = resource("examples")[target.name]
    names = [n for each in entry["from"] for n in resource("originals") if fnmatchcase(n, each)]
    target.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".partial.", dir=target.parent) as scratch:
        originals, made = [Path(scratch, name) for name in names], Path(scratch, "made")
        for path in originals:
            fetch(path, copies, "`--from`")
        made.mkdir()
        fault = f"The originals of {target.name} are not the expected ones"
        try:
            _CONVERTERS.get(target.name, _keep)(originals, made)
        except (BadZipFile, EOFError, KeyError, OSError, RuntimeError, ValueError) as error:
            raise InputError(f"{fault}, or cannot be converted ({error}).") from None
        for name, expected in entry.get("sha256", {}).items():
            if (found := sha256(made / name)) != expected:
                raise InputError(f"{fault}: their {name} has the SHA-256 {found}, not {expected}.")
        made.rename(target)


def _keep(originals: list[Path], folder: Path) -> None:
    for path in originals:
        shutil.move(path, folder)
