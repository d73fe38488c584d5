"""The causes and the state graph of models with order gates."""

import math
import os

import numpy as np
import pytest
import sympy
from dynamic_truth import BarredAtStart, Truth, random_model
from scipy.linalg import expm

from rbd import (
    Component,
    Erlang,
    FunctionalDependency,
    LimitError,
    Or,
    PriorityAnd,
    PriorityOr,
    Spare,
    System,
    UnsupportedError,
)
from rbd.model.model import Model
from rbd.render.states import state_graph
from rbd.solvers.order.named_chain import has_named_chain

MODELS = int(os.environ.get("RBD_DYNAMIC_MODELS", "60"))
A, B, C = (Component(name, rate=rate) for name, rate in zip("abc", (1, 2, 3), strict=True))


def test_causes_have_their_closed_forms():
    causes = System(Or(PriorityAnd(A, B), C)).failure_causes(math.inf)
    expected = {"c": 3 / 6, "ab": 1 / 6 * 2 / 5, "ac": 1 / 6 * 3 / 5, "bc": 2 / 6 * 3 / 4}
    expected["abc"] = 2 / 6 * 1 / 4
    assert dict(causes) == pytest.approx({frozenset(x): p for x, p in expected.items()})


def test_a_cause_holds_the_dependents_of_its_moment():
    system = System(PriorityOr(C, A), rules=[FunctionalDependency(C, B)])
    assert dict(system.failure_causes(math.inf)) == pytest.approx({frozenset("bc"): 3 / 4})


def test_the_graph_forgets_what_no_longer_matters():
    spare = Spare(C, Component("e", Erlang(2, 1)))
    graph = state_graph(System(Or(PriorityAnd(A, B), spare))._solution)
    # Three states of the priority gate times three of the spare gate, and failure.
    assert len(graph.states) == 10
    assert "failed: a, then c; e in phase 2 of 2" in [each.description for each in graph.states]


def test_the_graph_keeps_symbols():
    rate = sympy.Symbol("rate", positive=True)
    graph = state_graph(System(PriorityAnd(A, Component("b", rate=rate)))._solution)
    assert graph.transitions == (("S0", "S1", 1), ("S0", "S2", rate), ("S1", "S3", rate))
    assert graph.states[2].description == "failed: b; the system can no longer fail"


def test_refusals():
    with pytest.raises(UnsupportedError, match="order of simultaneous failures is open"):
        System(PriorityAnd(A, B), rules=[FunctionalDependency(C, A, B)]).failure_causes(1)
    with pytest.raises(LimitError, match=r"the system is too large.*10,000 states"):
        System(PriorityAnd(A, Component("long", Erlang(20_000, 1)))).failure_causes(1)


def unreliability_of(graph, t):
    place = {each.name: at for at, each in enumerate(graph.states)}
    rates = np.zeros((len(place), len(place)))
    for source, target, rate in graph.transitions:
        rates[place[source], place[target]] = rate
    start = np.array([each.initial for each in graph.states])
    chances = start @ expm((rates - np.diag(rates.sum(axis=1))) * t)
    return chances @ [not each.up for each in graph.states]


def test_random_models():
    compared = 0
    for seed in range(MODELS):
        top, rules = random_model(seed)
        if not has_named_chain(Model(top, rules=rules)):
            continue
        system = System(top, rules=rules)
        try:
            causes, graph = system.failure_causes(1.3), state_graph(system._solution)
            expected, _ = Truth(top, rules).bounds(1.3)
        except (UnsupportedError, BarredAtStart):
            continue
        compared += 1
        assert sum(causes.values()) == pytest.approx(expected, rel=1e-6, abs=1e-12), seed
        assert unreliability_of(graph, 1.3) == pytest.approx(expected, rel=1e-6, abs=1e-12), seed
    assert compared > MODELS // 3
