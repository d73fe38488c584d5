"""The kernel's source, run as plain Python, draws the very same histories."""

import runpy
from pathlib import Path

import pytest

import rbd
from rbd import (
    DN,
    And,
    Component,
    Erlang,
    FailureSequence,
    FunctionalDependency,
    KofN,
    LoadRule,
    LogNormal,
    MarkovChain,
    Network,
    Or,
    PeriodicTest,
    PriorityAnd,
    Spare,
    Standby,
    System,
    Weibull,
)
from rbd.solvers.simulation import biasing, horizons, sampling, study

SOURCE = Path(rbd.__file__).parent / "solvers" / "kernels" / "histories.py"


def unrepaired():
    a, b, c = Component("a", rate=1), Component("b", Weibull(1, 2)), Component("c", DN(1, 0.5))
    d, e = Component("d", Erlang(2, 3)), Component("e", unreliability=0.3)
    top = Or(And(Standby(a, b, switch=0.9), e), PriorityAnd(Spare(c, d), a))
    return System(
        top, rules=[FunctionalDependency(a, d, b, probability=0.5), FailureSequence(c, d)]
    )


def repaired(rate, *more):
    a, b, c = Component("a", Weibull(1 / rate, 1.5), repair=LogNormal(-1, 0.5)).copies(3)
    tested = Component("tested", PeriodicTest(rate, 1, coverage=0.5))
    network = Network([(0, 1, a), (1, 2, b), (0, 2, tested)], 0, 2)
    top = Or(KofN(2, a, b, c), network, *more)
    return System(top, rules=[LoadRule(c, 2, while_failed=a)], crews=1, stop_when_down=True)


CHAIN = MarkovChain([("up", "down", 0.1), ("down", "up", 1)], up="up", name="chain")
QUESTIONS = [
    (unrepaired(), "unreliability", [0.5, 2]),
    (System(Standby(*Component("a", rate=1e-5).copies(2), switch=0.999)), "unreliability", 1),
    (repaired(0.5, CHAIN), "mttf", None),
    (repaired(1e-3), "mean_unavailability", 5),
    (repaired(1e-3), "failure_causes", 5),
    (System(And(*Component("a", rate=1e-6, mttr=1).copies(2))), "mttf", None),
]


@pytest.mark.skipif(not rbd.COMPILED, reason="there is no compiled kernel to compare with")
@pytest.mark.parametrize(("system", "of", "t"), QUESTIONS)
def test_the_answers_are_the_same(monkeypatch, system, of, t):
    monkeypatch.setattr(sampling, "_PILOT_RUNS", 16)
    compiled = system.simulate(of, t, runs=150, seed=1)
    plain = runpy.run_path(str(SOURCE))
    for module in (biasing, horizons, study):
        for name in {"Draws", "Histories", "Plant"} & vars(module).keys():
            monkeypatch.setattr(module, name, plain[name])
    found = system.simulate(of, t, runs=150, seed=1)
    assert found._events == compiled._events
    assert found.upper == pytest.approx(compiled.upper, rel=1e-9, abs=0)
