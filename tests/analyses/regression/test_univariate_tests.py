import subprocess

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from regression_cases import genotypes, trait

from genvox.analyses.regression.api import univariate_tests
from genvox.analyses.regression.arrays import as_data
from genvox.analyses.regression.univariate import each_feature
from genvox.core.matrix import pack


def example(loss, n=200, p=60):
    rng = np.random.default_rng(0)
    X, covariates = genotypes(rng, n, p, missing=0.05), rng.standard_normal((n, 3))
    y = trait(rng, X, noise=2) + covariates[:, 0]
    y = (y > 0).astype(float) if loss == "logistic" else y
    y[::9] = np.nan
    return X, y, covariates


@pytest.mark.parametrize(("loss", "atol"), [("squared", 0), ("logistic", 1e-4)])
def test_agrees_with_plink2(plink2, tmp_path, loss, atol):
    """PLINK prints six digits, and fits logistic models in single precision."""
    X, y, covariates = example(loss)
    ids = [f"s{i}" for i in range(len(X))]
    (tmp_path / "g.bed").write_bytes(b"\x6c\x1b\x01" + pack(X.T).tobytes())
    (tmp_path / "g.bim").write_text("".join(f"1 v{j} 0 {j + 1} A G\n" for j in range(X.shape[1])))
    (tmp_path / "g.fam").write_text("".join(f"0 {each} 0 0 0 -9\n" for each in ids))
    for name, values in {"y": y + (loss == "logistic"), "c": covariates}.items():
        table = pd.DataFrame(values, pd.Index(ids, name="#IID")).add_prefix(name)
        table.to_csv(tmp_path / name, sep="\t", na_rep="NA")
    flags = "--bfile g --pheno y --covar c --threads 1 --memory 1000 --out out --glm hide-covar"
    flags += " omit-ref no-firth cols=+beta"
    subprocess.run([plink2, *flags.split()], cwd=tmp_path, check=True, capture_output=True)
    theirs = pd.read_csv(next(tmp_path.glob("out.y0.glm.*")), sep="\t")

    ours = univariate_tests(X, y, covariates=covariates, loss=loss)
    assert (theirs["A1"] == "A").all() and (ours["n"] == theirs["OBS_CT"]).all()
    for column in ("beta", "se", "p"):
        np.testing.assert_allclose(ours[column], theirs[column.upper()], rtol=2e-5, atol=atol)


@pytest.mark.parametrize(("loss", "model"), [("squared", sm.OLS), ("logistic", sm.Logit)])
def test_dosages_agree_with_statsmodels(loss, model):
    X, y, covariates = example(loss, p=8)
    X += np.random.default_rng(1).uniform(0, 0.2, X.shape)
    ours = univariate_tests(X, y, covariates=covariates, loss=loss)
    for j in range(8):
        terms = np.column_stack([X[:, j], np.ones(len(X)), covariates])
        fit = model(y, terms, missing="drop").fit(disp=0)
        expected = [fit.params[0], fit.bse[0], fit.pvalues[0]]
        np.testing.assert_allclose(ours.loc[j, ["beta", "se", "p"]], expected, rtol=1e-6)


@pytest.mark.filterwarnings("ignore:.*rank.deficient")
def test_missing_calls_that_remove_a_whole_site():
    X, y, _ = example("squared", p=1)
    site = np.arange(len(X)) < 10
    X[site] = np.nan
    expected = univariate_tests(X[~site], y[~site])
    np.testing.assert_allclose(univariate_tests(X, y, covariates=site), expected, rtol=1e-8)


@pytest.mark.parametrize("loss", ["squared", "logistic"])
def test_untestable_features_have_no_p(loss):
    X, y, covariates = example(loss, p=5)
    X[:, 0], X[:, 1], X[:, 2] = 0.1, np.nan, covariates[:, 1]
    if loss == "logistic":
        X[:, 3] = y
    untested = univariate_tests(X, y, covariates=covariates, loss=loss)["p"].isna()
    assert list(untested) == [True, True, True, loss == "logistic", False]


def test_each_trait_keeps_its_own_people():
    X, y, covariates = example("squared")
    traits = [y, np.roll(y, 1), y**2]
    for numbers, run, tests in each_feature(as_data(X, covariates), traits, "squared", threads=2):
        for column, number in enumerate(numbers):
            alone = univariate_tests(X, traits[number], covariates=covariates)
            np.testing.assert_allclose(tests.p[:, column], alone["p"][run])
