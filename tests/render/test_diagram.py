"""The symbols and the layout of diagrams."""

import re
from xml.etree import ElementTree

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pictures import Picture, assert_clear, assert_conducts_like
from truth import networks, structures

from rbd import (
    And,
    AtLeast,
    Capacity,
    CommonCause,
    Component,
    FailureSequence,
    FunctionalDependency,
    HouseEvent,
    KofN,
    LimitError,
    LoadRule,
    MarkovChain,
    MutualExclusion,
    Network,
    Not,
    Or,
    Parallel,
    PriorityAnd,
    PriorityOr,
    Series,
    Spare,
    Standby,
    System,
    Voter,
    Xor,
)
from rbd.model.model import Model
from rbd.render import sheet
from rbd.render.diagram import to_dot
from rbd.render.graphviz import rendered

A, B, C, D, E = map(Component, "ABCDE")
BRIDGE = [("s", "a", A), ("s", "b", B), ("a", "b", C), ("a", "t", D), ("b", "t", E)]


def test_blocks_run_left_to_right_and_branches_are_stacked():
    picture = Picture(Series(A, Parallel(B, C, D), E))
    a, b, c, d, e = map(picture.place, "ABCDE")
    source, target = picture.having("terminal")
    assert source["x"] < a[0] < b[0] == c[0] == d[0] < e[0] < target["x"]
    assert a[1] == c[1] == e[1]
    assert b[1] - c[1] == pytest.approx(c[1] - d[1]) and b[1] > c[1]


def test_trees_run_top_down_with_a_symbol_for_each_gate():
    picture = Picture(Or(And(A, B, name="both"), AtLeast(2, C, D, Xor(A, Not(E))), name="top"))
    assert picture.place("top")[1] > picture.place("both")[1] > picture.place("B")[1]
    kinds = sorted(node["class"].split()[1] for node in picture.having("gate"))
    assert kinds == ["and", "atleast", "not", "or", "xor"]
    assert picture.labels("atleast") == ["2/3"]
    assert len(picture.having("event")) == 6


def test_dynamic_gates_show_the_order_of_their_inputs():
    own = Component("own", dormancy=1)
    strict = PriorityAnd(A, B, inclusive=False)
    picture = Picture(Or(strict, PriorityOr(C, D), Spare(E, Component("F"), own, dormancy=0.5)))
    assert sorted(picture.labels("gate")) == ["OR", "PAND", "POR", "SPARE"]
    roles = {"1", "2", "no ties", "first", "primary", "warm spare (0.5)", "hot spare"}
    assert set(picture.labels("note")) == roles
    assert picture.place("A")[0] < picture.place("B")[0]
    assert_clear(picture)


def test_house_events_chains_and_capacities_show_their_data():
    chain = MarkovChain([("new", "worn", 1), ("worn", "dead", 1)], up="new", name="bearing")
    house = HouseEvent("bypass", True)
    assert Picture(And(house, chain)).labels("house") == ["true"]
    picture = Picture(Capacity(100, {house: 60, chain: 45.5}))
    assert picture.labels("vote") == ["≥ 100"]
    assert picture.labels("note") == ["gives 60", "gives 45.5"]
    assert picture.lines("component") == {
        "bypass": ["(set to failed)"],
        "bearing": ["(Markov chain, 3 states)"],
    }


def test_each_rule_is_a_numbered_gate_and_marks_the_parts_that_it_names():
    power = Component("power")
    rules = [
        FunctionalDependency(Or(power, Component("cable")), A, probability=0.3),
        FailureSequence(B, C),
        MutualExclusion(A, B),
        LoadRule(C, 2, while_failed=B, while_working=power),
        CommonCause(D, E, beta=0.1),
    ]
    picture = Picture(System(Series(A, B, C, D, E), rules=rules))
    assert picture.labels("boxed") == ["PDEP", "SEQ", "MUTEX", "LOAD", "CCF"]
    assert picture.labels("badge")[:5] == ["1,3", "2,3,4", "2,4", "5", "5"]
    assert {"power", "cable"} <= set(picture.labels("component"))
    said = " ".join(picture.labels("rule")).replace("\\n", " ")
    assert all(words in said for words in ("probability 0.3", "2 times as fast", "β = 0.1"))
    assert_clear(picture)


def test_a_short_subtree_stands_over_the_foot_of_its_neighbour():
    wide = And(*(Component(f"c{index}") for index in range(8)), name="wide")
    picture = Picture(Or(wide, A))
    assert picture.place("wide")[0] < picture.place("A")[0] < picture.place("c7")[0]
    assert_clear(picture)


def test_a_bridge_looks_like_a_bridge():
    picture = Picture(Network(BRIDGE, "s", "t"))
    a, b, c, d, e = map(picture.place, "ABCDE")
    assert a[0] == b[0] < c[0] < d[0] == e[0]
    assert a[1] == d[1] > c[1] > b[1] == e[1]


