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


def waves(folder, first, second, folds=None, **own):
    """Covariates from two files of different people, and the notes on them."""
    paths = [folder / "w1.csv", folder / "w2.csv"]
    for k, (path, columns) in enumerate(zip(paths, (first, second), strict=True)):
        table = pd.DataFrame(columns)
        table.set_axis([f"s{k}{i:02}" for i in table.index]).to_csv(path, index_label="id")
    config = {"imaging": {"path": "y.tsv"}, "covariates": {"path": paths, **own}, "folds": folds}
    with collect() as notes:
        return read_covariates(read_study(config)), " ".join(notes.warnings)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (["1", "2"], ["1.0", "2.0"]),
        (["01", "02"], ["1", "2"]),
        (["Site_01", "Site_02"], ["site 1", "site-2"]),
        (["F", "M"], ["female", "Male"]),
        (["no", "yes"], ["FALSE", "TRUE"]),
    ],
)
def test_waves_may_spell_a_column_and_its_levels_differently(tmp_path, first, second):
    table, warnings = waves(
        tmp_path, {"my_group": first * 3}, {"My.Group": second * 3}, categorical="my_group"
    )
    assert regressors(table.adjust["my_group"]).T.tolist() == [[0, 1] * 6] and not warnings


def test_where_finds_its_column_in_each_wave_or_says_that_one_is_lost(tmp_path):
    first, keys = {"event_name": ["a", "b"], "x": [1, 2]}, {"where": {"event_name": "a"}}
    table, _ = waves(tmp_path, first, {"eventname": ["b", "a"], "x": [3, 4]}, columns="x", **keys)
    assert table.adjust["x"].tolist() == [1, 4]
    table, warnings = waves(
        tmp_path, first, {"visit": ["b", "a"], "x": [3, 4]}, columns="x", **keys
    )
    assert table.adjust["x"].tolist() == [1] and "w2.csv: all its people are left out" in warnings


def test_levels_that_only_look_alike_stay_apart(tmp_path):
    levels = {"x": ["1.1", "1.10", "11", "A+", "A-", "-1", "1"]}
    assert waves(tmp_path, levels, levels, categorical="x")[0].adjust["x"].nunique() == 7
    table, warnings = waves(tmp_path, {"x": ["01", "1"]}, {"x": ["1", "1"]}, categorical="x")
    assert table.adjust["x"].nunique() == 2 and "leading zeros" in warnings


@pytest.mark.parametrize(
    ("name", "first", "second", "doubted"),
    [
        ("sex", [0, 1], [1, 2], True),
        ("dx", ["NL", "MCI"], ["CN", "MCI"], True),
        ("dx", ["CN", "MCI", "AD"], ["CN", "MCI"], False),
        ("SITE_ID", ["a", "b"], ["c", "d"], False),
        ("age", [9, 10], [11, 12], False),
    ],
)
def test_waves_with_other_codes_earn_a_warning(tmp_path, name, first, second, doubted):
    assert (
        f"'{name}' holds" in waves(tmp_path, {name: first * 3}, {name: second * 3})[1]
    ) == doubted


def test_missing_codes_spare_the_ids_of_families(tmp_path):
    first = {"fam": [777, 777, 999, -1, -1], "age": [1, 2, 3, 4, 5]}
    second = {"fam": [999.0, 5, 0, np.nan, 5], "age": [1, 2, 3, 4, 777]}
    table, _ = waves(tmp_path, first, second, {"family": "fam"}, missing_codes=[777, 999])
    assert table.family.fillna("").tolist() == ["777", "777", "999", "", "", "999", "5", "", ""]
    table, _ = waves(tmp_path, first, second, {"family": "fam"}, missing_codes={"fam": 777})
    assert table.family.count() == 4
    crowd = {"fam": [999] * 20, "age": range(20)}
    table, warnings = waves(tmp_path, first, crowd, {"family": "fam"}, missing_codes=[999])
    assert table.family.dropna().tolist() == ["777"] * 2 and "21 people have '999'" in warnings


def test_missing_codes_spare_the_ids_of_sites(tmp_path):
    wave = {"site": [98, 99], "sex": [1, 2]}
    keys = {"categorical": ["site", "sex"], "missing_codes": 99}
    table, warnings = waves(tmp_path, wave, wave | {"sex": [99, 2]}, **keys)
    assert table.adjust["site"].tolist() == ["98", "99", "99"] and "'99' in 'site'" in warnings
