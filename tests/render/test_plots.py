"""The plots of a system, against closed forms."""

import math
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure

from rbd import (
    And,
    Component,
    Erlang,
    LimitError,
    MarkovChain,
    ModelError,
    ModelWarning,
    Not,
    Parallel,
    PeriodicTest,
    Series,
    System,
    UnsupportedError,
    Voter,
    Weibull,
)
from rbd.render.plots import systems


def pair(**options):
    return System(Parallel(*Component("x", rate=1e-3).copies(2)), **options)


def repaired(**options):
    return System(Component("x", mttf=1000, mttr=10), **options)


def points(ax, index=0):
    return ax.get_lines()[index].get_xydata().T


def legend(ax):
    return [each.get_text() for each in ax.get_legend().get_texts()]


@pytest.mark.parametrize(
    ("of", "label", "exact"),
    [
        ("reliability", "Reliability", lambda r: 2 * r - r**2),
        ("unreliability", "Unreliability", lambda r: (1 - r) ** 2),
        ("density", "Failure density (per d)", lambda r: 2e-3 * r * (1 - r)),
        ("hazard", "Hazard rate (per d)", lambda r: 2e-3 * (1 - r) / (2 - r)),
        ("availability", "Availability", lambda r: 2 * r - r**2),
        ("unavailability", "Unavailability", lambda r: (1 - r) ** 2),
        ("failure_causes", "Probability of first failure", lambda r: (1 - r) ** 2),
        ("flow", "Failure flow (per d)", lambda r: 2e-3 + 0 * r),
    ],
)
def test_each_curve_is_its_measure(of, label, exact):
    ax = pair(time_unit="d").plot(of, 3000)
    times, values = points(ax)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Time (d)", label)
    assert ax.get_xlim() == pytest.approx((0, 3000))
    assert values == pytest.approx(exact(np.exp(-times / 1000)), rel=1e-6, abs=0)


def test_the_band_is_the_esary_proschan_bounds_where_they_hold():
    ax = System(Voter(*Component("x", rate=1).copies(3))).plot(t=[0.5, 1])
    r = np.exp([-0.5, -1])
    heights = np.unique(ax.collections[0].get_paths()[0].vertices[:, 1])
    assert heights == pytest.approx(sorted([*(1 - (1 - r) ** 2) ** 3, *(1 - (1 - r**2) ** 3)]))
    assert not System(Voter(*Component("x", mttf=9, mttr=1).copies(3))).plot(t=9).collections


def test_a_band_that_takes_too_long_is_left_out(monkeypatch):
    monkeypatch.setattr(systems, "_BAND_SECONDS", -1)
    with pytest.warns(ModelWarning, match="the band of bounds is left out"):
        assert not System(Voter(*Component("x", rate=1).copies(3))).plot(t=1).collections


def test_saw_teeth_are_sharp_and_have_their_mean():
    ax = System(Component("x", PeriodicTest(rate=1e-3, interval=70))).plot("unavailability", 210)
    times, values = points(ax)
    falls = np.flatnonzero(np.diff(values) < 0)
    assert times[falls] == pytest.approx([70, 140]) and times[falls + 1] == pytest.approx([70, 140])
    assert values[[*falls, -1]] == pytest.approx([-math.expm1(-0.07)] * 3)
    assert legend(ax) == [f"Mean up to 210 h: {1 + math.expm1(-0.07) / 0.07:.3g}"]


@pytest.mark.parametrize(
    ("system", "of", "least", "most"),
    [
        (pair(mission_time=7), "reliability", 14, 14),
        # R = 0.01 at 5296 h.
        (pair(), "reliability", 5296, 7000),
        (System(Component("x", Weibull(scale=1e-6, shape=3))), "hazard", 1.6e-6, 2.1e-6),
        # Half of these never fail.
        (
            System(Parallel(Component("x", rate=1), Component("y", reliability=0.5))),
            "density",
            4.6,
            6,
        ),
        (repaired(), "reliability", 4605, 6000),
        # Within 0.5 % of the long run from 52 h on.
        (repaired(mission_time=8760), "availability", 52, 120),
        (System(MarkovChain([("a", "b", 1), ("b", "a", 9)], up=["a"])), "availability", 0.5, 1.3),
        (System(Component("x", PeriodicTest(rate=1e-9, interval=10))), "availability", 30, 80),
        (System(And(Component("x", rate=1), Not(Component("y", rate=2)))), "availability", 2, 9),
        (System(Component("x", Erlang(4, 1))), "flow", 8, 30),
    ],
)
def test_the_time_axis_suits_the_system(system, of, least, most):
    assert least <= system.plot(of).get_xlim()[1] <= most * (1 + 1e-6)


