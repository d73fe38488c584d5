"""The reduction, told and drawn."""

import re

import pytest
import sympy
from hypothesis import given, settings
from truth import TruthTable, structures

from rbd import And, Component, KofN, Network, Not, Or, Parallel, Series, Standby, Xor
from rbd.model.model import Model
from rbd.reduction.reducer import reduce
from rbd.render.steps import Reduction

A, B, C, D, E, F = (
    Component(name, reliability=chance)
    for name, chance in zip("ABCDEF", [0.9, 0.8, 0.7, 0.6, 0.5, 0.35], strict=True)
)
FIRST = Parallel(Series(A, Parallel(B, C)), Series(D, E))


def reduction(top):
    return Reduction(reduce(Model(top)))


def bridge(*parts):
    ends = ["sa", "sb", "ab", "at", "bt"]
    return Network([(*pair, part) for pair, part in zip(ends, parts, strict=True)], "s", "t")


def blocks(step, word="component"):
    lines = [line for line in step.to_dot().splitlines() if re.search(f'class="[^"]*{word}', line)]
    return [re.search('label="(.*?)"', line)[1] for line in lines]


def test_the_textbook_case_takes_four_steps():
    steps = reduction(FIRST)
    assert str(steps).splitlines() == [
        "1. B and C in parallel make S1: R_S1 = 1 − (1 − R_B)(1 − R_C)",
        "2. A and S1 in series make S2: R_S2 = R_A·R_S1",
        "3. D and E in series make S3: R_S3 = R_D·R_E",
        "4. S2 and S3 in parallel make S4: R_S4 = 1 − (1 − R_S2)(1 − R_S3)",
    ]
    assert (steps[0].kind, steps[0].inputs, steps[0].result) == ("parallel", ("B", "C"), "S1")
    assert [blocks(step) for step in steps] == [
        ["A", "S1", "D", "E"],
        ["S2", "D", "E"],
        ["S2", "S3"],
        ["S4"],
    ]
    assert [blocks(step, "result") for step in steps] == [["S1"], ["S2"], ["S3"], ["S4"]]


@pytest.mark.parametrize(
    "top",
    [
        FIRST,
        bridge(A, B, C, D, E),
        bridge(E, Series(A, F), Not(B), D, C),
        KofN(2, A, Not(B), Series(C, D)),
        Xor(A, Not(And(B, C))),
        Or(Not(A), Not(B), C),
        And(Or(A, B), Or(A, C)),
        Not(A),
        A,
    ],
)
def test_the_printed_rules_lead_to_the_true_reliability(top):
    table = TruthTable(top)
    values = {f"R_{name}": 1 - q for name, q in table.chances().items()}
    for name, rule in re.findall(r"(R\w*) = ([^;\n]*)", str(reduction(top))):
        rule = rule.replace("−", "-").replace("·", "*").replace(")(", ")*(")
        values[name] = last = sympy.sympify(rule).subs(values)
    assert last == 1 - table.unreliability()


def test_dead_ends_and_irrelevant_parts_are_told_once():
    steps = reduction(Network([("s", "a", A), ("a", "t", B), ("a", "x", C)], "s", "t"))
    assert [step.kind for step in steps] == ["dead end", "series"]
    assert '"C" cannot help' in str(steps[0])
    assert sorted(blocks(steps[0])) == ["A", "B"]
    absorbed = reduction(Series(A, Parallel(A, B)))
    assert (absorbed[0].kind, absorbed[0].inputs) == ("irrelevant", ("B",))
    assert str(absorbed).endswith("R = R_A")


def test_a_system_that_its_structure_decides():
    assert str(reduction(And(A, Not(A)))).endswith("R = 1")
    assert str(reduction(Or(A, Not(A)))).endswith("R = 0")


def test_standby_groups_fold_first():
    first, second, last = reduction(Series(Standby(A, B, switch=C, name="pumps"), Standby(D, E)))
    assert str(first).startswith("A and B in standby, switched by C, make pumps")
    assert blocks(first) == ["pumps", "D", "E"]
    assert last.inputs == ("pumps", second.result)


def test_names_stay_as_typed_and_new_ones_are_free():
    (step,) = reduction(Series(*map(Component, ["S1", "A-B", '"q"', "Насос"])))
    assert str(step).endswith('make S2: R_S2 = R_S1·R_{A-B}·R_{"q"}·R_Насос')


def test_a_step_is_written_to_a_file(tmp_path):
    reduction(FIRST)[1].draw(tmp_path / "step.svg")
    assert b">S2</text>" in (tmp_path / "step.svg").read_bytes()


@pytest.mark.filterwarnings("ignore::rbd.ModelWarning")
@settings(max_examples=60)
@given(structures(negations=True))
def test_each_picture_shows_what_is_left(top):
    steps = [step for step in reduction(top) if step.result]
    left = {name for step in steps for name in step.inputs} - {step.result for step in steps}
    for step in steps:
        left = left - set(step.inputs) | {step.result}
        shown = {name.removeprefix("not ") for name in blocks(step)}
        assert shown - {"never fails", "always failed"} == left


def test_large_models_are_told_briefly():
    (step,) = reduction(Series(*Component("c").copies(20_000)))
    assert len(step.inputs) == 20_000
    assert "(20,000 in all)" in str(step) and len(str(step)) < 200
    top = A
    for index in range(1500):
        top = (And, Or)[index % 2](top, Component(f"c{index}"))
    assert len(str(reduction(top)).splitlines()) == 1500
