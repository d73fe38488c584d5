"""Modules that one trigger couples, against an integral in closed forms and against one chain."""

import math
import os
import random

import numpy as np
import pytest
from dynamic_truth import random_model
from scipy.integrate import quad

from rbd import (
    And,
    AtLeast,
    Component,
    Erlang,
    FunctionalDependency,
    Or,
    Spare,
    System,
    UnsupportedError,
)
from rbd.model.part import Part, walk
from rbd.solvers.markov.law import ChainLaw
from rbd.solvers.order.trigger import triggered_law

MODELS = int(os.environ.get("RBD_DYNAMIC_MODELS", "60"))


@pytest.mark.parametrize("t", [1e-9, 0.3, 20])
def test_many_unlike_spare_gates_on_one_supply(t):
    rates = [(1 + i / 7, 0.05 + i / 90) for i in range(20)]
    gates = [
        Spare(Component(f"a{i}", rate=a), Component(f"b{i}", rate=b))
        for i, (a, b) in enumerate(rates)
    ]
    rule = FunctionalDependency(Component("supply", rate=2), *(gate.parts[0] for gate in gates))
    system = System(Or(*gates), rules=[rule])

    def works(s):
        """Each spare starts when its primary fails, or at s."""
        return math.prod(
            math.exp(-b * t) * (a - b * math.exp((b - a) * s)) / (a - b) for a, b in rates
        )

    integral, _ = quad(lambda s: 2 * math.exp(-2 * s) * works(s), 0, t, epsabs=0, epsrel=1e-12)
    assert system.reliability(t) == pytest.approx(integral + math.exp(-2 * t) * works(t), 1e-9, 0)
    if t < 1e-6:
        expected = sum((a + 2) * b for a, b in rates) * t * t / 2
        assert system.unreliability(t) == pytest.approx(expected, 1e-7, 0)
        assert "the moment of its trigger" in str(system.explain())


def coupled(seed):
    """Two random models and a component, under a static gate and one trigger."""
    rng = random.Random(seed)
    tops, rules = [Component("plain", rate=0.7)], []
    for number in range(2):
        top, its = random_model(2 * seed + number, most=3)
        whole = Part([top], None, None)._with(parts=(top, *its)).copies(2)[number]
        tops.append(whole.parts[0])
        rules += whole.parts[1:]
    trigger = rng.choice(
        [
            Component("trigger", rate=rng.choice([1e-4, 1, 1e3])),
            Component("trigger", Erlang(5, 4)),
            Spare(*Component("trigger", rate=2).copies(2)),
        ]
    )
    leaves = [part for part in walk([*tops, *rules]) if not part.parts]
    chance = rng.choice([1, 1, 0.4])
    rules.append(FunctionalDependency(trigger, *rng.sample(leaves, 3), probability=chance))
    tops += [trigger] * (rng.random() < 0.3)
    return rng.choice([Or(*tops), And(*tops), AtLeast(2, *tops)]), tuple(rules)


def test_random_models_agree_with_one_chain(monkeypatch):
    monkeypatch.setattr("rbd.solvers.order.trigger.FEWEST_STATES", 0)
    times, compared = np.array([0, 1e-6, 0.4, 3, 30, np.inf]), 0
    for seed in range(MODELS // 2):
        top, rules = coupled(seed)
        chain = ChainLaw(top, "the group", rules)
        try:
            density = chain._density(times[:-1])
            law = triggered_law(top, rules, "the group")
        except UnsupportedError:
            continue
        if law is not None:
            compared += 1
            np.testing.assert_allclose(
                law._chance(times), chain._chance(times), 1e-7, 1e-170, err_msg=str(seed)
            )
            np.testing.assert_allclose(
                law._density(times[:-1]), density, 1e-6, 1e-14, err_msg=str(seed)
            )
    assert compared > MODELS // 8
