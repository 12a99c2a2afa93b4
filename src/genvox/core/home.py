"""Where the workflow's own files lie, in a checkout or in an installed package."""

import atexit
import hashlib
import os
import shutil
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).resolve().parents[1]

HOME = _PACKAGE / "_bundle" if (_PACKAGE / "_bundle").is_dir() else _PACKAGE.parents[1]
"""The folder that holds workflow/, scripts/, config/, resources/ and envs/."""
RESOURCES = HOME / "resources"
SNAKEFILE = str(HOME / "workflow" / "Snakefile")
_SOURCES = [
    (_PACKAGE, "*.py"),
    (HOME / "scripts", "*.py"),
    (HOME / "workflow", "*.smk"),
    (HOME / "workflow" / "schemas", "*.yaml"),
    (HOME / "workflow" / "report", "[!.]*[!~]"),
    (RESOURCES, "[!.]*[!~]"),
]


@cache
def resource(name: str) -> Any:
    """The content of resources/NAME.yaml."""
    import yaml

    return yaml.safe_load((RESOURCES / f"{name}.yaml").read_text("utf-8"))


def code_version() -> str:
    """A digest of all that makes the results, wherever it is installed."""
    digest = hashlib.sha256()
    for folder, files in _SOURCES:
        for path in sorted(folder.rglob(files)):
            if path.is_file() and "_bundle" not in (name := path.relative_to(folder)).parts:
                digest.update(name.as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:12]


def ensure_cache_folder() -> None:
    """Stand a temporary folder in for the user's cache, if that cannot be written.

    Snakemake does not start without one, and nor does numba in a read-only install. Jobs inherit
    the folder, so a run compiles once.
    """
    cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    nearest = next(each for each in (cache, *cache.parents) if os.access(each, os.F_OK))
    if not os.access(nearest, os.W_OK):
        os.environ["XDG_CACHE_HOME"] = tempfile.mkdtemp(prefix="genvox-")
        atexit.register(shutil.rmtree, os.environ["XDG_CACHE_HOME"], ignore_errors=True)
