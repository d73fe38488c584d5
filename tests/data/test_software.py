import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

from rbd import Component, ModelError, System, shooman


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.integers(1, 50), st.integers(1, 50), st.integers(0, 30), st.integers(1, 30))
def test_two_periods_have_a_closed_form(late, more, first, further):
    before, after = (late + more) / 100, late / 150
    result = shooman([(100, late + more, first), (150, late, first + further)])
    constant = (before - after) / further
    assert result.constant.value == approx(constant)
    assert result.errors.value == approx(first + before / constant)
    assert result.rate == approx(after * np.exp(np.array([0, -1, 1]) * 1.959964 / math.sqrt(late)))


def test_several_periods_maximise_the_poisson_likelihood(saved):
    times, failures, corrected = np.array([(100, 41, 0), (120, 30, 35), (200, 22, 70)]).T
    result = shooman(saved("hours,failures,corrected|100,41,0|120,30,35|200,22,70"), corrected=80)

    def loss(errors, constant=None):
        exposure = times * (errors - corrected)
        constant = failures.sum() / exposure.sum() if constant is None else constant
        return -stats.poisson.logpmf(failures, constant * exposure).sum()

    peer = optimize.minimize(lambda x: loss(*x), [100, 0.004], method="Nelder-Mead", tol=1e-9)
    assert (result.errors.value, result.constant.value) == approx(peer.x, rel=1e-5)
    assert [loss(x) - peer.fun for x in result.errors[1:]] == approx([1.920729] * 2)
    mttf = System(Component("software", result.law)).mttf()
    assert 1 / mttf == approx(peer.x[1] * (peer.x[0] - 80), rel=1e-5)
    assert "extrapolated" in result._repr_html_()


def test_a_doubtful_fall_leaves_the_errors_unbounded():
    result = shooman([(100, 5, 0), (100, 4, 5)])
    assert (result.errors.value, result.errors.upper) == (approx(25), math.inf)
    assert "no upper bound" in result.notes[0]


@pytest.mark.parametrize(
    ("periods", "corrected", "message"),
    [
        ([(10, 5, 0)], None, "two or more"),
        ([(10, 5, 3), (10, 2, 3)], None, "corrected between"),
        ([(10, 5, 0), (10, 5, 4)], None, "does not fall"),
        ([(10, 5, 0), (10, 0, 4)], None, "test for longer"),
        ([(10, 0, 0), (10, 0, 4)], None, "no test period has a failure"),
        ([(10, 5, 4), (10, 2, 1)], None, r"periods\[1\]: corrected falls"),
        ([(0, 5, 0), (10, 2, 1)], None, "above 0"),
        ([(10, 5), (10, 2)], None, r"give \(time, failures, corrected\)"),
        ([(10, 4, 0), (10, 2, 4)], 9, "point to 8 in all"),
        ([(10, 4, 0), (10, 2, 4)], 8, "point to 8 in all"),
        ([(30, 7, 0), (30, 4, 3)], 7, "point to 7 in all"),
    ],
)
def test_refusals(periods, corrected, message):
    with pytest.raises(ModelError, match=message):
        shooman(periods, corrected=corrected)
