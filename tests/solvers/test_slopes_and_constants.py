"""Slopes and constants in random structures, against the truth table."""

import copy
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from truth import TruthTable, structures

from rbd import Component, HouseEvent, Network, Parallel, Series, System
from rbd.solvers.sensitivity import birnbaum

pytestmark = pytest.mark.filterwarnings("ignore::rbd.ModelWarning")


@settings(max_examples=40)
@given(st.booleans().flatmap(lambda negations: structures(negations, most=5)))
def test_slopes_are_differences_of_the_truth_table(top):
    solution, table = System(top)._solution, TruthTable(top)
    slopes, q = birnbaum(solution.structure, solution.element_pairs(None))[0], table.chances()
    for (name, _), slope in zip(solution.plan.elements, slopes, strict=True):
        expected = table.unreliability(q | {name: 1}) - table.unreliability(q | {name: 0})
        assert slope == pytest.approx(float(expected), rel=1e-9, abs=1e-15)


def test_a_link_that_is_switched_off_is_no_negation():
    a, b, d, e = (Component(name, rate=1e-3) for name in "ABDE")
    links = [("s", 1, a), ("s", 2, b), (1, "t", d), (2, "t", e), (1, 2, HouseEvent("tie", True))]
    opened, plain = System(Network(links, "s", "t")), System(Parallel(Series(a, d), Series(b, e)))
    assert opened.mttf() == pytest.approx(750)
    assert opened.density(500) == pytest.approx(plain.density(500))
    assert opened.bounds(500, "best") == pytest.approx(plain.bounds(500, "best"))
    assert set(opened.minimal_cuts()) == set(plain.minimal_cuts())
    assert set(opened.minimal_paths()) == set(plain.minimal_paths())


def test_a_mesh_that_its_surroundings_decide():
    parts = [Component(name, rate=1e-3) for name in "ABCDE"]
    ends = [("s", 1), ("s", 2), (1, 2), (1, "t"), (2, "t")]
    bridge = Network([(*each, part) for each, part in zip(ends, parts, strict=True)], "s", "t")
    for kind, mean in ((Series, 200), (Parallel, 1000 * 137 / 60)):
        system = System(kind(bridge, *parts))
        assert system.mttf() == pytest.approx(mean)
        assert system.minimal_cuts().count() == (5 if kind is Series else 1)
        assert system.density(500) > 0


def test_a_deep_system_that_has_answered_can_be_pickled_and_copied():
    top = Component("first", rate=1e-3)
    for index in range(2000):
        top = (Series if index % 2 else Parallel)(top, Component(f"c{index}", rate=1e-3))
    system = System(top)
    expected = system.reliability(100)
    assert pickle.loads(pickle.dumps(system)).reliability(100) == expected
    assert copy.deepcopy(system).reliability(100) == expected
