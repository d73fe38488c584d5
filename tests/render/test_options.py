"""What a diagram can show besides the structure."""

import itertools
import math
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from pictures import Picture, assert_conducts_like
from truth import TruthTable, structures

from rbd import (
    And,
    AtLeast,
    CommonCause,
    Component,
    FunctionalDependency,
    KofN,
    LimitError,
    LoadRule,
    ModelError,
    Network,
    Not,
    Or,
    Parallel,
    Series,
    Standby,
    System,
    UnsupportedError,
)
from rbd.cli import main
from rbd.model.part import rewritten, walk

A, B, C, D, E = (Component(name, unreliability=q / 10) for q, name in enumerate("ABCDE", 1))
BRIDGE = Network(
    [("s", "a", A), ("s", "b", B), ("a", "b", C), ("a", "t", D), ("b", "t", E)], "s", "t"
)
TREE = Or(And(A, Or(B, C, name="low"), name="left"), And(A, D, name="right"), E, name="top")


def test_a_tree_carries_the_chance_of_each_gate_also_where_they_share_events():
    assert Picture(TREE, probabilities=True).lines("description") == {
        "low": ["Q = 0.44"],
        "left": ["Q = 0.044"],
        "right": ["Q = 0.04"],
        "top": ["Q = 0.5332"],  # 1 − 0.5·(1 − 0.1·(1 − 0.8·0.7·0.6))
    }


@pytest.mark.filterwarnings("ignore::rbd.ModelWarning")
@settings(max_examples=12)
@given(structures(negations=True))
def test_every_number_is_that_of_its_part_by_brute_force(top):
    names = (f"part {index}" for index in itertools.count())

    def named(part):
        if isinstance(part, Component):
            return Component(part.name, unreliability=0.25)
        return part._with(name=next(names))

    top = Or(rewritten([top], named)[top], name="top")
    picture = Picture(top, probabilities=True)
    shown = picture.lines("component") | picture.lines("description") | picture.lines("caption")
    for part in walk([top]):
        count = sum(isinstance(each, Component) for each in walk([part]))
        states = TruthTable(part).failed.items()
        exact = sum(0.25 ** len(x) * 0.75 ** (count - len(x)) for x, failed in states if failed)
        assert float(shown[part.name][-1].removeprefix("Q = ")) == pytest.approx(exact, rel=1e-3)


def test_blocks_carry_reliability_which_is_never_rounded_to_1():
    pair = Parallel(*Component("x", unreliability=2e-4).copies(2), name="pair")
    assert Picture(pair, probabilities=True).lines("caption") == {"pair": ["R = 0.99999996"]}


def test_a_part_of_a_dynamic_group_has_no_number_of_its_own():
    one, two, grid = (Component(name, rate=1e-3) for name in ("one", "two", "grid"))
    system = System(Series(Standby(one, Series(two, name="spare"), name="pair"), grid))
    picture = Picture(system, t=1000)
    assert picture.lines("component") == {"one": [], "two": [], "grid": ["R = 0.3679"]}
    assert picture.lines("caption")["spare"] == []
    assert picture.lines("caption")["pair"] == [f"R = {2 / math.e:.4f}"]
    assert "R: reliability at 1000 h" in picture.labels("note")
    with pytest.raises(ModelError, match="give a time"):
        system.to_dot(probabilities=True)


def test_a_dependent_component_never_shows_the_number_that_it_would_have_alone():
    a, b, trigger = (Component(name, rate=1e-3) for name in ("a", "b", "trigger"))
    system = System(And(a, b, name="top"), rules=[FunctionalDependency(trigger, a)])
    picture = Picture(system, t=1000)
    assert picture.lines("component")["a"] == [f"Q = {-math.expm1(-2):.4f}"]
    assert Picture(system, t=1000, view="cuts").lines("component")["a"] == ["R = 0.3679"]
    chancy = System(system.top, rules=[FunctionalDependency(trigger, a, probability=0.5)])
    assert Picture(chancy, t=1000).lines("component")["a"] == []
    assert picture.lines("description")["top"] == [f"Q = {math.expm1(-2) * math.expm1(-1):.4f}"]


def test_components_that_wait_for_one_crew_have_a_number_only_together():
    pair = Parallel(*Component("x", mttf=9, mttr=1).copies(2), name="pair")
    assert Picture(pair, probabilities=True).lines("component")["x_1"] == ["A = 0.9"]
    picture = Picture(System(pair, crews=1), probabilities=True)
    assert picture.lines("component")["x_1"] == []
    assert picture.lines("caption")["pair"] == [f"A = {99 / 101:.4f}"]
    assert "A: availability in the long run" in picture.labels("note")


def test_the_more_important_is_darker():
    picture = Picture(Series(E, Parallel(A, D)), importance="birnbaum")
    expected = {"E": ["I = 0.96"], "A": ["I = 0.2"], "D": ["I = 0.05"]}
    assert picture.lines("component") == expected
    shades = [[x for x in picture.lines(f"shade-{index}") if x] for index in range(5)]
    assert shades == [["D"], ["A"], [], [], ["E"]]
    with pytest.raises(UnsupportedError, match="not defined"):
        System(And(A, Not(B))).to_dot(importance="fussell_vesely")


def test_a_highlight_marks_every_place_and_what_hides_one():
    assert Picture(TREE, highlight={"A", "D"}).labels("highlight") == ["A", "A", "D"]
    folded = Picture(TREE, highlight=["C", "E"], depth=1)
    assert folded.labels("highlight") == ["E"]
    assert set(folded.lines("holding")) == {"left", ""}


