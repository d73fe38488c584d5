import math

import mpmath
import pytest

import rbd
from rbd import Component, Parallel, PeriodicTest, System
from rbd.measures.safety import sil_band


def area(curve, *edges):
    with mpmath.workdps(40):
        return float(mpmath.quad(curve, edges))


def down(rate, age):
    return -mpmath.expm1(-rate * age)


@pytest.mark.parametrize("rate", [1e-15, 1e-6, 0.1])
def test_one_channel_over_whole_and_broken_intervals(rate):
    system = System(Component("a", PeriodicTest(rate, 73.1)))
    whole, part = (area(lambda t: down(rate, t), 0, end) for end in (73.1, 10))
    expected = (120 * whole + part) / 8782
    assert system.mean_unavailability(8782) == pytest.approx(expected, rel=1e-9, abs=0)


def test_staggered_tests():
    a, b = (Component(str(first), PeriodicTest(1e-5, 1000, first=first)) for first in (500, 1000))
    expected = area(lambda t: down(1e-5, t) ** 2, 0, 500)
    expected += 3 * area(lambda t: down(1e-5, t) * down(1e-5, t + 500), 0, 500)
    assert System(Parallel(a, b)).mean_unavailability(2000) == pytest.approx(expected / 2000, 1e-9)


def test_a_common_cause_of_tested_channels():
    channels = Component("a", PeriodicTest(1e-6, 8760)).copies(2)
    system = System(Parallel(*channels), rules=[rbd.CommonCause(*channels, beta=0.1)])
    expected = area(lambda t: 1 - (1 - (q := down(1e-6, t)) / 10) * (1 - (0.9 * q) ** 2), 0, 8760)
    assert system.mean_unavailability(87600) == pytest.approx(expected / 8760, rel=1e-9)
    assert system.sil(87600) == 3


def test_a_short_test_and_a_quick_repair_are_not_missed():
    blocking = PeriodicTest(0, 8760, first=0, duration=0.01, available=False)
    breaking = PeriodicTest(0, 8760, first=0, test_failure=0.5, repair_rate=50)
    for law in (blocking, breaking):
        mean = System(Component("a", law)).mean_unavailability(87600)
        assert mean == pytest.approx(0.01 / 8760, rel=1e-8)


def test_other_models():
    assert System(Component("a", unreliability=0.02)).mean_unavailability(5) == 0.02
    repaired = System(Component("a", rate=1, mttr=1 / 3))
    assert repaired.mean_unavailability(2) == pytest.approx((1 + math.expm1(-8) / 8) / 4, rel=1e-9)
    assert repaired.mean_unavailability(0) == 0
    assert repaired.mean_unavailability(math.inf) == pytest.approx(0.25)
    cold = System(rbd.Standby(*Component("a", rate=1).copies(2)))
    assert cold.mean_unavailability(1) == pytest.approx(3 / math.e - 1, rel=1e-9)


def test_too_many_tests_are_refused():
    with pytest.raises(rbd.LimitError, match="tested more than"):
        System(Component("a", PeriodicTest(1e-3, 1))).mean_unavailability(1e12)


def test_a_limit_belongs_to_the_band_below():
    means = [1, 0.1, 0.0999, 0.01, 1e-3 * (1 - 1e-12), 9.9e-4, 1e-4, 9.9e-5, 0]
    assert [sil_band(mean) for mean in means] == [0, 0, 1, 1, 2, 3, 3, 4, 4]
