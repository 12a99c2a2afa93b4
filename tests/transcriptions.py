"""The papers' algorithms, line by line in dense NumPy, sharing no code with genvox."""

import numpy as np
from scipy import sparse

ZETA = 1e-60

TABLE_1 = [
    (40, 0.4, "8.8682E+03"),
    (40, 4, "8.8851E+03"),
    (500, 5, "1.1211E+05"),
    (500, 10, "1.1219E+05"),
    (5000, 10, "1.1240E+06"),
    (5000, 20, "1.1245E+06"),
]
"""Chen et al. (2012): groups, gamma and the objective as printed."""


def table_1_problem(n_groups):
    """Groups of 1000 that overlap by 100. The paper misprints p as 1000 G + 100."""
    beta = (np.arange(900 * n_groups + 100) < 450 * n_groups).astype(float)
    return beta, 900 * np.arange(n_groups)[:, None] + np.arange(1000)


def algorithm_1(beta, gamma, groups, tol=1e-6):
    """Chen et al.'s excessive gap method, for equal groups given as rows: v, f(v), gap and t."""
    rows = np.arange(groups.size)
    C = sparse.csr_array((np.full(groups.size, float(gamma)), (rows, groups.ravel())))
    L = gamma**2 * np.bincount(groups.ravel()).max()

    def S2(x):
        return x / np.maximum(1, np.linalg.norm(x, axis=-1, keepdims=True))

    def Cv(v):
        return (C @ v).reshape(groups.shape)

    def v_of(alpha):
        return S2(beta - C.T @ alpha.ravel())

    mu, v = 2 * L, S2(beta)
    alpha = S2(Cv(v) / L)
    for t in range(10**6):
        at_v, best = Cv(v), v_of(alpha)
        f = np.sum((v - beta) ** 2) / 2 + np.linalg.norm(at_v, axis=1).sum()
        phi = np.sum((best - beta) ** 2) / 2 + np.vdot(alpha, Cv(best))
        if (gap := abs(f - phi) / (1 + abs(f) + abs(phi))) <= tol:
            break
        tau = 2 / (t + 3)
        z = (1 - tau) * alpha + tau * S2(at_v / mu)
        mu = (1 - tau) * mu
        v_z = v_of(z)
        v = (1 - tau) * v + tau * v_z
        alpha = S2(z + Cv(v_z) / L)
    return v, f, gap, t


def tlp_diagonal(u, lam, tau, labels=None):
    """Du et al. (2018): (lambda / tau) (D - D~). With group `labels` it is TGL's."""
    squares = u**2 if labels is None else np.bincount(labels, u**2)[labels]
    size = np.sqrt(squares + ZETA)
    return lam / tau * (1 / (2 * size) - np.sign(size - tau) / (2 * size))


def agn_diagonal(u, lam, beta, L):
    """Du et al. (2016), equation 10: lambda D^ + beta D."""
    size = np.sqrt(u**2 + ZETA)
    return lam * (L @ size) / size + beta / (2 * size)


def dense_laplacian(graph):
    A = np.zeros((graph.size, graph.size))
    np.add.at(A, (graph.heads, graph.tails), np.abs(graph.weights))
    A += A.T
    return np.diag(A.sum(axis=1)) - A


def dense_step(X, gram, c, diagonal, gamma):
    """Solve (diag + gamma X'X) u = c, and rescale to |Xu| = 1."""
    u = np.linalg.solve(np.diag(diagonal) + gamma * gram, c)
    return u / np.linalg.norm(X @ u)


def dense_fit(X, Y, start, diagonals, gamma, iterations):
    """Alternate `dense_step`. Each side's first diagonal is taken at its first covariances."""
    data, grams, weights = (X, Y), (X.T @ X, Y.T @ Y), [None, None]
    variate = Y @ start
    for _ in range(iterations):
        for side, A in enumerate(data):
            c = A.T @ variate
            w = c / np.linalg.norm(A @ c) if weights[side] is None else weights[side]
            weights[side] = dense_step(A, grams[side], c, diagonals[side](w), gamma)
            variate = A @ weights[side]
    return weights
