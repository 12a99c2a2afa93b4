"""Small problems, and each model written out literally for CVXPY."""

import cvxpy as cp
import numpy as np
import pandas as pd


def genotypes(rng, n, p, missing=0.0, switch=0.15):
    """Allele counts in LD: each haplotype keeps its latent value from SNP to SNP, or redraws it."""
    latent = rng.random((2 * n, p))
    for j in range(1, p):
        kept = rng.random(2 * n) > switch
        latent[kept, j] = latent[kept, j - 1]
    alleles = (latent < rng.uniform(0.15, 0.5, p)) ^ (rng.random(p) < 0.3)
    counts = alleles[:n].astype(float) + alleles[n:]
    counts[rng.random(counts.shape) < missing] = np.nan
    return counts


def standardised(X):
    """Mean 0 and variance 1 with divisor n, after filling missing values with the mean."""
    centred = np.nan_to_num(X - np.nanmean(X, axis=0))
    sd = centred.std(axis=0)
    return np.where(sd > 1e-12, centred / np.maximum(sd, 1e-12), 0)


def trait(rng, X, causal=3, noise=1.0):
    chosen = rng.choice(X.shape[1], min(causal, X.shape[1]), replace=False)
    return standardised(X[:, chosen]).sum(axis=1) + noise * rng.standard_normal(len(X))


def lasso_gaps(X, y, path, covariates=None):
    """Each solution's duality gap over all features, as a share of the null loss."""
    fixed = np.column_stack([np.ones(len(y)), *([] if covariates is None else [covariates])])
    Z, y = (each - fixed @ np.linalg.lstsq(fixed, each)[0] for each in (standardised(X), y))
    residuals = y - path.coefs @ Z.T
    primal = 0.5 * (residuals**2).sum(axis=1) + path.lambdas * abs(path.coefs).sum(axis=1)
    shrink = np.maximum(1, np.abs(residuals @ Z).max(axis=1) / path.lambdas)
    dual = 0.5 * y @ y - 0.5 * ((y - residuals / shrink[:, None]) ** 2).sum(axis=1)
    return (primal - dual) / (0.5 * y @ y)


P = 24
BLOCKS = [list(range(a, b)) for a, b in [(0, 5), (5, 6), (6, 12), (12, 15), (15, 24)]]
OVERLAPPING = [list(range(start, min(start + 7, P))) for start in range(0, P - 2, 4)]
EDGES = [(j, j + step) for step in (1, 3) for j in range(P - step) if j % 7 != 6]
LEVELS = pd.DataFrame(
    {"feature": range(P), "fine": np.arange(P) // 3, "coarse": np.arange(P) // 12}
)
NODES = [list(range(start, start + size)) for size in (1, 3, 12) for start in range(0, P, size)]
ALPHA = 0.6

MODELS = {
    "lasso": {},
    "elastic_net": {"l1_ratio": ALPHA},
    "group_lasso": {"groups": BLOCKS},
    "group_lasso max": {"groups": BLOCKS, "group_norm": "max"},
    "sparse_group_lasso": {"groups": BLOCKS, "l1_ratio": ALPHA},
    "sparse_group_lasso max": {"groups": BLOCKS, "l1_ratio": ALPHA, "group_norm": "max"},
    "overlapping_group_lasso": {"groups": OVERLAPPING, "l1_ratio": ALPHA},
    "tree_lasso": {"tree": {"from": LEVELS, "weights": "sqrt_size"}},
    "fused_lasso": {"l1_ratio": ALPHA},
    "graph_lasso": {"graph": EDGES, "l1_ratio": ALPHA},
    "laplacian_lasso": {"graph": EDGES, "l1_ratio": ALPHA},
    "gflasso": {"graph": EDGES, "l1_ratio": ALPHA},
    "goscar": {"graph": EDGES, "l1_ratio": ALPHA},
}


def penalty(name, b, Z):
    """Equations 5.3 to 5.13 of Wang et al."""
    i, j = np.array(EDGES).T

    def grouped(groups):
        q = "inf" if name.endswith("max") else 2
        return sum(np.sqrt(len(group)) * cp.norm(b[group], q) for group in groups)

    match name.split()[0]:
        case "lasso":
            return cp.norm1(b)
        case "group_lasso":
            return grouped(BLOCKS)
        case "tree_lasso":
            return grouped(NODES)
        case "elastic_net":
            own = cp.sum_squares(b)
        case "sparse_group_lasso":
            own = grouped(BLOCKS)
        case "overlapping_group_lasso":
            own = grouped(OVERLAPPING)
        case "fused_lasso":
            own = cp.norm1(cp.diff(b))
        case "graph_lasso":
            own = cp.norm1(b[i] - b[j])
        case "laplacian_lasso":
            own = cp.sum_squares(b[i] - b[j])
        case "gflasso":
            own = cp.norm1(b[i] - cp.multiply(np.sign(np.corrcoef(Z.T)[i, j]), b[j]))
        case "goscar":
            own = cp.sum(cp.maximum(cp.abs(b[i]), cp.abs(b[j])))
    return ALPHA * cp.norm1(b) + (1 - ALPHA) * own


def solve_exactly(name, loss, X, y, covariates, lam):
    Z, fixed = standardised(X), np.column_stack([np.ones(len(y)), covariates])
    b, c = cp.Variable(P), cp.Variable(fixed.shape[1])
    eta = Z @ b + fixed @ c
    if loss == "squared":
        fit = 0.5 * cp.sum_squares(y - eta)
    else:
        fit = cp.sum(cp.logistic(-cp.multiply(2 * y - 1, eta)))
    tight = {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10}
    cp.Problem(cp.Minimize(fit + lam * penalty(name, b, Z))).solve(cp.CLARABEL, **tight)
    return b.value
