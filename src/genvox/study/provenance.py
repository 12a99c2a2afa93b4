"""What a study's results are, and what they were made from, for programs to read."""

import platform
from importlib import metadata
from pathlib import Path

from genvox import __version__
from genvox.core.home import code_version
from genvox.genetics.build import build_of
from genvox.io.atomic import write_json
from genvox.io.layout import Layout
from genvox.io.stamps import States, load_states, sha256, written_since
from genvox.report.page import default_title
from genvox.study.columns import describe_tables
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
        "inputs": _inputs(layout, study),
    }
    write_json(record, layout.provenance)
    write_json(describe_tables(study, layout.root, study.parts), layout.columns)
    dataset = {
        "Name": study.title or default_title(layout.root, []),
        "BIDSVersion": "1.10.0",
        "DatasetType": "derivative",
        "GeneratedBy": [{"Name": "genvox", "Version": __version__}],
    }
    write_json(dataset, layout.dataset_description)


def _packages() -> dict[str, str]:
    return dict(sorted((each.name.lower(), each.version) for each in metadata.distributions()))


def _inputs(layout: Layout, study: StudySpec) -> dict[str, dict[str, str | bool]]:
    """The checksums from the start of the run. Files that a rule made are read now."""
    states: States = {}
    for part in study.parts:
        states |= load_states(layout.part(part).work)
    inputs: dict[str, dict[str, str | bool]] = {
        name: {"sha256": states[name].sha256 if name in states else sha256(Path(name))}
        for name in dict.fromkeys([*map(str, study.files), *states])
    }
    for name in written_since(states):
        inputs[name]["changed_during_run"] = True
    return inputs
