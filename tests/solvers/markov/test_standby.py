"""Standby groups against closed forms, one meaning at a time."""

import math

import mpmath
import numpy as np
import pytest

from rbd import (
    Component,
    LimitError,
    ModelError,
    Not,
    Series,
    Standby,
    UnsupportedError,
)
from rbd.model.model import Model
from rbd.solvers.groups import solve_group
from rbd.solvers.markov.law import ChainLaw

a, b, c = (Component(name, rate=1) for name in "abc")
E = math.exp(-1)


def law(top):
    return solve_group(top, Model(top))


def close(expected, rel=1e-12):
    return pytest.approx(expected, rel=rel, abs=0)


def like(count, rate):
    return Component("unit", rate=rate).copies(count)


def unlike(rates):
    return [Component(f"unit {index}", rate=rate) for index, rate in enumerate(rates)]


@pytest.mark.parametrize(
    ("running", "spares", "rate", "t", "reliability"),
    [
        (2, 1, 2.5e-5, 1000, 0.998790895726),
        (10, 2, 1.5e-5, 5000, 0.959494560255),
        (15, 3, 2.5e-5, 1000, 0.999388414179),
    ],
)
def test_sliding_cold_spares(running, spares, rate, t, reliability):
    group = law(Standby(*like(running + spares, rate), active=running))
    assert group.reliability(t) == close(reliability)
    assert group.mttf() == close((spares + 1) / (running * rate))


@pytest.mark.parametrize(
    ("switch", "reliability", "mttf"),
    [(1, 0.701305587468, 1833.33333333), (0.95, 0.684634280153, 1791.66666667)],
)
def test_warm_pair(switch, reliability, mttf):
    group = law(Standby(*like(2, 1e-3), dormancy=0.2, switch=switch))
    assert group.reliability(1000) == close(reliability)
    assert group.mttf() == close(mttf, rel=1e-11)


def test_unequal_cold_pair():
    assert law(Standby(*unlike([1e-6, 2e-6]))).unreliability(1) == close(9.99999000001e-13)


@pytest.mark.parametrize(
    ("top", "reliability"),
    [
        pytest.param(Standby(a, b, dormancy=1), 2 * E - E**2, id="hot is parallel"),
        pytest.param(
            Standby(a, Component("hot", rate=1, dormancy=1)), 2 * E - E**2, id="own dormancy wins"
        ),
        pytest.param(Standby(a, b, switch=c), E * (2 - E), id="a switch ages from the start"),
        pytest.param(Standby(a, b, c, switch=0.5), E * 1.625, id="each switch-over is a trial"),
        pytest.param(
            Standby(a, b, c, switch=Component("switch", reliability=0.5)),
            E * 1.75,
            id="a fixed switch is drawn once",
        ),
        pytest.param(
            Standby(a, Component("dead", reliability=0), b, switch=0.5),
            E * 1.5,
            id="a dead spare costs no trial",
        ),
        pytest.param(
            Standby(Series(a, c), Series(b, c)), 2 * E**2, id="a shared part ages only once"
        ),
        pytest.param(Series(Standby(a, b), b), E, id="a spare that also runs outside is hot"),
        pytest.param(Standby(a, Standby(b, c)), E * 2.5, id="nested spares wait"),
        pytest.param(Standby(a, Component("idle", rate=2, duty=0.5)), 2 * E, id="duty"),
    ],
)
def test_meanings(top, reliability):
    assert law(top).reliability(1) == close(reliability)


def test_fixed_probabilities_need_no_time():
    group = law(Standby(*Component("valve", reliability=0.9).copies(2), switch=0.5))
    assert group.unreliability() == close(0.1 * (0.5 + 0.5 * 0.1))
    assert group.mttf() == math.inf


def test_a_nearly_perfect_switch_is_complemented_in_decimal():
    group = law(Standby(a, Component("sure", rate=0), switch=0.999999999999))
    assert group.unreliability(math.inf) == close(1e-12)


@pytest.mark.parametrize(
    ("count", "times"), [(3, [1e-90, 1e-5, 3, 650]), (1000, [300, 1000, 2400])]
)
def test_both_tails_of_like_cold_units(count, times):
    group = law(Standby(*like(count, 1)))
    with mpmath.workdps(40):
        works = [float(mpmath.gammainc(count, t, mpmath.inf, regularized=True)) for t in times]
        fails = [float(mpmath.gammainc(count, 0, t, regularized=True)) for t in times]
    assert group.reliability([0, *times, math.inf]) == close([1, *works, 0])
    assert group.unreliability([0, *times, math.inf]) == close([0, *fails, 1])
    assert group.mttf() == close(count)
    assert group._method == f"Markov chain of {count + 1:,} states"


def test_rates_thirty_orders_apart():
    group = law(Standby(*unlike([1e10, 1e-20])))
    assert group.unreliability([1, 1e20]) == close([1e-20 - 1e-30, 1 - E])
    assert group.reliability([1e22, 1.7e308]) == close([math.exp(-100), 0])


def test_any_number_of_times():
    group = law(Standby(a, b))
    times = np.linspace(0, 20, 400_000)
    np.testing.assert_allclose(group.reliability(times), (1 + times) * np.exp(-times), rtol=1e-13)
    assert group.reliability([]).shape == (0,)


def test_depth_needs_no_recursion():
    top = a
    for unit in like(1200, 1):
        top = Standby(top, unit)
    assert law(top).mttf() == close(1201)


def test_too_many_states_are_refused_by_name():
    units = unlike(range(1, 201))
    group = law(Standby(*units, active=2, dormancy=0.5, name="bank"))
    with pytest.raises(LimitError, match=r'"bank" is too large: .* 100,000 states.*simulate\('):
        group.mttf()


def test_a_large_stiff_chain_is_refused_for_late_times_only():
    rates = [10.0**-power for power in range(12)]
    group = ChainLaw(Standby(*unlike(rates), dormancy=1), "the bank")
    assert group.unreliability(1) == close(math.prod(-math.expm1(-rate) for rate in rates))
    with pytest.raises(LimitError, match="too far apart"):
        group.reliability(1e11)


@pytest.mark.parametrize(
    ("unit", "error", "message"),
    [
        (Component("bare"), ModelError, 'needs failure data for "bare"'),
        (Not(b), UnsupportedError, "holds a negation"),
        (Component("mended", rate=1, mttr=1), UnsupportedError, '"mended", which is repaired'),
    ],
)
def test_refusals(unit, error, message):
    with pytest.raises(error, match=message):
        law(Standby(a, unit))
