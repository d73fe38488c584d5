from itertools import combinations

import networkx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from truth import has_failed

import rbd
from rbd import Component, Network, Series, System
from rbd.model.gates import Gate

PARTS = Component("c", unreliability=0.1).copies(5)
STATES = [{each.name for each in down} for n in range(6) for down in combinations(PARTS, n)]


def assert_same_logic(top):
    tree = System(top).to_fault_tree()._model
    assert all(isinstance(part, Gate | Component) for part in tree.parts)
    assert tree.top.name == top.name
    constants = {each.name for each in tree.components if getattr(each, "failed", False)}
    for down in STATES:
        assert has_failed(tree.top, down | constants) == has_failed(top, down)


def test_blocks():
    a, b, c, d, e = PARTS
    votes = rbd.KofN(3, a, b, c, d), rbd.Voter(b, c, d, voter=e), rbd.Voter(a, c, e, k=1)
    for top in (*votes, Series(rbd.Parallel(*votes[:2]), votes[2], name="all")):
        assert_same_logic(top)


NODE, PART = st.integers(0, 5), st.sampled_from([*PARTS, None])


@given(
    st.lists(st.tuples(NODE, NODE, PART), max_size=10),
    st.dictionaries(NODE, PART, max_size=2),
    st.booleans(),
)
def test_networks(links, nodes, directed):
    links += [(node, node, None) for node in range(6)]
    assert_same_logic(Network(links, 0, 5, directed, nodes=nodes, name="net"))


def test_a_grid_needs_few_gates_although_it_has_many_paths():
    edges = list(networkx.grid_2d_graph(10, 10).edges)
    links = [(*edge, part) for edge, part in zip(edges, PARTS[0].copies(180), strict=True)]
    assert len(System(Network(links, (0, 0), (9, 9))).to_fault_tree()._model.parts) < 6000


def test_a_part_on_no_path_is_kept_where_it_can_occupy_a_crew():
    a, b = Component("c", rate=1, mttr=1).copies(2)
    system = System(Network([(0, 1, a), (1, 2, b)], 0, 1), crews=1)
    assert set(system.to_fault_tree()._model.components) == {a, b}


def test_rules_follow_the_parts_that_they_name():
    a, b, c = Component("c", rate=1).copies(3)
    trigger = rbd.Parallel(a, b)
    system = System(rbd.Parallel(trigger, c), rules=[rbd.FunctionalDependency(trigger, c)])
    assert system.to_fault_tree().unreliability(1) == pytest.approx(
        System(trigger).unreliability(1)
    )


def test_to_networkx():
    a, b, *_ = PARTS
    graph = System(Series(a, rbd.Parallel(a, b), name="top")).to_networkx()
    assert sorted(graph.edges(data="position")) == [
        ("Parallel_1", "c_1", 0),
        ("Parallel_1", "c_2", 1),
        ("top", "Parallel_1", 1),
        ("top", "c_1", 0),
    ]
    assert (graph.graph["top"], graph.nodes["c_1"]) == ("top", {"part": a, "kind": "Component"})
