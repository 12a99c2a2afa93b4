"""The first release, unpacked from this repository's history, as a baseline to be timed."""

import io
import os
import subprocess
import tarfile
from pathlib import Path

from benchmarks.common import CACHE
from genvox.core.home import HOME

COMMIT = "4157321229e0f3c013c143befc4bc4719938c180"


def released() -> Path:
    """Its checkout."""
    if not (folder := CACHE / "released").exists():
        archive = subprocess.check_output(["git", "-C", HOME, "archive", COMMIT])
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(partial := folder.with_suffix(".partial"), filter="data")
        partial.rename(folder)
    return folder


def using(checkout: Path) -> dict[str, str]:
    """The environment in which `import genvox` gives that checkout's."""
    return os.environ | {"PYTHONPATH": os.pathsep.join([str(checkout / "src"), str(HOME)])}