def test_flat_networks_are_drawn_without_crossings():
    grid = nx.grid_2d_graph(4, 4)
    links = [(u, v, Component(f"e{index}")) for index, (u, v) in enumerate(grid.edges)]
    assert Picture(Network(links, (0, 0), (3, 3))).crossings() == 0
    wires = [(*ends, None) for ends in ["sA", "sB", "AC", "BC", "AD", "BE", "CD", "CE", "Dt", "Et"]]
    nodes = {part.name: part for part in (A, B, C, D, E)}
    assert Picture(Network(wires, "s", "t", True, nodes=nodes)).crossings() == 0
    crossed = [*BRIDGE[:2], ("a", "c", C), ("a", "d", D), ("b", "c", E), ("b", "d", None)]
    assert Picture(Network([*crossed, ("c", "t", None), ("d", "t", None)], "s", "t")).crossings()


def test_votes_count_working_parts():
    assert Picture(KofN(3, A, B, C, D)).labels("vote") == ["3/4"]
    picture = Picture(Voter(A, B, C, voter=D))
    assert picture.place("A")[0] < picture.place("2/3")[0] < picture.place("D")[0]
    assert picture.labels("note") == ["voter"]


def test_standby_shows_its_switch_and_spares():
    own = Component("own", dormancy=1)
    picture = Picture(Standby(A, B, C, own, active=2, dormancy=0.2, switch=0.95))
    assert sorted(picture.labels("note")) == ["hot spare", "switch\\n0.95", "warm spare (0.2)"]
    assert picture.labels("vote") == ["2/4"]
    switched = Picture(Standby(A, Series(B, C), switch=D, name="pair"))
    assert sorted(switched.labels("component")) == list("ABCD")
    assert switched.labels("caption") == ["pair"]
    assert_clear(switched)


def test_shared_components_are_marked_and_repeated_subtrees_drawn_once():
    assert Picture(Parallel(Series(A, B), Series(A, C))).labels("shared") == ["", "A", "A"]
    power = Or(A, B, name="power")
    picture = Picture(And(Or(power, C), Or(power, D)))
    assert sorted(picture.labels("component")) == list("ABCD")
    assert picture.labels("description") == ["power"] * 3
    assert len(picture.having("transfer")) == 3


def test_the_other_notation_gets_a_panel_whose_name_is_free():
    picture = Picture(Series(Component("part 1"), And(A, Parallel(B, C, name="pair"))))
    assert picture.labels("reference") == ["part 2"]
    assert picture.labels("description") == ["part 2", "pair"]
    assert picture.labels("caption") == ["pair"]


@settings(max_examples=15)
@given(structures(negations=True))
def test_any_structure_shows_every_component_and_nothing_overlaps(top):
    picture = Picture(top)
    assert set(picture.labels("component")) == {each.name for each in Model(top).components}
    assert_clear(picture)


@settings(max_examples=15)
@given(networks([A, B, C, D], most_nodes=7, most_links=10), st.booleans())
def test_the_wires_drawn_conduct_exactly_when_the_system_works(network, nested):
    network = network._with(directed=False)
    top = Parallel(Series(network, E), Series(A, B)) if nested else network
    picture = Picture(top)
    assert_conducts_like(picture, top)


def test_arrows_follow_directed_links():
    picture = Picture(
        Network([*BRIDGE[:2], ("b", "a", C), ("a", "t", D), ("t", "b", E)], "s", "t", True)
    )
    tails = {
        picture.nodes[edge["head"]]["label"]: picture.nodes[edge["tail"]]
        for edge in picture.edges
        if edge["dir"] == "forward"
    }
    assert set(tails) == set("ABCDE")
    assert tails["A"]["x"] < picture.place("A")[0]
    assert tails["E"]["x"] > picture.place("E")[0]
    assert tails["C"]["y"] == picture.place("B")[1]


ODD = ["pump 1", "A-B", "x:y", '"q"', "<b>", "Насос", "E", "lambda", "t", "node", "<<i>x</i>>"]
ODD += ["a\\N", "end\\", '\\"', "&amp;", "$x$", "泵站", "{a|b}", "x" * 20_000]


@pytest.mark.parametrize("kind", [Series, Or])
def test_names_appear_as_typed(kind):
    top = kind(*map(Component, ODD), Component("bell\a", label="<&>"), name='"top" \\G')
    svg = ElementTree.fromstring(rendered(to_dot(Model(top, "<title> &lt;")), "svg"))
    texts = {each.text for each in svg.iter("{http://www.w3.org/2000/svg}text")}
    assert {*ODD, "bell\\x07", "<&>", '"top" \\G', "<title> &lt;"} <= texts


def test_a_tree_deeper_than_the_stack_is_drawn():
    top = A
    for index in range(1500):
        top = (And, Or)[index % 2](top, Component(f"c{index}"))
    assert len(set(re.findall(r'label="c\d+"', to_dot(Model(top))))) == 1500


def test_a_model_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(sheet, "_MOST_PLACES", 4)
    with pytest.raises(LimitError, match="too large to draw: it has 5 symbols"):
        to_dot(Model(Series(A, B, C, D, E)))
