"""Names that a figure's font cannot draw."""

import warnings

import pytest

from genvox.io.layout import Layout
from genvox.report.section import Section
from genvox.report.style import new_figure, shorten


@pytest.mark.parametrize(
    ("name", "remarks"), [("海马体积", 1), ("left\tamygdala", 0), ("größe", 0)]
)
def test_odd_characters_give_one_remark_at_most_and_no_raw_warning(tmp_path, name, remarks):
    section = Section("A")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for file in "ab":
            figure = new_figure(1, 2)
            figure.subplots().barh([shorten(name)], [1])
            section.add_figure(Layout(tmp_path).imaging, file, figure, "")
    assert [str(each.message) for each in caught] == [] and len(section.remarks) == remarks
