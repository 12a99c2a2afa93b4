"""Where the workflow's own files lie, in a checkout or in an installed package."""

import atexit
import hashlib
import os
import shutil
import tempfile
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

HOME = _PACKAGE / "_bundle" if (_PACKAGE / "_bundle").is_dir() else _PACKAGE.parents[1]
"""The folder that holds workflow/, scripts/, config/ and envs/."""
SNAKEFILE = str(HOME / "workflow" / "Snakefile")


def code_version() -> str:
    """A digest of the source. Snakemake cannot see that an imported module has changed."""
    digest = hashlib.sha256()
    for folder in (_PACKAGE, HOME / "scripts"):
        for path in sorted(folder.rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


def ensure_kernel_cache() -> None:
    """Give numba a folder for compiled kernels if the package and the user's cache are read-only.

    Without one it refuses to import them. Jobs inherit the folder, so a run compiles once.
    """
    cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    places = (_PACKAGE, cache if os.access(cache, os.F_OK) else cache.parent)
    if "NUMBA_CACHE_DIR" not in os.environ and not any(os.access(p, os.W_OK) for p in places):
        os.environ["NUMBA_CACHE_DIR"] = tempfile.mkdtemp(prefix="genvox-")
        atexit.register(shutil.rmtree, os.environ["NUMBA_CACHE_DIR"], ignore_errors=True)
