"""Release 7c3a7dc's results and models, on a cohort with siblings and two ancestries."""

import json

import family_cases
import numpy as np
import pytest
import released_cases as cases
from test_released_workflow import assert_has

RELEASED_KEYS = {
    "defaults": {"analyses.loci.mixed_model": False, "export.mixed_model": False},
    "relatives": {"analyses.loci.mixed_model": False, "folds.relatives": False},
}
"""What each study needs beside its own keys, as the manual's table of released results says."""


def recorded(name):
    return cases.recorded(name, family_cases.COMMIT)


def assert_same_numbers(now, released, where):
    """The scan works in single precision, which moves the far tail of a p-value."""
    for column, values in released.items():
        is_p = column in ("p", "q", "lead_p", "p_value")
        a, b = (
            (np.log if is_p else np.asarray)(np.array(each, float))
            for each in (now[column], values)
        )
        np.testing.assert_allclose(a, b, rtol=1e-3, atol=1e-4, err_msg=f"{where}: {column}")


def run(folder, name, *targets):
    if cases.random_stream() != recorded("numbers")["random_stream"]:
        pytest.skip("this NumPy draws other splits than the release's did")
    study = family_cases.STUDIES[name]
    for key, value in RELEASED_KEYS[name].items():
        study = cases.with_key(study, key, value)
    family_cases.write_cohort(folder)
    return cases.run(folder, study, *targets)


@pytest.mark.guards_data
@pytest.mark.parametrize("name", family_cases.STUDIES)
def test_the_released_keys_give_the_released_results(tmp_path, name):
    now = family_cases.numbers_of(out := run(tmp_path, name))
    for table, released in recorded("tables")[name].items():
        assert_same_numbers(now[table], released, table)
    if name == "defaults":
        assert_has(out, {k: v for k, v in recorded("outputs").items() if not k.endswith(".gz")})


@pytest.fixture(scope="module")
def second_cohort(tmp_path_factory):
    family_cases.write_cohort(folder := tmp_path_factory.mktemp("second"), "second")
    cases.write_study(folder, family_cases.STUDIES["defaults"])
    return folder


@pytest.mark.guards_data
@pytest.mark.parametrize(("name", "version"), family_cases.MODELS.items())
def test_a_released_model_gives_the_released_results(second_cohort, name, version):
    model = json.loads((family_cases.RECORDS / f"{name}.json").read_text())
    assert model["format_version"] == version
    now = family_cases.apply_released_model(second_cohort, name)
    for table, released in recorded("applied")[name].items():
        assert_same_numbers(now[table], released, table)
