"""Models that are very wide or very deep."""

from fractions import Fraction

import pytest

from rbd import And, Component, Or, Series, System


def test_a_series_of_100_000():
    system = System(Series(*Component("part", rate=1e-9).copies(100_000)))
    assert system.reliability(1e4) == pytest.approx(0.36787944117144233, rel=1e-10)
    assert system.mttf() == pytest.approx(1e4, rel=1e-9)
    assert system.minimal_cuts().by_order() == {1: 100_000}
    assert system.minimal_paths().by_order() == {100_000: 1}


@pytest.mark.parametrize("shared", [False, True])
def test_a_tree_5000_deep(shared):
    """With `shared`, every gate also uses the event of the gate below, so nothing is a module."""
    q = Fraction(3, 10)
    top = below = Component("e0", unreliability=0.3)
    # The chance of each state of (the gate so far, its event).
    states = {(True, True): 0.3, (False, False): 0.7}
    for depth in range(1, 5001):
        event = Component(f"e{depth}", unreliability=0.3)
        gate, inner, outer = (Or, all, any) if depth % 2 else (And, any, all)
        extra = (And if depth % 2 else Or)(event, below) if shared else event
        top, below = gate(top, extra), event
        after = {}
        for (failed, last), chance in states.items():
            for down in (False, True):
                state = outer([failed, inner([down, last]) if shared else down]), down
                after[state] = after.get(state, 0) + chance * float(q if down else 1 - q)
        states = after
    system = System(top)
    expected = sum(chance for (failed, _), chance in states.items() if failed)
    assert system.unreliability() == pytest.approx(expected, rel=1e-10)
    assert system.minimal_cuts().count() > 1000
