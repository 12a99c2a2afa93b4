"""Every stage beside its peer: prints the tables of docs/benchmarks.md."""

import argparse
import os
import subprocess
import sys

NAMES = ["l1_cca", "structured_cca", "lasso", "whole_genome", "qc", "imaging", "voxel_study"]
NAMES += ["surfaces", "waiting", "permutations", "scan", "mixed_model", "kinship", "biobank"]


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(NAMES)}; by default all")
    parser.add_argument("--small", action="store_true", help="a smoke run at reduced sizes")
    parser.add_argument("--adelie", help="the Python of an environment that has adelie")
    options = parser.parse_args()
    one_thread = {f"{each}_NUM_THREADS": "1" for each in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
    for name in options.names or NAMES:
        print(f"# {name}\n", flush=True)
        command = [sys.executable, "-m", f"benchmarks.{name}", *["--small"] * options.small]
        if name == "lasso" and options.adelie:
            command.append(f"--adelie={options.adelie}")
        subprocess.run(command, env=os.environ | one_thread, check=True)


if __name__ == "__main__":
    main()
