"""Phases cannot follow a life that starts late, and the answer then stands still, far off."""

import pytest
from scipy import stats

from rbd import Component, LimitError, LoadRule, Parallel, Standby, System, Weibull


def test_an_answer_that_rests_on_a_lost_fit_is_refused():
    units = *Component("u", mttf=1e5).copies(2), Component("a", mttf=500)
    system = System(Standby(*units, Component("b", Weibull(100, 2, location=200)), active=2))
    # The truth is 3.6e-6. The chain settles on 1.7e-6, which it would be if "b" never failed.
    with pytest.raises(LimitError, match="not settled"):
        system.unreliability(250)


def test_a_mean_life_that_drifts_with_a_stuck_fit_says_so(monkeypatch):
    monkeypatch.setattr("rbd.solvers.repair.refinement._ORDERS", (1, 2, 3, 4, 6, 8, 11))
    a, c = Component("a", mttf=500), Component("c", stats.uniform(100, 400))
    top = Standby(a, Component("b", mttf=300), c, dormancy=0.1)
    system = System(top, rules=[LoadRule(c, 1, while_failed=a)])
    found = system.mttf()
    error = float(system.explain().accuracy.split()[-1])
    assert found == pytest.approx(System(top).mttf(), rel=error)


def idle_rule(law):
    """A pair that is solved by phases, although its rule changes nothing."""
    a, b = Component("u", law).copies(2)
    return System(Parallel(a, b), rules=[LoadRule(a, 1, while_failed=b)])


def test_an_infinite_spread_is_not_given_as_that_of_the_fit():
    with pytest.raises(LimitError, match="tail"):
        idle_rule(stats.lomax(1.8)).std()


def test_a_short_further_mission_across_two_ranges_of_fits():
    system = idle_rule(Weibull(100, 2))
    expected = System(system.top).unreliability(0.2, age=63.9)
    assert system.unreliability(0.2, age=63.9) == pytest.approx(expected, rel=3e-4)


@pytest.mark.parametrize(("tail", "measure"), [(1.5, "std"), (0.8, "mttf")])
def test_an_infinite_moment_is_not_made_finite_by_a_fit_inside_a_system(tail, measure):
    from scipy import stats

    from rbd import LoadRule, Parallel, RbdError

    a, b = Component("a", stats.lomax(tail)), Component("b", rate=1)
    top = Parallel(Parallel(a, b), Component("c", rate=1))
    with pytest.raises(RbdError):
        getattr(System(top, rules=[LoadRule(a, 2, while_failed=b)]), measure)()
