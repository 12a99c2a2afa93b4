import numpy as np
import pytest

from genvox.cohort.covariates import read_covariates
from genvox.cohort.join import common_samples
from genvox.cohort.variables import cross, regressors
from genvox.core.errors import InputError
from genvox.core.notes import collect
from genvox.study.config import read_study

TABLE = "IID,age,sex,site,fam\na,70,M,1,f1\nb,61,m,2,f1\nc,-9,F ,3,0\nd,66,f,1,\ne,80,M ,2,f2\n"


@pytest.fixture
def read(tmp_path):
    def read(text=TABLE, folds=None, **own):
        (tmp_path / "c.csv").write_text(text)
        covariates = {"path": str(tmp_path / "c.csv"), **own}
        study = read_study({"imaging": {"path": "y.tsv"}, "covariates": covariates, "folds": folds})
        return read_covariates(study)

    return read


def test_text_levels_ignore_case_and_padding(read):
    assert regressors(read(columns="Sex").adjust["sex"]).T.tolist() == [[1, 1, 0, 0, 1]]


def test_numbers_are_levels_only_on_request(read):
    assert regressors(read(columns="site").adjust["site"]).shape == (5, 1)
    assert regressors(read(columns="site", categorical="site").adjust["site"]).shape == (5, 2)


def test_a_missing_covariate_drops_the_person_or_takes_the_mean(read):
    with collect() as notes:
        assert list(read(columns="age", missing_codes=-9).index) == ["a", "b", "d", "e"]
    assert "1 people lack a covariate (age: 1) and are left out." in notes.remarks
    imputed = read(columns="age", missing_codes=-9, missing="impute").adjust["age"]
    assert regressors(imputed)[2, 0] == np.mean([70, 61, 66, 80])


def test_by_default_every_column_but_the_family_is_a_covariate(read):
    table = read(folds={"family": "fam"})
    assert list(table.adjust) == ["age", "sex", "site"]
    assert table.family.isna().tolist() == [False, False, True, True, False]


def test_a_stray_word_is_an_error_only_in_a_column_in_use(read):
    stray = TABLE.replace("61", "unknown")
    with pytest.raises(InputError, match="sample b, column 'age': 'unknown'"):
        read(stray, columns="age")
    assert "age" not in read(stray, columns="sex").check


def test_a_column_of_names_never_becomes_a_factor(read):
    with pytest.raises(InputError, match="30 different texts"):
        read("IID,name\n" + "".join(f"s{k},person{k}\n" for k in range(30)))


def test_a_continuous_stratum_counts_by_quartile(read):
    table = read("IID,age\n" + "".join(f"s{k:02},{k}\n" for k in range(20)))
    assert cross([table.adjust["age"]], 20).tolist() == np.repeat(range(4), 5).tolist()


def test_the_join_counts_losses_per_input():
    with collect() as notes:
        assert common_samples({"genetics": ["c", "a", "b"], "imaging": ["b", "a"]}) == ["a", "b"]
    assert len(notes.remarks) == 1 and "1 of the 3 people in genetics" in notes.remarks[0]


def test_no_common_id_shows_both_spellings():
    with pytest.raises(InputError, match=r"'sub-001'.*'001'"):
        common_samples({"genetics": ["sub-001"], "imaging": ["001"]})
