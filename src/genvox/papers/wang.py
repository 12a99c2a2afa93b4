"""Figure 5.1 of Wang et al. (2016): what EDPP screening saves on a lasso path."""

import time
from collections.abc import Iterator

import numpy as np

from genvox.analyses.regression.api import lasso_path
from genvox.papers.experiment import Experiment, Row
from genvox.papers.spec import ScreeningSpec
from genvox.simulate.cohorts import risk_score, unrelated_snps

_CAUSAL, _HERITABILITY = 10, 0.3


class Screening(Experiment[ScreeningSpec]):
    """One solver without screening and with EDPP, and then the default engine, on one thread."""

    kind = ScreeningSpec

    def tasks(self) -> list[Row]:
        return [{"snps": p, "seed": seed} for p in self.spec.snps for seed in self.seeds]

    def run(self, snps: int, seed: int) -> Iterator[Row]:
        own, rng = self.spec, np.random.default_rng([seed, snps])
        counts = unrelated_snps(rng, own.samples, snps)
        risk = risk_score(counts[rng.choice(snps, _CAUSAL, replace=False)])
        y = rng.normal(np.sqrt(_HERITABILITY) * risk, np.sqrt(1 - _HERITABILITY))
        for rule in own.rules:
            lasso_path(counts[:200].T, y, n_lambdas=5, screening=rule)  # loads the kernels
            start = time.process_time()
            path = lasso_path(counts.T, y, own.lambdas, own.min_ratio, screening=rule)
            yield {
                "rule": rule,
                "seconds": time.process_time() - start,
                "rejected": path.rejected[1:].mean(),
                "largest_gap": path.gaps.max(),
                "last_l1_norm": np.abs(path.coefs[[-1]].data).sum(),
                "converged": path.converged.all(),
            }
