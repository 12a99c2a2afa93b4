"""provenance.json: what a study's results were made from."""

import hashlib
import platform
from importlib import metadata
from pathlib import Path

from genvox import __version__
from genvox.core.home import code_version
from genvox.genetics.build import build_of
from genvox.io.atomic import write_json
from genvox.io.layout import Layout
from genvox.study.spec import StudySpec

FORMAT_VERSION = 1
"""Of the files that people read. It rises when one of them changes its meaning."""


def write_provenance(layout: Layout) -> None:
    study = layout.part("report").spec(StudySpec)
    record = {
        "format_version": FORMAT_VERSION,
        "versions": _packages() | {"python": platform.python_version(), "genvox": __version__},
        "code": code_version(),
        "genome_build": build_of(layout),
        "config": study.config,
        "inputs": {str(path): {"sha256": _checksum(path)} for path in study.files},
    }
    write_json(record, layout.provenance)


def _packages() -> dict[str, str]:
    return dict(sorted((each.name.lower(), each.version) for each in metadata.distributions()))


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
