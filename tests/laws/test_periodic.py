import math

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rbd import Component, ModelError, PeriodicTest, System, UnsupportedError
from rbd.laws.traced import OPERATIONS


def test_the_saw_tooth_peaks_at_each_test():
    law = PeriodicTest(1e-20, 100, first=30)
    ages = {0: 0, 30: 30, 31: 1, 130: 100, 130.5: 0.5, 1e9: 70}
    expected = [1e-20 * age for age in ages.values()]
    assert law.unavailability(list(ages)) == pytest.approx(expected, rel=1e-14, abs=0)


def stepped(law, t):
    """Phase by phase, with matrix exponentials over working, failed and in repair."""
    rate, mend, bad = map(mpmath.mpf, (law.rate, law.repair_rate, law.restart_failure))
    flow = mpmath.matrix([[-rate, rate, 0], [0, 0, 0], [mend * (1 - bad), mend * bad, -mend]])
    state = mpmath.matrix([[1, 0, 0]]) * mpmath.expm(flow * min(t, law.first))
    t -= law.first
    while t > 0:
        spent = min(t, law.duration)
        passes = (
            state[0]
            * (1 - mpmath.mpf(law.test_failure))
            * mpmath.exp(-mpmath.mpf(law.test_rate) * spent)
        )
        failed = state[0] - passes + state[1]
        spared = mpmath.matrix([[0, 0, state[2]]]) * mpmath.expm(flow * spent)
        if t <= law.duration and not law.available:
            return 1 - spared[0]
        found = failed * law.coverage
        state = spared + mpmath.matrix([[passes, failed - found, found]])
        state *= mpmath.expm(flow * (min(t, law.interval) - spent))
        t -= law.interval
    return 1 - state[0]


@settings(max_examples=40)
@given(
    st.sampled_from([1e-18, 1e-3, 0.02, 0.5]),
    st.sampled_from([0, 1e-9, 0.02, 0.0200001, 3]),
    st.sampled_from([1, 0.7]),
    st.sampled_from([0, 0.05]),
    st.booleans(),
    st.sampled_from([7, 22, 26, 121, 350]),
)
def test_the_full_model(rate, repair_rate, coverage, mishap, available, t):
    options = {"test_failure": mishap, "restart_failure": mishap / 2, "test_rate": 3 * rate}
    options |= {"repair_rate": repair_rate, "coverage": coverage, "available": available}
    law = PeriodicTest(rate, 100, first=20, duration=5, **options)
    with mpmath.workdps(50):
        expected = float(stepped(law, t))
    assert law.unavailability(t) == pytest.approx(expected, rel=1e-12, abs=0)


def test_arrays_of_parameters_give_what_each_value_gives():
    rates, intervals = np.array([1e-3, 2e-3, 0]), np.array([100, 70, 30])
    laws = (
        PeriodicTest(*each, first=5, repair_rate=0.1) for each in zip(rates, intervals, strict=True)
    )
    found = OPERATIONS["periodic_test"](rates, 0.1, intervals, 5, 1000)
    assert found == pytest.approx([law.unavailability(1000) for law in laws], rel=1e-14)


def test_failures_that_no_test_finds_pile_up():
    law = PeriodicTest(1e-9, 1, coverage=0)
    assert law.unavailability(1e9) == pytest.approx(-math.expm1(-1), rel=1e-9)


def test_there_is_no_first_failure_and_no_long_run():
    law = PeriodicTest(1e-3, 100)
    system = System(Component("a", law))
    for each in (law, system):
        for measure in (each.reliability, each.unreliability, each.density, each.hazard):
            with pytest.raises(UnsupportedError):
                measure(150)
        with pytest.raises(UnsupportedError):
            each.mttf()
    with pytest.raises(UnsupportedError, match="no long-run value"):
        system.unavailability()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"duration": 101}, "does not fit"),
        ({"available": False}, "give its duration"),
        ({"available": 0, "duration": 1}, "true or false"),
        ({"coverage": 2}, "between 0 and 1"),
    ],
)
def test_bad_tests(options, cause):
    with pytest.raises(ModelError, match=cause):
        PeriodicTest(1e-3, 100, **options)
