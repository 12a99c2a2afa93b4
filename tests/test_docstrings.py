"""The examples in the docstrings of the public interface."""

import doctest

import numpy as np
import pytest

import genvox


@pytest.mark.parametrize("name", sorted(set(genvox.__all__) - {"SNAKEFILE", "InputError"}))
def test_each_public_name_has_an_example_that_holds(name):
    names = {"np": np, "genvox": genvox}
    (example,) = doctest.DocTestFinder(recurse=False).find(getattr(genvox, name), globs=names)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed
