"""Functional dependencies with repair, against chains written out here and the simulation."""

import pytest

from rbd import (
    And,
    Component,
    FunctionalDependency,
    KofN,
    MarkovChain,
    Parallel,
    Standby,
    System,
    UnsupportedError,
)


def unit(name, rate=1, mttr=0.5):
    return Component(name, rate=rate, mttr=mttr)


@pytest.mark.parametrize("chance", [1, 0.25])
def test_a_dependent_is_repaired_while_its_trigger_is_down(chance):
    a, t = unit("a", 1, 1 / 2), unit("t", 3, 1 / 5)
    system = System(a, rules=[FunctionalDependency(t, a, probability=chance)])
    moves = [("none", "a", 1), ("t", "at", 1), ("a", "none", 2), ("at", "t", 2), ("a", "at", 3)]
    moves += [("none", "at", 3 * chance), ("none", "t", 3 * (1 - chance))]
    moves += [("t", "none", 5), ("at", "a", 5)]
    chain = System(MarkovChain(moves, up=["none", "t"]))
    for measure in ("unavailability", "failure_frequency", "unreliability"):
        assert getattr(system, measure)(0.7) == pytest.approx(getattr(chain, measure)(0.7))
    assert (system.mtbf(), system.mttf()) == pytest.approx((chain.mtbf(), chain.mttf()))


@pytest.mark.parametrize("crews", [None, 1, 2])
@pytest.mark.parametrize("shape", ["like", "cascade", "spare"])
def test_the_simulation_agrees(shape, crews):
    a, b, c, t = unit("a"), unit("b"), unit("c", 0.3, 2), unit("t", 2, 0.2)
    top, rules = {
        "like": (KofN(2, a, b, c), [FunctionalDependency(t, a, b)]),
        "cascade": (Parallel(a, c), [FunctionalDependency(c, a), FunctionalDependency(t, c)]),
        "spare": (Standby(a, c), [FunctionalDependency(And(t, b), c, probability=0.5)]),
    }[shape]
    system = System(top, rules=rules, crews=crews)
    for measure in ("unavailability", "unreliability"):
        found = system.simulate(measure, 1, runs=40_000, seed=1)
        assert getattr(system, measure)(1) == pytest.approx(
            found.value, abs=found.upper - found.lower
        )


def test_unlike_dependents_that_want_one_crew_at_once_are_refused():
    a, b, t = unit("a"), unit("b", 2), unit("t")
    system = System(Parallel(a, b), rules=[FunctionalDependency(t, a, b)], crews=1)
    with pytest.raises(UnsupportedError, match=r'"a", "b".*crew first.*simulate'):
        system.availability()
