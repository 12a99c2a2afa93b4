import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings
from studies import ROOT, snakemake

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


@pytest.fixture
def run_study(tmp_path):
    """Run the workflow on a config in the test's own folder; give the output folder."""

    def run(config, *targets):
        snakemake(tmp_path, config, "--", *targets)
        return tmp_path / config.get("output", "out")

    return run
