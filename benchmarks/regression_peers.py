"""The peers of benchmarks/lasso.py. Each runs in a process of its own, on files in a folder.

    python -m benchmarks.regression_peers PEER FOLDER TOLERANCE

The folder holds `Z.npy` (standardised, column-major), `y.npy` (centred), `lambdas.npy`, and for
a group path `sizes.npy` and `l1_ratio.npy`. Only the peer's own call is timed, after a warm-up.
It prints the seconds, and the GB of the matrix and the call, which are not measured for R.
This file imports nothing from genvox, because adelie needs an environment with NumPy 1.
"""

import subprocess
import sys
from pathlib import Path

import numpy as np
from scipy import sparse

from benchmarks.common import timed_with_memory

_GLMNET = """
n <- length(y <- scan("y.txt", quiet = TRUE)); lambdas <- scan("lambdas.txt", quiet = TRUE)
file <- file("Z.npy", "rb"); invisible(readBin(file, "raw", {offset}))
Z <- readBin(file, "double", n * {p}); dim(Z) <- c(n, {p})
suppressMessages(library(glmnet)); glmnet.control(fdev = 0, devmax = 1)
seconds <- system.time(fit <- glmnet(Z, y, lambda = lambdas / n, standardize = FALSE,
                                     intercept = FALSE, thresh = {tol}, maxit = 1e8))[["elapsed"]]
write.table(summary(fit$beta), "beta.txt", row.names = FALSE, col.names = FALSE); cat(seconds)
"""


def adelie(Z, y, lambdas, tol, sizes=None, l1_ratio=0.0):
    import adelie as ad

    groups = None if sizes is None else np.cumsum(sizes) - sizes
    state = ad.grpnet(
        Z,
        ad.glm.gaussian(y),
        groups=groups,
        lmda_path=lambdas / len(y),
        intercept=False,
        tol=tol,
        max_iters=10**8,
        early_exit=False,
        progress_bar=False,
        n_threads=1,
    )
    return state.betas


def celer(Z, y, lambdas, tol):
    from celer import celer_path

    # Its tolerance is a share of |y|^2, and ours of half that.
    return celer_path(Z, y, "lasso", alphas=lambdas / len(y), tol=tol / 2, max_iter=200)[1].T


def skglm(Z, y, lambdas, tol, sizes=None, l1_ratio=0.0):
    from skglm import datafits, penalties, solvers

    n, p = Z.shape
    if sizes is None:
        solver = solvers.AndersonCD(tol=tol, fit_intercept=False, max_iter=200)
        return solver.path(Z, y, datafits.Quadratic(), penalties.L1(1.0), lambdas / n)[1].T
    layout = np.r_[0, np.cumsum(sizes)].astype(np.int32), np.arange(p, dtype=np.int32)
    weights, b, coefs = (1 - l1_ratio) * np.sqrt(sizes), np.zeros(p), []
    strategy = "fixpoint" if l1_ratio else "subdiff"
    solver = solvers.GroupBCD(tol=tol, fit_intercept=False, ws_strategy=strategy)
    for alpha in lambdas / n:
        if l1_ratio:
            penalty = penalties.WeightedL1GroupL2(alpha, weights, np.full(p, l1_ratio), *layout)
        else:
            penalty = penalties.WeightedGroupL2(alpha, weights, *layout)
        b = solver.solve(Z, y, datafits.QuadraticGroup(*layout), penalty, b.copy(), Z @ b)[0]
        coefs.append(b)
    return np.array(coefs)


def glmnet(folder, y, lambdas, tol):
    Z = np.load(folder / "Z.npy", mmap_mode="r")
    np.savetxt(folder / "y.txt", y)
    np.savetxt(folder / "lambdas.txt", lambdas)
    script = _GLMNET.format(offset=Z.offset, p=Z.shape[1], tol=tol)
    seconds = float(subprocess.check_output(["Rscript", "-e", script], cwd=folder))
    feature, step, value = np.loadtxt(folder / "beta.txt").T
    places = step.astype(int) - 1, feature.astype(int) - 1
    return seconds, np.nan, sparse.csr_matrix((value, places), shape=(len(lambdas), Z.shape[1]))


def in_python(solve, folder, y, lambdas, tol):
    Z, groups = np.load(folder / "Z.npy"), {}
    if (folder / "sizes.npy").exists():
        groups = {name: np.load(folder / f"{name}.npy")[()] for name in ("sizes", "l1_ratio")}
    few = {**groups, "sizes": groups["sizes"][:10]} if groups else {}
    solve(Z[:, : few["sizes"].sum() if few else 200].copy("F"), y, lambdas[::25].copy(), tol, **few)
    seconds, added, coefs = timed_with_memory(lambda: solve(Z, y, lambdas, tol, **groups))
    return seconds, Z.nbytes / 1e9 + added, sparse.csr_matrix(coefs)


def main(peer, folder, tol):
    problem = folder, np.load(folder / "y.npy"), np.load(folder / "lambdas.npy"), tol
    solvers = {"adelie": adelie, "celer": celer, "skglm": skglm}
    *cost, coefs = glmnet(*problem) if peer == "glmnet" else in_python(solvers[peer], *problem)
    sparse.save_npz(folder / "coefs.npz", coefs)
    print(*cost)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), float(sys.argv[3]))
