"""The plots that take plain numbers."""

import math
import warnings
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.special import ndtr

from rbd import ModelError, ModelWarning
from rbd.render.plots import curves, text
from rbd.render.plots.bars import bars
from rbd.render.plots.files import rendered
from rbd.render.plots.paper import probability_paper
from rbd.render.plots.scales import Ticks
from rbd.render.plots.sweeps import sweep

TIMES = np.linspace(0, 10, 11)
ODD = ["$x$ and $y", "_spare", "a\\$b", "泵站 <b>", '"q" &amp;', "Насос"]


def texts(ax):
    svg = ElementTree.fromstring(rendered(ax, "svg"))
    return [each.text for each in svg.iter("{http://www.w3.org/2000/svg}text")]


def test_axes_carry_units_and_names_appear_as_typed():
    ax = curves.alternatives(None, "hazard", TIMES, dict.fromkeys([*ODD, "a\x07"], TIMES), "$h$")
    assert {*ODD, "a\\x07", "Time ($h$)", "Hazard rate (per $h$)"} <= set(texts(ax))
    assert len({line.get_color() for line in ax.get_lines()}) == len(ODD) + 1
    assert len({line.get_linestyle() for line in ax.get_lines()[:4]}) == 4


def test_bars_carry_their_names_and_values_and_tell_of_the_rest():
    values = dict(zip(ODD, [0.99999996, 2500.4, math.inf, -0.25, 0, 1e-30], strict=True))
    shown = set(texts(bars(None, values, "Gain ($)")))
    assert {*ODD, "0.99999996", "2500", "infinite", "-0.25", "1e-30", "Gain ($)"} <= shown
    many = bars(None, {str(n): n for n in range(30)}, "x")
    assert [each.get_width() for each in many.patches] == list(range(20))
    assert "the first 20 of 30" in many.get_xlabel()


def test_a_letter_is_taken_from_another_font_or_else_warned_of():
    # Of the fonts that come with matplotlib, only STIX has the script g.
    ax = bars(None, {"ℊ": 1}, "x")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        rendered(ax, "png")
    assert len(ax.get_yticklabels()[0].get_fontfamily()) == 2
    unassigned = "\u0378"
    with pytest.warns(ModelWarning, match=f'no installed font has "{unassigned}"'):
        rendered(bars(None, {unassigned: 1}, "x"), "png")


def test_a_long_name_is_wrapped_and_loses_nothing():
    name = "the second feed-water pump of the northern line"
    assert text.wrapped(name, 20).split("\n") == [
        "the second",
        "feed-water pump of",
        "the northern line",
    ]


@pytest.mark.parametrize(
    ("values", "labels"),
    [
        (1 - 4e-9 * np.array([2, 1, 0]), ["0.999999992", "0.999999996", "1.000000000"]),
        ([1e-20, 2.5e-7, 5e-7, 7.5e-7], ["0", "2.5×10⁻⁷", "5.0×10⁻⁷", "7.5×10⁻⁷"]),
        ([-500, 0, 500, 1000], ["-500", "0", "500", "1000"]),
        ([0, 5e8, 1e9, 1.5e9], ["0", "0.5×10⁹", "1.0×10⁹", "1.5×10⁹"]),
    ],
)
def test_ticks_are_written_in_full(values, labels):
    assert Ticks().format_ticks(values) == labels


@pytest.mark.parametrize(
    ("of", "values", "scale"),
    [
        ("unreliability", TIMES * 1e-30, "log"),
        ("unreliability", TIMES * 0, "linear"),
        ("unavailability", TIMES * 1e-3, "linear"),
        ("unavailability", np.where(TIMES == 5, 1, 1e-4), "log"),
    ],
)
def test_the_scale_shows_the_curve(of, values, scale):
    ax = curves.curve(None, of, TIMES, values, "h")
    low, high = ax.get_ylim()
    assert ax.get_yscale() == scale
    assert low <= values[1:].min() and values.max() <= high


def test_a_sweep_is_in_order_with_gaps_and_on_the_scales_that_it_needs():
    ax = sweep(None, [1e-3, 1e-5, 1e-4], {"": [1e-2, 1e-6, None]}, "rate", "Q")
    np.testing.assert_equal(
        ax.get_lines()[0].get_xydata().T, [[1e-5, 1e-4, 1e-3], [1e-6, np.nan, 1e-2]]
    )
    assert (ax.get_xscale(), ax.get_yscale(), ax.get_legend()) == ("log", "log", None)
    ax = sweep(None, [1, 2, 3], {"k = 1": [5, 6, 7]}, "n", "MTTF (h)")
    assert (ax.get_xscale(), ax.get_yscale()) == ("linear", "linear")
    assert all(each == round(each) for each in ax.get_xticks())


LAWS = {
    "weibull": lambda t: -np.expm1(-((t / 50) ** 2.5)),
    "lognormal": lambda t: ndtr(np.log(t / 50) / 0.6),
    "normal": lambda t: ndtr((t - 50) / 20),
    "exponential": lambda t: -np.expm1(-t / 50),
}


@pytest.mark.parametrize("paper", LAWS)
def test_a_law_is_straight_on_its_own_paper_and_other_families_bend(paper):
    times = np.array([20.0, 40, 60, 80])
    ax = probability_paper(None, times, LAWS[paper](times), LAWS, "h", paper=paper)
    for name, line in zip(LAWS, ax.get_lines(), strict=True):
        x, y = ax.transData.transform(line.get_xydata()).T
        bend = np.abs(y - np.interp(x, x[[0, -1]], y[[0, -1]])).max()
        assert (bend < 1e-6) == (name == paper or (name, paper) == ("exponential", "weibull"))
    low, high = ax.get_ylim()
    assert low < LAWS[paper](20) and LAWS[paper](80) < high
    ticks = [float(each.get_text()) for each in ax.get_yticklabels()]
    assert ticks == pytest.approx(100 * ax.get_yticks()) and len(ticks) > 3


def test_points_off_the_paper_are_counted():
    ax = probability_paper(None, [0, 1, 2], [0.1, 0.5, 1], {})
    assert ax.get_legend().get_texts()[0].get_text() == "Data (2 off the paper)"
    with pytest.raises(ModelError, match="no failure in the data has a place"):
        probability_paper(None, [], [], {})
