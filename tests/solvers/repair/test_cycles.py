"""A component that is repaired on its own, against sums of gamma laws and quadrature."""

import warnings

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import gammainc, gammaincc, gammaln

from rbd import (
    Component,
    Exponential,
    Gamma,
    Hazard,
    LimitError,
    LogNormal,
    ModelWarning,
    Series,
    System,
    Weibull,
)


def alone(life, repair):
    return System(Component("c", life, repair=repair))


@pytest.mark.parametrize(
    ("life", "repair", "cycles"),
    [
        (0.3, 0.2, [1e-6, 0.3, 2, 1e4]),
        (2.5, 0.01, [1e-6, 1, 10, 1e4]),
        (900.5, 30.5, [0.3, 0.97, 2.02, 5, 1e4]),
        (0.01, 5.5, [0.3, 2, 333]),
    ],
)
def test_gamma_lives_and_repairs_add_up_to_gamma_laws(life, repair, cycles):
    system = alone(Gamma(life, 1), Gamma(repair, 1))
    times = np.array(cycles) * (life + repair)
    starts = life + (life + repair) * np.arange(12_000)[:, None]
    ends = starts + repair
    early = gammainc(starts, times) - gammainc(ends, times)
    down = np.where(starts > times, early, gammaincc(ends, times) - gammaincc(starts, times))
    flow = np.exp((starts - 1) * np.log(times) - times - gammaln(starts))
    found = system.unavailability(times), system.availability(times)
    frequency = system.failure_frequency(times)
    error = float(system.explain().accuracy.split()[-1])
    assert error < 1e-4
    assert found[0] == pytest.approx(down.sum(axis=0), rel=error, abs=0)
    assert found[1] == pytest.approx(1 - down.sum(axis=0), rel=error, abs=0)
    assert frequency == pytest.approx(flow.sum(axis=0), rel=error, abs=0)


def test_a_life_that_starts_late_with_an_infinite_density():
    system = alone(Weibull(100, 0.5, location=50), Exponential(2))
    # The root of the age past the location is exponential, and no second life ends before 100.
    root = quad(lambda u: np.exp(-u - 2 * (30 - 100 * u * u)), 0, 0.3**0.5, epsrel=1e-11)[0]
    assert system.unavailability([0, 49, 80]) == pytest.approx([0, 0, root], rel=1e-7, abs=0)
    assert system.unavailability([1e6, 1e300]) == pytest.approx(0.5 / 250.5, rel=1e-6)


def test_a_short_repair_in_a_long_life():
    system = alone(Exponential(1e-9), LogNormal(-3, 0.5))
    expected = system.unavailability()
    assert system.unavailability([10, 1e5, 3e9]) == pytest.approx(expected, rel=1e-6, abs=0)


def test_what_narrow_laws_put_out_of_reach_is_said():
    system = alone(Gamma(900.5, 1), Gamma(30.5, 1))
    with pytest.warns(ModelWarning, match="absolute"):
        assert system.unavailability(1400) < 1e-12
    with warnings.catch_warnings(action="error"), pytest.raises(LimitError, match="simulate"):
        alone(LogNormal(0, 1e-4), LogNormal(-3, 1e-4)).availability(1e4)


@pytest.mark.parametrize("stop", [False, True])
def test_readiness_needs_no_phases(stop):
    lives = [Weibull(100, 20, location=10), LogNormal(5, 2)]
    parts = [Component(f"c{i}", life, mttr=3) for i, life in enumerate(lives)]
    system = System(Series(*parts), stop_when_down=stop)
    expected = system.availability()
    for life in lives:
        expected *= 1 - quad(life.reliability, 0, 90)[0] / life.mttf()
    assert system.readiness([0, 90, np.inf]) == pytest.approx([system.availability(), expected, 0])


def test_a_jump_in_the_hazard():
    system = alone(Hazard(lambda t: np.where(t < 100, 0.001, 0.05)), LogNormal(3, 0.2))
    life, repair = -np.expm1(-0.1) / 0.001 + np.exp(-0.1) / 0.05, np.exp(3.02)
    assert system.unavailability([1e7, 1e20]) == pytest.approx(repair / (life + repair), rel=1e-6)


def test_a_component_that_is_down_from_the_start():
    system = System(Component("c", unreliability=0.3, repair=LogNormal(0, 0.01)))
    assert system.unavailability([0, 1, np.inf]) == pytest.approx([0.3, 0.15, 0])
