"""Chains that are too large are refused early, and those that only seem so are not."""

import math

import pytest

from rbd import And, Component, FunctionalDependency, LimitError, Or, PriorityAnd, Spare, System
from rbd.budget import telling
from rbd.solvers.markov.exploration import survey


@pytest.mark.parametrize(("parts", "phases"), [(3, 2), (8, 1), (12, 2), (30, 1), (3, 40)])
def test_a_survey_errs_on_the_low_side(parts, phases):
    def moves(state):
        return [(*state[:i], x + 1, *state[i + 1 :]) for i, x in enumerate(state) if x < phases]

    size = (phases + 1) ** parts
    estimate, _ = survey([(0,) * parts], moves, math.inf)
    assert min(size / 5, 20_000) < estimate < 1.2 * size


def test_a_survey_of_a_tree():
    def moves(state):
        return [state + each for each in "abc" if len(state) < 10]

    assert survey([""], moves, math.inf)[0] == pytest.approx((3**11 - 1) / 2)


def test_a_large_chain_is_refused_before_it_is_listed():
    spare = Component("spare", rate=1)
    gates = [Spare(Component(f"c{i}", rate=1 + i / 7), spare) for i in range(24)]
    looks = []
    message = r'group "all" .* an estimated [\d,]{6,} states or more; .* simulate\('
    with telling(lambda task, done: looks.append(task)), pytest.raises(LimitError, match=message):
        System(And(*gates, name="all")).unreliability(1)
    # Listing up to the limit passes 150 checkpoints.
    assert len(looks) < 30


def test_dependents_that_no_gate_compares_are_not_tried_in_every_order():
    pairs = [[Component(f"{x}{i}", rate=0) for x in "ab"] for i in range(40)]
    gates = [PriorityAnd(a, Component(b.name, rate=1)) for a, b in pairs]
    rule = FunctionalDependency(Component("trigger", rate=1), *(a for a, _ in pairs))
    # Until the trigger, each gate is spoilt at the rate of 1. Any gate that is left then fails.
    assert System(Or(*gates), rules=[rule]).unreliability(math.inf) == pytest.approx(40 / 41)


def test_dependents_of_different_triggers_are_not_compared():
    pairs = [[Component(f"{x}{i}", rate=0) for x in "ab"] for i in range(40)]
    rules = [
        FunctionalDependency(Component(f"trigger {side}", rate=rate), *(x[side] for x in pairs))
        for side, rate in enumerate([1, 3])
    ]
    system = System(And(*(PriorityAnd(*pair) for pair in pairs)), rules=rules)
    assert system.unreliability(math.inf) == pytest.approx(1 / 4)
