import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from hypothesis import settings

ROOT = Path(__file__).resolve().parents[1]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of public data named by GENVOX_TEST_DATA."""
    folder = Path(os.environ.get("GENVOX_TEST_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("no public test data: set GENVOX_TEST_DATA")
    return folder.resolve()


@pytest.fixture(scope="session")
def plink2():
    program = shutil.which("plink2")
    if program is None:
        pytest.skip("plink2 is not installed")
    return program


def snakemake_command(folder, config, *arguments):
    """Write `config` into `folder`, and give the command that runs it from there."""
    command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile"]
    command += ["--directory", folder]
    if config is not None:
        text = yaml.safe_dump({"output": "out", **config}, sort_keys=False)
        (folder / "study.yaml").write_text(text)
        command += ["--configfile", folder / "study.yaml"]
    return [str(word) for word in [*command, "--cores", "1", *arguments]]


@pytest.fixture
def run_study(tmp_path):
    """Run the workflow on a config in the test's own folder; give the output folder."""

    def run(config, *targets):
        command = snakemake_command(tmp_path, config, "--", *targets)
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return tmp_path / config.get("output", "out")

    return run
