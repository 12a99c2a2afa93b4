import subprocess
import sys

from genvox.core.home import HOME


def test_every_benchmark_can_be_imported_without_the_paths_that_pytest_adds():
    files = (path.relative_to(HOME) for path in (HOME / "benchmarks").rglob("*.py"))
    modules = sorted(".".join(path.with_suffix("").parts) for path in files)
    assert "benchmarks.structured_cca" in modules
    subprocess.run([sys.executable, "-c", f"import {', '.join(modules)}"], cwd=HOME, check=True)
