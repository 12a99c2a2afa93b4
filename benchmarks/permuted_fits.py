"""Times the permuted fits of whichever genvox is on the path, and prints the result as JSON.

python -m benchmarks.permuted_fits FOLDER SETTINGS PERMUTATIONS REPEATS
"""

import json
import sys
import time
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.common import peak_memory


def released_fits(x, y, settings):
    from genvox.cohort.adjust import standardise
    from genvox.inference.permutation import Permutations
    from genvox.scca.model import Model

    model, (n, _) = Model(settings), x.shape
    shuffles = Permutations(np.empty((n, 0)), np.arange(n), np.zeros(n, int), [0])
    designs = standardise(x), standardise(y)
    return partial(shuffles.correlations, model.bind(print, seed=0), *designs, model.cells)


def present_fits(x, y, settings):
    from genvox.analyses.scca.model import Fitter
    from genvox.analyses.scca.spec import SccaSpec
    from genvox.analyses.scca.tuning import permuted_fits
    from genvox.stats.adjust import design_of
    from genvox.stats.permutation import Permutations

    spec, (n, _) = SccaSpec.of(settings), x.shape
    shuffles = Permutations(np.empty((n, 0)), np.arange(n), np.zeros(n, int), [0])
    designs = design_of(x), design_of(y)
    return partial(permuted_fits, Fitter(spec), shuffles, *designs, spec.cells)


def main():
    folder, settings, count, repeats = sys.argv[1:]
    fits = present_fits if find_spec("genvox.analyses") else released_fits
    x, y = (np.load(Path(folder, f"{name}.npy"), mmap_mode="r") for name in "xy")
    fits(x[:50, :60], y[:50, :60], json.loads(settings))(range(4))  # loads the kernels
    work, seconds = fits(x, y, json.loads(settings)), []
    for _ in range(int(repeats)):
        start = time.perf_counter()
        r = work(range(int(count)))[0]
        seconds.append(time.perf_counter() - start)
    peak = peak_memory()
    print(json.dumps({"seconds": median(seconds), "peak": peak, "r": r.tolist()}))


if __name__ == "__main__":
    main()