def test_every_minimal_cut_can_be_highlighted():
    pumps = Component("pump", rate=1e-3).copies(2)
    spares = Standby(*Component("fan", rate=1e-3).copies(2))
    system = System(Series(Parallel(*pumps), spares), rules=[CommonCause(*pumps, beta=0.1)])
    found = [
        sorted(Picture(system, highlight=x).labels("highlight")) for x in system.minimal_cuts()
    ]
    assert sorted(found) == [["fan_1", "fan_2"], ["pump_1", "pump_2"], ["pump_1", "pump_2"]]


def test_depth_folds_and_part_draws_one_alone():
    picture = Picture(TREE, depth=2)
    assert picture.lines("folded") == {"low": ["(2 inputs)"], "": []}
    assert set(picture.labels("component")) == set("ADE")
    assert Picture(TREE, part="left").labels("component") == list("ABC")
    assert System(TREE).to_dot(depth=3) == System(TREE).to_dot()


def test_a_rule_that_is_folded_away_is_still_told_of():
    system = System(Series(Parallel(A, B, name="pair"), C), rules=[FunctionalDependency(A, B)])
    assert Picture(system, depth=1).labels("note") == ["Not shown: 1 rule on folded parts"]
    assert Picture(system, part="pair").labels("boxed") == ["FDEP"]
    assert Picture(system, part="C").labels("boxed") == []


def test_a_part_is_drawn_with_a_rule_on_the_block_around_it():
    line = Series(Parallel(A, B, name="pair"), C, name="line")
    system = System(Parallel(line, D), rules=[LoadRule(line, 2, while_failed=D)])
    picture = Picture(system, part="pair")
    assert picture.labels("component") == list("ABCD")
    assert picture.labels("reference") == ["pair", "line"]
    assert picture.labels("badge") == ["1", "1"]


def test_votes_are_turned_round_between_the_notations():
    assert Picture(AtLeast(2, A, B, C, D), view="blocks").labels("vote") == ["3/4"]
    assert Picture(KofN(3, A, B, C, D), view="tree").labels("gate") == ["2/4"]
    assert Picture(Standby(A, B), view="tree").labels("gate") == ["SPARE"]
    assert len(Picture(Standby(A, B, switch=0.9), view="tree").having("switch")) == 1


@pytest.mark.parametrize(
    ("top", "view"), [(BRIDGE, "paths"), (BRIDGE, "cuts"), (TREE, "cuts"), (TREE, "blocks")]
)
def test_an_equivalent_diagram_conducts_exactly_when_the_system_works(top, view):
    picture = Picture(top, view=view)
    assert_conducts_like(picture, top)


def test_diagrams_of_sets_are_refused_where_they_would_mislead():
    assert Picture(TREE, view="cuts", part="left").labels("component") == list("ABAC")
    with pytest.raises(UnsupportedError, match="negations"):
        System(And(A, Not(B))).to_dot(view="paths")
    with pytest.raises(LimitError, match="924 minimal paths"):
        System(KofN(6, *A.copies(12))).to_dot(view="paths")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dept": 2}, 'no option "dept"; did you mean "depth"'),
        ({"depth": 0}, "depth must be"),
        ({"view": "graph"}, "view must be one of"),
        ({"importance": True}, "importance must be one of"),
        ({"probabilities": 1000}, "probabilities must be true or false"),
        ({"t": [1, 2]}, "one time"),
        ({"t": -1}, "0 or more"),
        ({"part": "lef"}, 'no part is named "lef"; did you mean "left"'),
        ({"highlight": ["Z"]}, 'no part is named "Z"'),
        ({"highlight": [A]}, "takes names"),
        ({"highlight": 3}, "highlight must be names"),
    ],
)
def test_wrong_options_are_errors(options, message):
    with pytest.raises(ModelError, match=message):
        System(TREE).to_dot(**options)


def test_the_command_takes_the_same_options(tmp_path):
    system = System(Series(Parallel(A, B, name="pair"), Component("x", rate=1e-3), name="all"))
    model, output = tmp_path / "model.yaml", tmp_path / "out.dot"
    system.save(model)
    flags = "--time 10 --probabilities --importance raw --highlight A --highlight x --depth 1"
    assert not main(["draw", str(model), "-o", str(output), "--view", "tree", *flags.split()])
    options = {"importance": "raw", "highlight": ["A", "x"], "depth": 1, "view": "tree"}
    assert output.read_text() == system.to_dot(t=10, probabilities=True, **options)


def test_a_notebook_shows_a_large_model_folded():
    def texts(top):
        svg = ElementTree.fromstring(System(top)._repr_mimebundle_()["image/svg+xml"])
        return {each.text for each in svg.iter("{http://www.w3.org/2000/svg}text")}

    assert texts(Series(A, B)) == {"A", "B"}
    lines = Series(*A.copies(40), name="line").copies(2)
    assert texts(Parallel(*lines)) == {"line_1", "line_2", "(40 parts)"}
    assert System(Series(*A.copies(2000)))._repr_mimebundle_() == {}


def test_a_notebook_shows_each_step_of_a_reduction_with_its_picture():
    html = System(Series(Component("<b>$x$"), Parallel(A, B))).reduction()._repr_html_()
    steps = ElementTree.fromstring(html.replace('">', '"/>'))
    assert [step[1].tag for step in steps] == ["img", "img"]
    assert "<b>$x$" in "".join(steps[1].itertext())
