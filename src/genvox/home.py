"""Where the workflow's own files lie, in a checkout or in an installed package."""

import hashlib
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

HOME = _PACKAGE / "_bundle" if (_PACKAGE / "_bundle").is_dir() else _PACKAGE.parents[1]
"""The folder that holds workflow/, scripts/, config/ and envs/."""


def code_version() -> str:
    """A digest of the source. Snakemake cannot see that an imported module has changed."""
    digest = hashlib.sha256()
    for folder in (_PACKAGE, HOME / "scripts"):
        for path in sorted(folder.rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:12]
