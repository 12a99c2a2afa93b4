"""The jobs of a regression, run in this process on a small cohort; and once through Snakemake."""

import json

import numpy as np
import pandas as pd
import pytest
import yaml
from regression_cases import genotypes, standardised
from sklearn.linear_model import Lasso

from genvox.analyses.common.plan import table_files
from genvox.analyses.families import resolve_analysis
from genvox.analyses.regression import jobs, tables
from genvox.analyses.regression.api import univariate_tests
from genvox.analyses.regression.jobs import Regression
from genvox.analyses.regression.section import regression_section
from genvox.analyses.regression.traits import store_traits
from genvox.cohort.cohort import People
from genvox.core.errors import InputError
from genvox.core.home import HOME
from genvox.core.matrix import pack
from genvox.io.atomic import write_json
from genvox.io.layout import Layout
from genvox.stats.folds import nested_folds
from genvox.study.config import read_study

N, P = 120, 60


class Study:
    """A cohort whose genotype store has ten more people, in another order."""

    def __init__(self, folder):
        rng, self.layout = np.random.default_rng(0), Layout(folder)
        stored, rows = genotypes(rng, N + 10, P, 0.01, 0.6), rng.permutation(N + 10)[:N]
        self.X, self.age = stored[rows], rng.normal(70, 8, (N, 1))
        z, noise = standardised(self.X), rng.standard_normal((4, N))
        volume = 3000 + 100 * (z[:, 7] + noise[0]) - 20 * self.age[:, 0]
        later = np.where(np.arange(N) % 6, volume - 30 * (z[:, 40] + noise[1] / 2), np.nan)
        self.traits = {
            "volume": volume,
            "volume_m24": later,
            "=noise": noise[2],
            "flat": np.ones(N),
        }
        self.ids = np.array([f"s{i:03}" for i in range(N)])
        diagnosis = 1 + (z[:, 22] + noise[3] / 2 > 0)
        self.phenotypes = folder / "clinic.csv"
        clinic = pd.DataFrame({"IID": self.ids, "dx": diagnosis, "years": 2.0})
        clinic[::-1].to_csv(self.phenotypes, index=False)

        snps = pd.DataFrame({"feature": [f"rs{j}" for j in range(P)], "pos": 1000 * np.arange(P)})
        snps = snps.assign(
            chrom=np.repeat(["1", "2"], P // 2), gene=[f"G{j // 5}" for j in range(P)]
        )
        settings = read_study({"genetics": {"path": "g.bed"}}).part_settings("genetics")
        write_json(settings, self.layout.genetics.settings_file)
        genetics, imaging = self.layout.genetics.store, self.layout.imaging.store
        genetics.write_matrix([pack(stored.T)], np.uint8)
        genetics.write_labels([str(i) for i in range(N + 10)], snps)
        imaging.write_matrix([np.array(list(self.traits.values()))], np.float64)
        imaging.write_labels(self.ids, pd.DataFrame({"feature": list(self.traits)}))
        family, none = np.arange(N), np.zeros(N, dtype=int)
        folds = nested_folds(family, none, 3, 3, seed=0)
        self.people = People(
            self.ids, np.array([rows, family]), self.age, False, family, none, none, *folds
        )
        self.people.save(self.layout.cohort_arrays)

    def run(self, name, draw=False, **settings):
        settings, problems = resolve_analysis(settings, name)
        assert not problems
        part = self.layout.analysis(name)
        write_json({**settings, "seed": 1}, part.settings_file)
        analysis = Regression(self.layout, name)
        store_traits(analysis)
        for chunk in range(settings["jobs"]):
            if settings["method"] == "univariate":
                jobs.scan_features(analysis, chunk, 1)
            else:
                for fold in range(4):
                    jobs.fit_fold(analysis, fold, chunk, 1)
        univariate = settings["method"] == "univariate"
        (tables.write_test_tables if univariate else tables.write_fit_tables)(analysis)
        if analysis.spec.stability:
            for chunk in range(analysis.spec.work["votes"]):
                jobs.vote(analysis, chunk, 1)
            tables.write_stability_tables(analysis)
        paths = table_files(part, analysis.spec.tables)
        found = {path.stem: pd.read_csv(path, sep="\t") for path in paths}
        if draw:
            regression_section(analysis)
            found["section"] = json.loads(part.section.read_text())
        return found


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return Study(tmp_path_factory.mktemp("study"))


def test_nested_tuning_matches_a_literal_loop(study):
    found = study.run("loop", method="lasso", traits="volume", n_lambdas=12, tol=1e-9)
    y, ratios = study.traits["volume"], np.geomspace(1, 0.05, 12)

    def predictions(train, test):
        """The covariates' residuals of the trait, and the lasso's predictions of them."""
        mean = np.nanmean(study.X[train], axis=0)
        Z = np.nan_to_num(study.X - mean)
        both, fixed = np.column_stack([y, Z / Z[train].std(axis=0)]), np.c_[np.ones(N), study.age]
        both -= fixed @ np.linalg.lstsq(fixed[train], both[train])[0]
        left, Z = both[:, 0], both[:, 1:]
        alphas = ratios * np.abs(Z[train].T @ left[train]).max() / len(train)
        models = [Lasso(alpha, fit_intercept=False, tol=1e-12, max_iter=10**5) for alpha in alphas]
        return left[test], np.array([m.fit(Z[train], left[train]).predict(Z[test]) for m in models])

    for row in found["folds"].itertuples():
        inner = [predictions(*split) for split in study.people.inner_splits(row.fold)]
        step = sum(((left - fitted) ** 2).sum(axis=1) for left, fitted in inner).argmin()
        left, fitted = predictions(*study.people.split(row.fold))
        assert row.ratio == pytest.approx(ratios[step]) and row.converged
        assert row.test_r == pytest.approx(np.corrcoef(left, fitted[step])[0, 1], abs=1e-6)
    assert list(found["folds"]["fold"]) == [1, 2, 3]
    best = found["weights"].iloc[0]
    assert tuple(best[["side", "feature", "component", "gene"]]) == ("genetics", "rs7", 1, "G1")
    assert best["effect"] == pytest.approx(
        best["weight"] * y.std() / np.nanstd(study.X[:, 7]), 0.02
    )


def test_every_usable_trait_is_analysed_however_the_jobs_are_cut(study):
    shared = {"method": "lasso", "n_lambdas": 20}
    one = study.run("one", draw=True, stability={"subsamples": 6, "jobs": 1}, **shared)
    many = study.run("many", jobs=4, stability={"subsamples": 6, "jobs": 9}, **shared)
    for name, table in many.items():
        pd.testing.assert_frame_equal(table, one[name], atol=1e-6)
    assert list(one["folds"]["trait"].unique()) == ["volume", "volume_m24", "'=noise"]
    assert one["selection"]["feature"].iloc[0] == "rs7"
    assert one["gene_selection"]["gene"].iloc[0] == "G1"
    assert set(one["screening"]["rule"]) == {"sis", "strong", "safe", "dome", "edpp", "gap_safe"}
    assert "'flat' is constant" in " ".join(one["section"]["remarks"])
    assert "rs7 (G1)" in one["section"]["findings"][0]


def test_a_change_between_visits_with_genes_as_groups(study):
    change = {"name": "loss", "before": "volume", "after": "volume_m24", "interval": "years"}
    found = study.run(
        "change",
        method="sparse_group_lasso",
        traits=[change],
        phenotypes=str(study.phenotypes),
        grid={"l1_ratio": [0.3, 0.9]},
        n_lambdas=8,
        choose="one_se",
    )
    stored = study.layout.analysis("change").store.matrix().read()[0]
    np.testing.assert_allclose(stored, (study.traits["volume_m24"] - study.traits["volume"]) / 2)
    assert found["weights"]["feature"].iloc[0] == "rs40" and found["weights"]["effect"].iloc[0] < 0
    assert set(found["folds"]["l1_ratio"]) <= {0.3, 0.9} and found["folds"]["test_r"].min() > 0.6
    assert found["path"]["chosen"].sum() == 1


def test_a_diagnosis_from_a_further_table(study):
    settings = {"traits": "DX", "phenotypes": {"path": str(study.phenotypes)}, "n_lambdas": 8}
    found = study.run("dx", method="logistic", stability={"subsamples": 4}, **settings)
    assert found["weights"]["feature"].iloc[0] == found["selection"]["feature"].iloc[0] == "rs22"
    assert found["folds"]["test_r2"].min() > 0.1 and found["selection"]["direction"].iloc[0] == 1


def test_an_unconverged_fit_is_reported(study):
    settings = {"solver": "proximal_gradient", "max_iter": 1, "n_lambdas": 4, "traits": "volume"}
    found = study.run("rough", draw=True, method="fused_lasso", **settings)
    assert not found["folds"]["converged"].any()
    assert "did not converge" in found["section"]["warnings"][0]


def test_empty_models_are_reported_as_such(study):
    found = study.run(
        "empty", draw=True, method="lasso", traits="volume", n_lambdas=1, stability=True
    )
    assert found["weights"].empty and found["selection"].empty
    assert (found["folds"]["test_r"] == 0).all()
    assert "no genetic feature" in found["section"]["findings"][0]


def test_univariate_tables(study):
    found = study.run("scan", draw=True, method="univariate", traits="vol*", jobs=3)
    tests = found["associations"].set_index(["trait", "feature"])
    for name, row in zip(("volume", "volume_m24"), found["inflation"].itertuples(), strict=True):
        expected = univariate_tests(study.X, study.traits[name], covariates=study.age)
        np.testing.assert_allclose(tests.loc[name]["p"], np.sort(expected["p"]))
        assert row.significant == np.count_nonzero(expected["p"] <= 0.05 / (2 * P))
    few = study.run("few", method="univariate", traits="vol*", max_p=0.01)
    np.testing.assert_allclose(few["associations"]["q"][:2], tests["q"][:2])
    assert len(few["associations"]) == np.count_nonzero(tests["p"] <= 0.01)
    pd.testing.assert_frame_equal(few["inflation"], found["inflation"])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"traits": "volum"}, "Did you mean 'volume'"),
        ({"traits": "thick*"}, "matches no imaging feature"),
        ({"traits": "flat"}, "is constant"),
        ({"traits": "volume", "loss": "logistic"}, "two values"),
        ({"traits": [{"name": "flat", "before": "volume", "after": "volume_m24"}]}, "is taken"),
    ],
)
def test_bad_traits_are_named(study, settings, message):
    with pytest.raises(InputError, match=message):
        study.run("bad", method="lasso", **settings)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"method": "univariate", "stability": True}, "does not use `stability`"),
        ({"method": "lasso", "max_p": 0.1}, "does not use `max_p`"),
        ({"method": "lasso", "stability": {"subsample": 5}}, "Did you mean 'subsamples'"),
        ({"method": "lasso", "stability": {"threshold": 0.5}}, "threshold"),
        ({"method": "lasso", "phenotypes": "clinic.csv"}, "needs `traits`"),
        ({"method": "logistic", "loss": "squared"}, "use `lasso`"),
    ],
)
def test_bad_settings_are_named(settings, message):
    assert message in " ".join(resolve_analysis(settings, "analysis")[1])


@pytest.mark.slow
def test_the_bxd_example_runs(shared, run_study):
    text = (HOME / "config/examples/bxd-stability.yaml").read_text()
    out = run_study(yaml.safe_load(text.replace("../shared/data", str(shared))))
    selection = pd.read_csv(out / "analyses/stable/selection.tsv", sep="\t")
    scan = pd.read_csv(out / "analyses/scan/associations.tsv", sep="\t")
    assert selection["trait"].nunique() == 8
    assert (
        selection["feature"].iloc[0]
        == scan[scan["trait"] == selection["trait"][0]]["feature"].iloc[0]
    )
