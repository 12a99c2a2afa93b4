"""How well estimated weights recover true ones."""

import numpy as np

from genvox.core.kinds import Array, Mask


def auc(estimate: Array, truth: Array) -> float:
    """The chance that a true feature outweighs a null one in magnitude. Ties count half."""
    size = np.abs(estimate)
    return float(np.mean(np.sign(size[truth != 0, None] - size[truth == 0]) + 1) / 2)


def cosine(estimate: Array, truth: Array) -> float:
    """Without its sign, which is arbitrary; 0 for an empty estimate."""
    return float(abs(estimate @ truth) / (np.linalg.norm(estimate) * np.linalg.norm(truth) or 1))


def proportions(selected: Mask, true: Mask) -> dict[str, float]:
    """The false discovery proportion, and the true positive one if anything is true."""
    return {
        "fdp": np.sum(selected & ~true) / max(selected.sum(), 1),
        "tpp": float(np.mean(selected[true])) if true.any() else np.nan,
    }


def pair_agreement(estimate: Array, truth: Array) -> float:
    """Jaccard's index between the pairs of equal non-zero weights in each."""

    def pairs(w: Array) -> Mask:
        equal = np.abs(w[:, None] - w) <= 1e-9 * np.abs(w).max()
        return np.triu(equal & (w != 0), 1)

    ours, true = pairs(estimate), pairs(truth)
    return int(np.sum(ours & true)) / max(int(np.sum(ours | true)), 1)
