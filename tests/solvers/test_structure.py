"""Every way to a probability, against the truth table."""

import random
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from truth import CHANCES, TruthTable, networks, structures

from rbd import And, Component, LimitError, Network, Or, System
from rbd.reduction.plan import Core, Mesh
from rbd.solvers.bdd.orders import orders
from rbd.solvers.frontier import sweep
from rbd.solvers.sensitivity import sensitivity

pytestmark = pytest.mark.filterwarnings("ignore::rbd.ModelWarning")


def close(value, relative=1e-12):
    return pytest.approx(float(value), rel=relative, abs=0)


def assert_exact(top):
    system, expected = System(top), TruthTable(top).unreliability()
    assert system.unreliability() == close(expected)
    assert system.reliability() == close(1 - expected)


@settings(max_examples=400)
@given(structures(negations=True))
def test_mixed_structures_keep_both_chances_to_full_precision(top):
    assert_exact(top)


@st.composite
def meshes(draw):
    """Dense enough to resist series and parallel reduction, with a part of its own on each link."""
    size = draw(st.integers(4, 6))
    pairs = draw(st.permutations([*combinations(range(size), 2)][1:]))[: draw(st.integers(5, 9))]
    directed = draw(st.booleans())
    ends = [(u, v) if u == 0 or (u != 1 and draw(st.booleans())) else (v, u) for u, v in pairs]
    ends += [(v, u) for u, v in ends if directed and min(u, v) > 1][:2]
    nodes = sorted({node for pair in pairs for node in pair})
    fallible = draw(st.lists(st.sampled_from(nodes), max_size=2, unique=True))

    def part(name):
        return Component(name, unreliability=draw(CHANCES))

    links = [(u, v, part(f"{u}-{v}") if draw(st.integers(0, 5)) else None) for u, v in ends]
    places = dict.fromkeys([0, 1]) | {node: part(f"n{node}") for node in fallible}
    return Network(links, 0, 1, directed, nodes=places)


@settings(max_examples=200)
@given(meshes())
def test_meshes(network):
    assert_exact(network)


@settings(max_examples=100)
@given(meshes())
def test_meshes_too_large_to_keep_give_the_same(network):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sweep, "_MOST_KEPT", 0)
        assert_exact(network)


@given(st.data())
def test_networks_whose_links_share_parts(data):
    parts = [Component(f"c{i}", unreliability=data.draw(CHANCES)) for i in range(6)]
    assert_exact(Or(And(data.draw(networks(parts, 6, 12)), parts[0]), And(*parts[1:4])))


@settings(max_examples=200)
@given(structures(negations=True) | meshes())
def test_conditional_chances_and_slopes(top):
    solution, table = System(top)._solution, TruthTable(top)
    found = sensitivity(solution.structure, solution.element_pairs(None))
    for index, element in enumerate(solution.plan.elements):
        down, up = (
            table.unreliability(table.chances() | {element.name: Fraction(q)}) for q in (1, 0)
        )
        assert list(found.if_failed[0, index]) == [close(down), close(1 - down)]
        assert list(found.if_working[0, index]) == [close(up), close(1 - up)]
        # With negations the slope has terms of both signs, which may truly cancel.
        slack = 0 if solution.plan.coherent else 1e-15 * float(min(down + up, 2 - down - up))
        assert found.birnbaum[0, index] == pytest.approx(float(down - up), rel=1e-10, abs=slack)


def test_a_slope_far_below_the_totals_keeps_its_digits():
    a, b, c, d = (
        Component(n, unreliability=q) for n, q in zip("abcd", [0.1, 1e-25, 0.2, 0.3], strict=True)
    )
    solution = System(Or(And(a, b), And(b, c), And(c, d), And(d, a, b)))._solution
    found = sensitivity(solution.structure, solution.element_pairs(None))
    assert found.birnbaum[0, 0] == close(1e-25 * 0.8)


def grid(n, seed=None):
    edges = list(nx.grid_2d_graph(n, n).edges)
    if seed is not None:
        random.Random(seed).shuffle(edges)
    links = [(u, v, Component(f"{u}{v}", reliability=0.9)) for u, v in edges]
    return System(Network(links, (0, 0), (n - 1, n - 1)))


@pytest.mark.parametrize(
    ("n", "reliability", "paths"),
    [
        (3, 0.972502171407, 12),
        (4, 0.975046349577066, 184),
        (5, 0.975556589505369, 8512),
        (6, 0.975644995285163, 1262816),
        (8, 0.975661264482072, 789360053252),
    ],
)
def test_grids(n, reliability, paths):
    system = grid(n)
    assert system.reliability() == close(reliability)
    assert system.minimal_paths().count() == paths


def test_the_order_of_edges_changes_neither_the_answer_nor_the_work():
    sizes = []
    for seed in (None, 1, 2, 3):
        system = grid(8, seed)
        assert system.reliability() == close(0.975661264482072)
        (index,) = (i for i, step in enumerate(system._solution.plan.steps) if type(step) is Mesh)
        sizes.append(len(system._solution.diagram(index).level))
    assert max(sizes) < 2 * min(sizes)


def tangle(gates, seed=0):
    """A random sum of products, which no variable order suits."""
    rng = random.Random(seed)
    events = [Component(f"e{i}", unreliability=0.1) for i in range(gates // 2)]
    return System(Or(*(And(*rng.sample(events, 4)) for _ in range(gates))))


def test_there_is_more_than_one_variable_order():
    (core,) = (step for step in tangle(30)._solution.plan.steps if isinstance(step, Core))
    found = list(orders(core, {}))
    assert len(found) > 1
    assert all(sorted(order) == list(range(len(core.inputs))) for order in found)


@pytest.mark.parametrize("system", [lambda: tangle(400), lambda: grid(14)], ids=["core", "mesh"])
def test_solvers_stop_at_the_memory_limit(system, monkeypatch):
    monkeypatch.setenv("RBD_MEMORY_GIB", "0.005")
    with pytest.raises(LimitError, match=r"needs more than 0\.005 GiB.*RBD_MEMORY_GIB"):
        system().reliability()


def test_arrays_of_times_keep_their_shape():
    a, b, c = Component("x", rate=1e-3).copies(3)
    times = np.array([[0, 10], [1e3, np.inf]])
    q = -np.expm1(-1e-3 * times)
    system = System(Or(And(a, b), And(a, c), And(b, c)))
    assert system.unreliability(times) == pytest.approx(3 * q**2 - 2 * q**3, rel=1e-13, abs=0)
    assert system.reliability([]).shape == (0,)