def test_a_hazard_that_starts_at_infinity_leaves_the_rest_readable():
    ax = System(Component("x", Weibull(scale=1, shape=0.5))).plot("hazard", 1)
    assert ax.get_xlim()[0] == 0 and 1 < ax.get_ylim()[1] < 10


def test_equal_causes_share_a_curve_and_none_is_lost():
    rates = [9, 9, 8, 7, 6, 5, 2, 1]
    parts = [Component(f"x{n}", rate=rate) for n, rate in enumerate(rates)]
    ax = System(Series(*parts)).plot("failure_causes", 10)
    names = ["{x0} and 1 more, each", "{x2}", "{x3}", "{x4}", "{x5}", "The other 2 together"]
    assert legend(ax) == names
    last = [points(ax, index)[1, -1] for index in range(6)]
    assert last == pytest.approx(np.array([9, 8, 7, 6, 5, 3]) / sum(rates))


def test_without_time_there_are_bars():
    system = System(Series(Component("a", unreliability=0.1), Component("b", unreliability=0.2)))
    ax = system.plot("importance")
    assert [each.get_text() for each in ax.get_yticklabels()] == ["b", "a"]
    assert [each.get_width() for each in ax.patches] == pytest.approx([0.18 / 0.28, 0.08 / 0.28])
    lengths = [each.get_width() for each in system.plot("failure_causes").patches]
    assert lengths == pytest.approx([0.18, 0.08, 0.02])
    with pytest.raises(UnsupportedError, match="nothing in the model depends on time"):
        system.plot()


def test_alternatives_share_the_longest_axis():
    both = {"pair": pair()._solution, "one": System(Component("x", rate=1e-2))._solution}
    ax = systems.plot_alternatives(both, "reliability", None, None)
    times, values = points(ax, 1)
    assert legend(ax) == ["pair", "one"] and times[-1] > 5296
    assert values == pytest.approx(np.exp(-times / 100))


def test_a_bar_near_1_is_not_written_as_1():
    safe = System(Component("x", unreliability=1e-20))._solution
    ax = systems.plot_alternatives({"safe": safe}, "reliability", None, None)
    assert [each.get_text() for each in ax.texts] == ["1 - 1e-20"]


def test_curves_on_the_users_axes_are_told_apart():
    ax = Figure().add_subplot()
    ax.axhline(0.9)
    assert repaired(name="A").plot(t=50, ax=ax) is ax
    repaired(name="B").plot("availability", 100, ax=ax)
    assert legend(ax) == ["A: reliability", "B: availability"]
    assert ax.get_ylabel() == "Reliability and Availability"
    assert ax.get_xlim() == pytest.approx((0, 100))
    with pytest.raises(ModelError, match="a curve in d cannot be added"):
        repaired(time_unit="d").plot(ax=ax)


def test_the_flow_tells_what_it_leaves_out():
    with pytest.warns(ModelWarning, match="repair times are left out"):
        assert points(repaired().plot("flow", 5))[1] == pytest.approx(1e-3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"of": "hazzard"}, 'did you mean "hazard"'),
        ({"t": 0}, "finite time above 0"),
        ({"t": math.inf}, "finite time above 0"),
        ({"t": -1}, "0 or more"),
        ({"t": [5, 5]}, "two different times"),
        ({"t": []}, "two different times"),
        ({"of": "importance"}, "give a time"),
        ({"of": "importance", "t": [1, 2]}, "one time"),
        ({"ax": "left"}, "one matplotlib Axes"),
    ],
)
def test_wrong_arguments(arguments, message):
    with pytest.raises(ModelError, match=message):
        pair().plot(**arguments)


def test_teeth_too_fine_to_see_are_refused():
    with pytest.raises(LimitError, match="give a shorter time"):
        System(Component("x", PeriodicTest(rate=1e-3, interval=1))).plot("availability", 8760)


def test_a_plot_shows_in_a_notebook_and_leaves_nothing_behind():
    script = """
import sys, matplotlib, rbd
before = dict(dict.items(matplotlib.rcParams))
bundle = rbd.System(rbd.Component("x", rate=1)).plot()._repr_mimebundle_()
assert "Time (h)" in bundle["image/svg+xml"]
assert "matplotlib.pyplot" not in sys.modules
assert dict(dict.items(matplotlib.rcParams)) == before
"""
    subprocess.run([sys.executable, "-c", script], check=True)
