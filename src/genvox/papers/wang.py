"""Figure 5.1 of Wang et al. (2016): what EDPP screening saves on a lasso path."""

import time
from collections.abc import Iterator
from typing import TypeVar

import numpy as np
import pandas as pd

from genvox.analyses.regression.api import lasso_path
from genvox.core.kinds import Array
from genvox.papers.experiment import Experiment, Row
from genvox.papers.passes import count_steps
from genvox.papers.spec import PathsSpec, ScreeningSpec
from genvox.simulate.cohorts import risk_score, unrelated_snps

_CAUSAL, _HERITABILITY = 10, 0.3


P = TypeVar("P", bound=PathsSpec)


class _OnEachSize(Experiment[P]):
    """One run for each number of SNPs and seed."""

    def tasks(self) -> list[Row]:
        return [{"snps": p, "seed": seed} for p in self.spec.snps for seed in self.seeds]

    def draw(self, snps: int, seed: int) -> tuple[Array, Array]:
        """Allele counts, SNPs by people, and a trait."""
        rng = np.random.default_rng([seed, snps])
        counts = unrelated_snps(rng, self.spec.samples, snps)
        risk = risk_score(counts[rng.choice(snps, _CAUSAL, replace=False)])
        return counts, rng.normal(np.sqrt(_HERITABILITY) * risk, np.sqrt(1 - _HERITABILITY))


class Passes(_OnEachSize[PathsSpec]):
    """The work of the chapter's solver without screening and with EDPP, in passes over all SNPs."""

    kind = PathsSpec

    def run(self, snps: int, seed: int) -> Iterator[Row]:
        counts, y = self.draw(snps, seed)
        ratios = np.geomspace(1, self.spec.min_ratio, self.spec.lambdas)
        each = pd.DataFrame(count_steps(counts.T, y, ratios))
        share, plain = each["kept"] / snps, each["steps_unscreened"].sum()
        screened = len(each) + each["steps"] @ share  # the rule takes a pass for each lambda
        yield {
            "rejected": 1 - share.mean(),
            "missed": each["missed"].sum(),
            "passes_unscreened": plain,
            "passes": screened,
            "speed_up": plain / screened,
        }


class Screening(_OnEachSize[ScreeningSpec]):
    """Coordinate descent without screening and with EDPP, and the default engine, in CPU time."""

    kind = ScreeningSpec

    def run(self, snps: int, seed: int) -> Iterator[Row]:
        own, (counts, y) = self.spec, self.draw(snps, seed)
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
