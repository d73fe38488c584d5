import math

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from rbd import (
    DN,
    Component,
    Erlang,
    Exponential,
    Gamma,
    LimitError,
    ModelError,
    RbdError,
    Renewal,
    Series,
    Weibull,
)


def close(expected, rel=1e-10):
    return pytest.approx(expected, rel=rel, abs=0)


def test_textbook_values():
    one = Renewal(DN(25000, 0.75))
    assert (one.failures(50000), one.flow(50000)) == close((1.77830470193, 4.01503971823e-5))
    many = Renewal([(DN(200000, 0.8), 10), *Component("c", DN(80000, 0.7)).copies(4)])
    assert (many.failures(40000), many.flow(40000)) == close((1.13948891282, 7.29080416711e-5))
    assert many.mtbf(40000) == close(1 / 7.29080416711e-5)
    assert (many.flow(), many.error(40000)) == (close(1e-4), 0)
    for limit in {"flow": 5e-5}, {"mtbf": 20000}, {"availability": 0.8, "mttr": 5000}:
        assert many.service_life(**limit) == close(28795.925194)


def test_constant_rates_are_a_poisson_process():
    process = Renewal({Exponential(0.01): 3, Component("c", rate=0.04, duty=0.5): 1})
    assert process.failures([0, 100]) == close([0, 5])
    assert process.probability(2, 100) == close(stats.poisson.pmf(2, 5))
    assert (process.service_life(flow=0.04), process.service_life(flow=0.06)) == (0, math.inf)


@pytest.mark.parametrize("law", [Erlang(2, 1), stats.gamma(2)])
def test_two_phases(law):
    process, t = Renewal(law), np.array([0.01, 1, 7, 300, 1e9])
    assert process.failures(t) == close(t / 2 + np.expm1(-2 * t) / 4, 1e-8)
    assert process.flow(t) == close(-np.expm1(-2 * t) / 2, 1e-8)
    assert process.service_life(flow=0.25) == close(math.log(2) / 2, 1e-8)
    assert process.service_life(flow=0.51) == math.inf
    for n in 0, 1, 6:
        chance = stats.poisson.pmf([2 * n, 2 * n + 1], 3).sum()
        assert process.probability(n, [0, 3]) == close([int(n == 0), chance], 1e-7)


@settings(derandomize=True, max_examples=12, deadline=None)
@given(st.floats(0.3, 12), st.floats(-3, 1.5), st.booleans())
def test_the_lattice_agrees_with_the_sums_to_within_its_estimate(shape, log_time, is_gamma):
    law = Gamma(shape, shape) if is_gamma else DN(1, shape**-0.5)
    twin = stats.gamma(shape, scale=1 / shape) if is_gamma else stats.invgauss(1 / shape, 0, shape)
    exact, lattice, time = Renewal(law), Renewal(twin), 10**log_time
    error = lattice.error(time)
    assert error < 1e-6
    assert lattice.failures(time) == close(exact.failures(time), 3 * error + 1e-10)
    assert lattice.flow(time) == close(exact.flow(time), 3 * error + 1e-10)


@pytest.mark.parametrize("shape", [0.5, 1.5, 4])
def test_weibull_against_the_power_series_of_smith_and_leadbetter(shape):
    with mpmath.workdps(50):
        moments = [mpmath.gamma(1 + k * shape) / mpmath.factorial(k) for k in range(90)]
        a = [0]
        for k in range(1, 90):
            a.append(moments[k] - sum(moments[j] * a[k - j] for j in range(1, k)))
        terms = [
            -((-(mpmath.mpf(1.5) ** shape)) ** k) * a[k] / mpmath.gamma(1 + k * shape)
            for k in range(90)
        ]
        failures, flow = sum(terms), sum(k * shape * x for k, x in enumerate(terms)) / 1500
    process = Renewal(Weibull(1000, shape))
    assert (process.failures(1500), process.flow(1500)) == close(
        (float(failures), float(flow)), 2e-8
    )


def test_a_location_delays_each_renewal():
    process = Renewal(Weibull(1, 1, location=2))
    lives = np.arange(1, 5)
    assert process.failures([1, 7.3]) == close(
        [0, stats.gamma.cdf(7.3 - 2 * lives, lives).sum()], 1e-7
    )
    assert process.service_life(flow=0.9) == close(2)


def test_the_chances_of_several_parts_have_the_expected_mean():
    process = Renewal({DN(100, 0.5): 3, Gamma(2, 0.01): 2})
    chances = np.array([process.probability(n, 150) for n in range(25)])
    assert (chances.sum(), chances @ np.arange(25)) == close((1, process.failures(150)))
    assert process.poisson(2, 150) == close(stats.poisson.pmf(2, process.failures(150)))


def test_the_service_life_ends_at_a_peak_that_barely_reaches_the_limit():
    process, first = Renewal(DN(1000, 0.05)), stats.invgauss(0.0025, scale=400000)
    top = optimize.minimize_scalar(lambda t: -first.pdf(t), (900, 1000, 1100)).x
    limit = first.pdf(top) * (1 - 1e-7)
    expected = optimize.brentq(lambda t: first.pdf(t) - limit, 900, top)
    assert process.service_life(flow=limit) == close(expected, 1e-8)
    assert process.service_life(flow=limit * (1 + 1e-6)) == math.inf


def test_a_flow_too_small_to_resolve_has_no_mtbf():
    process = Renewal(Weibull(1000, 100))
    assert process.flow(1300) < 1e-14
    with pytest.raises(LimitError, match="cannot be found"):
        process.mtbf(1300)


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ([], "at least one"),
        (3, "takes laws"),
        ([(DN(1, 1), 0)], "quantity"),
        ([Component("a", rate=1)] * 2, "twice"),
        (Series(Component("a", rate=1)), "takes laws"),
        (Component("a", reliability=0.9), '"a" has no lifetime'),
    ],
)
def test_bad_parts(parts, cause):
    with pytest.raises(RbdError, match=cause):
        Renewal(parts)


@pytest.mark.parametrize("limit", [{}, {"flow": 1, "mtbf": 1}, {"availability": 0.9}, {"flow": -1}])
def test_bad_limits(limit):
    with pytest.raises(ModelError):
        Renewal(DN(1, 1)).service_life(**limit)
