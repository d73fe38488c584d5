import math

import pytest
import sympy

import rbd
from rbd import CommonCause, Component, KofN, Parallel, Parameter, Series, System


def pair(**data):
    pumps = Component("p", **data).copies(2)
    return System(Parallel(*pumps), rules=[CommonCause(*pumps, beta=0.1)])


def both_down(q):
    return 0.1 * q + (1 - 0.1 * q) * (0.9 * q) ** 2


def test_beta_factor():
    system = pair(unreliability=0.01)
    assert system.unreliability() == pytest.approx(both_down(0.01), rel=1e-14)
    assert set(system.minimal_cuts()) == {frozenset({"[p_1 p_2]"}), frozenset({"[p_1]", "[p_2]"})}
    assert pair().minimal_cuts().count() == 2


@pytest.mark.parametrize(
    ("factors", "by_level"),
    [
        ({"beta": 0.2}, [0.8, 0, 0.2]),
        ({"mgl": [0.2, 0.1]}, [0.8, 0.09, 0.02]),
        ({"mgl": [0.2]}, [0.8, 0.1, 0]),
        ({"alpha": [0.7, 0.2, 0.1]}, [0.7 / 1.4, 0.2 / 1.4, 0.3 / 1.4]),
        ({"phi": [0.7, 0.2, 0.1]}, [0.7, 0.2, 0.1]),
    ],
)
def test_two_of_three(factors, by_level):
    members = Component("m", unreliability=0.1).copies(3)
    system = System(KofN(2, *members), rules=[CommonCause(*members, **factors)])
    one, two, three = (0.1 * share for share in by_level)
    works = (1 - three) * (1 - two) ** 3 * ((1 - one) ** 3 + 3 * one * (1 - one) ** 2)
    assert system.reliability() == pytest.approx(works, rel=1e-14)


def test_the_factors_split_the_probability_at_each_time():
    system = pair(rate=1e-3)
    for t in (1e-20, 100, 5000):
        expected = both_down(-math.expm1(-1e-3 * t))
        assert system.unreliability(t) == pytest.approx(expected, rel=1e-13, abs=0)
    slope = (system.unreliability(100.001) - system.unreliability(99.999)) / 0.002
    assert system.density(100) == pytest.approx(slope, rel=1e-7)
    assert system.reliability(system.life(0.99)) == pytest.approx(0.99)


def test_the_far_tail_is_refused_rather_than_infinite():
    system = pair(rate=1e-3)
    for measure in (system.mttf, system.std, system.availability, lambda: system.life(0.01)):
        with pytest.raises(rbd.UnsupportedError, match="no mean life or long run"):
            measure()
    with pytest.raises(rbd.UnsupportedError):
        system.formula("mttf")
    with pytest.raises(rbd.UnsupportedError):
        system.simulate("mttf", runs=100, seed=1)


def test_simulation_agrees():
    found = pair(rate=1e-3).simulate("unreliability", 1000, runs=20_000, seed=1)
    assert found.value == pytest.approx(both_down(-math.expm1(-1)), abs=0.015)


def test_a_symbolic_factor():
    beta, q = sympy.symbols("beta q")
    members = Component("m", unreliability=q).copies(2)
    system = System(Parallel(*members), rules=[CommonCause(*members, beta=beta)])
    value = system.formula("unreliability").subs({beta: 0.1, q: 0.3})
    assert float(value) == pytest.approx(both_down(0.3))


def test_too_many_events_in_all_are_refused_before_any_is_made():
    trains = Parallel(*Component("m", rate=1).copies(13)).copies(70)
    rules = [CommonCause(*train.parts, mgl=[0.5] * 12) for train in trains]
    with pytest.raises(rbd.LimitError, match="make 573,370 events"):
        System(Series(*trains), rules=rules).unreliability(1)


A, B, C = Component("m", rate=1).copies(3)


@pytest.mark.parametrize(
    ("members", "factors", "cause"),
    [
        ([A], {"beta": 0.1}, "at least two"),
        ([A, Series(B)], {"beta": 0.1}, "must be components"),
        ([A, B], {}, "exactly one of"),
        ([A, B], {"beta": 1.5}, "beta must be between 0 and 1"),
        ([A, B], {"mgl": 0.1}, "mgl must be a list"),
        ([A, B], {"mgl": [0.1, 0.1]}, "mgl has 2 factors"),
        ([A, B], {"alpha": [0, 0]}, "cannot all be 0"),
        ([A, B], {"phi": [0.5, 0.4]}, "add up to 1, not 0.9"),
        ([A, Component("x", rate=2)], {"beta": 0.1}, '"x" differs from'),
        ([A, Component("x", rate=1, duty=0.5)], {"beta": 0.1}, '"x" differs from'),
        ([A, Component("x", mttf=Parameter("life", 1))], {"beta": 0.1}, '"x" differs from'),
        ([A, Component("x", rate=1, mttr=1)], {"beta": 0.1}, '"x" is repaired'),
        (A.copies(60), {"alpha": [0.01] * 60}, "more than 10,000 events"),
    ],
)
def test_bad_groups(members, factors, cause):
    with pytest.raises(rbd.RbdError, match=cause):
        CommonCause(*members, **factors)


@pytest.mark.parametrize(
    ("top", "more", "cause"),
    [
        (rbd.Standby(A, B), [], "also in the Standby block"),
        (Parallel(A, B), [rbd.LoadRule(A, 2, while_failed=C)], "also in the LoadRule rule"),
        (Parallel(A, B, C), [CommonCause(B, C, beta=0.1)], "in two common-cause groups"),
    ],
)
def test_members_that_something_else_acts_on(top, more, cause):
    with pytest.raises(rbd.RbdError, match=cause):
        System(top, rules=[CommonCause(A, B, beta=0.1), *more]).unreliability(1)
