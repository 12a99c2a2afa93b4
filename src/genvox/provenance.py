"""provenance.json: what a study's results were made from."""

import hashlib
import platform
from importlib import metadata
from pathlib import Path

from genvox import __version__
from genvox.config.study import analysis_files
from genvox.home import code_version
from genvox.io import genotypes, scans
from genvox.io.atomic import write_json
from genvox.kinds import Settings
from genvox.layout import Layout

FORMAT_VERSION = 1
"""Of the files that people read. It rises when one of them changes its meaning."""


def write_provenance(layout: Layout) -> None:
    study = layout.part("report").settings()
    record = {
        "format_version": FORMAT_VERSION,
        "versions": _packages() | {"python": platform.python_version(), "genvox": __version__},
        "code": code_version(),
        "config": study,
        "inputs": {str(path): {"sha256": _checksum(path)} for path in _input_files(study)},
    }
    write_json(record, layout.provenance)


def _packages() -> dict[str, str]:
    return dict(sorted((each.name.lower(), each.version) for each in metadata.distributions()))


def _input_files(study: Settings) -> list[Path]:
    files = genotypes.input_files(study["genetics"]) if "genetics" in study else []
    files += scans.input_files(study["imaging"]) if "imaging" in study else []
    others = [name for each in study["analyses"].values() for name in analysis_files(each)]
    files += map(Path, filter(None, [study["covariates"]["path"], *others]))
    return list(dict.fromkeys(files))


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
