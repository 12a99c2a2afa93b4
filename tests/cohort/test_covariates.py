import numpy as np
import pandas as pd
import pytest
from statsmodels.formula.api import ols

from genvox.cohort.covariates import read_covariates
from genvox.cohort.join import common_samples
from genvox.cohort.variables import cross, regressors
from genvox.core.errors import InputError
from genvox.core.notes import collect
from genvox.io.tables.ids import Listed
from genvox.io.tables.spec import IdsSpec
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


def rows_of(header, cells):
    return f"IID,{header}\n" + "".join(f"s{k:02},{cell}\n" for k, cell in enumerate(cells))


def test_powers_and_products_span_what_a_formula_does(read):
    rng = np.random.default_rng(0)
    data = pd.DataFrame({"age": rng.uniform(50, 90, 40), "site": rng.choice([*"abc"], 40)})
    data = data.assign(PC1=rng.random(40), PC2=rng.random(40), y=rng.random(40))
    columns = ["age", "AGE^2", "site", "age*site", "age^2 * PC1", "pc*"]
    adjust = read(data.rename_axis("IID").to_csv(), columns=columns).adjust.loc[data.index.map(str)]
    design = np.hstack([np.ones((40, 1)), *(regressors(column) for _, column in adjust.items())])
    theirs = ols("y ~ age * site + I(age**2) + I(age**2):PC1 + PC1 + PC2", data).fit()
    assert design.shape[1] == len(theirs.params)
    np.testing.assert_allclose(design @ np.linalg.lstsq(design, data["y"])[0], theirs.fittedvalues)


@pytest.mark.parametrize(
    ("term", "message"),
    [("sex^2", "holds levels"), ("agee^2", "no column 'agee'"), ("age*sx", "sx")],
)
def test_a_term_without_meaning_is_refused(read, term, message):
    with pytest.raises(InputError, match=message):
        read(columns=term)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (['"1,350,000"', '"1,700,000"', "990000"], "thousands separators"),
        (["1 350 000", "1 700 000", "1 450 000"], "thousands separators"),
        ([">1700"] * 9 + ["800", "900", "950"], "censored"),
        (["a", "b", "#REF!"], "spreadsheet error"),
    ],
)
def test_numbers_that_do_not_parse_never_become_levels(read, cells, message):
    with pytest.raises(InputError, match=message):
        read(rows_of("x", cells * 4))


@pytest.mark.parametrize("cells", [["<65", ">=65"], ["5.3.0", "6.0.0"], ["1.5T", "3T"]])
def test_levels_may_hold_digits(read, cells):
    with collect() as notes:
        assert read(rows_of("x", cells * 4)).adjust["x"].nunique() == 2
    assert not notes.warnings


def test_dates_count_as_years(read):
    years = read(rows_of("scanned", ["2010-01-01", "2012-07-02"] * 3)).adjust["scanned"]
    np.testing.assert_allclose(years[:2], [2010, 2012.5], atol=0.003)


@pytest.mark.parametrize(
    ("name", "cells"), [("SITE_ID", [2, 11, 130]), ("age", [f"{k} years" for k in range(60, 69)])]
)
def test_a_column_of_doubtful_kind_earns_a_warning_until_it_is_declared(read, name, cells):
    for declared in [], [name]:
        with collect() as notes:
            read(rows_of(name, cells * 4), categorical=declared)
        assert ["`covariates.categorical`" in each for each in notes.warnings] == [True][
            len(declared) :
        ]


def test_a_missing_code_is_looked_for_only_in_columns_in_use(read):
    text = rows_of("age,score", [f"{60 + k},{k % 9 or -4}" for k in range(20)])
    for columns in ["age"], ["age", "score"]:
        with collect() as notes:
            read(text, columns=columns)
        assert sum("-4 stands apart" in each for each in notes.warnings) == len(columns) - 1


@pytest.mark.parametrize(
    ("cells", "code"),
    [
        (["M", "F", -4], -4),
        ([1, 2, 777], 777),
        ([1, 2, -1], -1),
        ([2, 99, 130], None),
        ([-1, 0, 1], None),
    ],
)
def test_a_missing_code_among_levels_earns_a_warning(read, cells, code):
    with collect() as notes:
        read(rows_of("x", cells * 4), categorical="x")
    assert [f"`missing_codes: [{code}]`" in each for each in notes.warnings] == [True] * bool(code)


def test_minus_nine_is_no_level_in_plinks_tables(read):
    assert list(read("FID IID sex\n0 a M\n0 b -9\n0 c F\n").index) == ["a", "c"]


def test_oxfords_discrete_columns_are_levels(read):
    text = "ID_1 ID_2 missing centre age\n0 0 0 D C\na a 0 1 50\nb b 0 2 60\nc c 0 3 55\n"
    assert [regressors(each).shape[1] for _, each in read(text).adjust.items()] == [2, 1]


def test_the_join_counts_losses_per_input():
    with collect() as notes:
        inputs = [Listed("genetics", ["c", "a", "b"]), Listed("imaging", ["b", "a"])]
        rows = common_samples(inputs, IdsSpec())
    assert rows.T.to_dict("list") == {"a": [1, 1], "b": [2, 0]}
    assert len(notes.remarks) == 1 and "1 of the 3 people in genetics" in notes.remarks[0]


def test_no_common_id_shows_both_spellings():
    with pytest.raises(InputError, match=r"'sub-001'.*'001'"):
        common_samples([Listed("genetics", ["sub-001"]), Listed("imaging", ["001"])], IdsSpec())
