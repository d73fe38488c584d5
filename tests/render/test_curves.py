"""Curves against time."""

from xml.etree import ElementTree

import numpy as np
import pytest

from rbd.render.plots import curves
from rbd.render.plots.style import as_svg, new_axes

TIMES = np.linspace(0, 10, 11)


def texts(ax):
    svg = ElementTree.fromstring(as_svg(ax))
    return [each.text for each in svg.iter("{http://www.w3.org/2000/svg}text")]


def test_axes_carry_units_and_names_appear_as_typed():
    ax = new_axes()
    names = ["$x$ and $y", "_spare", "a\\$b", "泵站 <b>"]
    for name in names:
        assert curves.hazard(ax, TIMES, TIMES, "$h$", name=name) is ax
    assert {*names, "Time ($h$)", "Hazard rate (per $h$)"} <= set(texts(ax))
    assert len({line.get_color() for line in ax.get_lines()}) == len(names)


def test_the_band_spans_the_bounds():
    exact = np.exp(-TIMES)
    ax = curves.reliability(new_axes(), TIMES, exact, "h", bounds=(exact**2, exact**0.5))
    heights = ax.collections[0].get_paths()[0].vertices[:, 1]
    assert set(heights) == {*exact**2, *exact**0.5}


def test_a_reliability_near_1_keeps_its_digits_on_the_axis():
    shown = texts(curves.reliability(new_axes(), TIMES, 1 - 4e-9 * TIMES, "h"))
    assert "0.99999996" in shown
    assert shown.count("1") == 1


@pytest.mark.parametrize(("values", "scale"), [(TIMES * 1e-30, "log"), (TIMES * 0, "linear")])
def test_unreliability_is_on_a_log_scale_unless_it_is_0_throughout(values, scale):
    assert curves.unreliability(new_axes(), TIMES, values, "h").get_yscale() == scale
