"""Structure, reliability, unreliability and hazard."""

from fractions import Fraction
from math import comb

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, Symbol, exp
from truth import TruthTable, structures

from rbd import (
    And,
    Component,
    KofN,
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

pytestmark = pytest.mark.filterwarnings("ignore::rbd.ModelWarning")

t, rate = sympy.symbols("t lambda")


def bridge(a, b, c, d, e):
    return Network([(0, 2, a), (0, 3, b), (2, 3, c), (2, 1, d), (3, 1, e)], 0, 1)


def test_the_structure_is_factored_like_the_system():
    a, b, c, d, e = map(Component, "ABCDE")
    ra, rb, rc, rd, re = sympy.symbols("R_A R_B R_C R_D R_E")
    formula = System(Parallel(Series(a, Parallel(b, c)), Series(d, e))).formula()
    assert formula == 1 - (1 - ra * (1 - (1 - rb) * (1 - rc))) * (1 - rd * re)
    assert formula.subs({ra: 0.9, rb: 0.8, rc: 0.7, rd: 0.6, re: 0.5}) == pytest.approx(0.8922)


@given(structures(negations=True))
def test_fixed_chances_give_the_truth_table_exactly(top):
    table, system = TruthTable(top), System(top)
    fails = Rational(table.unreliability())
    values = {Symbol(f"R_{name}"): 1 - Rational(q) for name, q in table.chances().items()}
    assert system.formula().xreplace(values) == 1 - fails
    assert system.formula("reliability") == 1 - fails
    assert system.formula("unreliability") == fails


def ageing(draw, name):
    return Component(name, rate=draw(st.sampled_from([1, 1, 2, 3])))


@settings(max_examples=60)
@given(structures(most=6, component=ageing))
def test_formulas_in_time_give_the_truth_table_exactly(top):
    # With whole rates, the truth is a polynomial in x = exp(−t).
    ring, x = sympy.ring("x", sympy.QQ)
    table, system = TruthTable(top), System(top)
    chances = {name: 1 - x ** int(each.law.rate) for name, each in table.components.items()}
    works = 1 - ring(table.unreliability(chances))
    third = sympy.QQ(1, 3)

    def value(of):
        return system.formula(of).xreplace({t: sympy.log(3)})

    assert value("reliability") == works(third)
    assert value("unreliability") == 1 - works(third)
    if works:
        assert value("hazard") == third * works.diff(x)(third) / works(third)
    area = sum(Rational(c) / power if power else sympy.oo for (power,), c in works.terms())
    assert system.formula("mttf") == area


@settings(max_examples=40)
@given(st.lists(st.fractions(0, 1, max_denominator=9), min_size=2, max_size=11), st.data())
def test_votes_among_unlike_parts(chances, data):
    k = data.draw(st.integers(1, len(chances)))
    working = [Fraction(1)]
    for p in chances:
        working = [a * (1 - p) + b * p for a, b in zip([*working, 0], [0, *working], strict=True)]
    formula = System(KofN(k, *Component("c").copies(len(chances)))).formula()
    values = {Symbol(f"R_c_{i}"): Rational(p) for i, p in enumerate(chances, 1)}
    assert formula.xreplace(values) == Rational(sum(working[k:]))


def test_a_vote_among_like_parts_is_a_binomial_sum():
    p = Symbol("p")
    formula = System(KofN(50, *Component("c", reliability=p).copies(100))).formula("reliability")
    assert formula == sum(comb(100, j) * p**j * (1 - p) ** (100 - j) for j in range(50, 101))


def test_the_bridge_of_like_parts_reads_as_in_textbooks():
    formula = System(bridge(*Component("c", rate=rate).copies(5))).formula("reliability")
    x = exp(-rate * t)
    assert formula == 2 * x**2 + 2 * x**3 - 5 * x**4 + 2 * x**5
    formula = System(bridge(*Component("c", unreliability=rate).copies(5))).formula("unreliability")
    assert formula == 2 * rate**2 + 2 * rate**3 - 5 * rate**4 + 2 * rate**5


@pytest.mark.parametrize(("n", "expected"), [(3, 0.972502171407), (6, 0.975644995285163)])
def test_a_grid_of_like_parts_keeps_its_digits_in_floats(n, expected):
    p = Symbol("p")
    edges = nx.grid_2d_graph(n, n).edges
    links = [(u, v, Component(f"{u}{v}", reliability=p)) for u, v in edges]
    formula = System(Network(links, (0, 0), (n - 1, n - 1))).formula("reliability")
    assert sympy.lambdify(p, formula, "math")(0.9) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("kinds", ["p", "pq", "pqp", "pqr"])
def test_a_core_of_few_kinds_of_parts_gives_the_truth_table(kinds):
    edges = list(nx.complete_graph(5).edges)[1:]
    parts = [Component(str(i), reliability=Symbol(kinds[i % len(kinds)])) for i in range(9)]
    top = Network([(*edge, part) for edge, part in zip(edges, parts, strict=True)], 0, 1)
    values = {Symbol(name): Rational(2, 7 + i) for i, name in enumerate("pqr")}
    fails = TruthTable(top).unreliability({x.name: 1 - values[x.law.works] for x in parts})
    assert System(top).formula("unreliability").xreplace(values) == fails
    assert System(top).formula("reliability").xreplace(values) == 1 - fails


def test_a_shared_event_counts_once():
    a, b, c = (Component(name, unreliability=0.1) for name in "ABC")
    assert System(And(Or(a, b), Or(a, c))).formula("unreliability") == Rational(109, 1000)


def test_numbers_are_rationals_as_they_were_typed():
    parts = [
        Component("a", rate=2e-5),
        Component("b", mttf=1500, duty=0.5),
        Component("c", reliability=0.999999999999),
        Component("d", rate=0.1 * rate),
    ]
    decay = exp(-t / 50_000) * exp(-t / 3000) * exp(-rate * t / 10)
    assert System(Series(*parts)).formula("reliability") == (1 - Rational(1, 10**12)) * decay


def test_a_tiny_unreliability_keeps_its_digits():
    pair = System(Standby(Component("a", rate=1e-6), Component("b", rate=2e-6)))
    value = float(pair.formula("unreliability").subs(t, 1).evalf())
    assert value == pytest.approx(9.99999000001e-13, rel=1e-11, abs=0)


def test_a_standby_group_is_one_symbol():
    pumps = Standby(*Component("pump", rate=rate).copies(2), name="pumps")
    system = System(Series(Component("valve", reliability=0.5), pumps))
    assert system.formula() == Symbol("R_valve") * Symbol("R_pumps")
    assert sympy.expand(2 * system.formula("reliability") * exp(rate * t)) == 1 + rate * t
    assert sympy.simplify(system.formula("hazard")) == rate**2 * t / (1 + rate * t)


def test_hazards_in_series_add_up():
    parts = [*Component("a", rate=rate).copies(3), Component("b", rate=0.25)]
    assert System(Series(*parts)).formula("hazard") == 3 * rate + Rational(1, 4)


def test_a_system_that_never_works_has_no_hazard():
    with pytest.raises(UnsupportedError, match="failed from the start"):
        System(Component("a", reliability=0)).formula("hazard")


def test_wrong_questions():
    system = System(Series(Component("a", rate=1), Component("bare")))
    with pytest.raises(ModelError, match='did you mean "mttf"'):
        system.formula("mtf")
    with pytest.raises(ModelError, match='one of "structure"'):
        system.formula(None)
    with pytest.raises(ModelError, match='"bare"'):
        system.formula("reliability")


def test_a_parameter_cannot_be_taken_for_time():
    system = System(Component("a", rate=Symbol("t", positive=True)))
    assert system.formula() == Symbol("R_a")
    with pytest.raises(ModelError, match='"a" has a parameter "t"'):
        system.formula("reliability")


@pytest.mark.parametrize("of", ["reliability", "unreliability", "hazard", "mttf"])
def test_repair_and_negation_are_not_ignored(of):
    a, b = Component("a", rate=1).copies(2)
    with pytest.raises(UnsupportedError):
        System(And(a, Not(b))).formula(of)
    repaired = System(Parallel(*Component("c", rate=1, mttr=1).copies(2)))
    if of == "mttf":
        assert repaired.formula(of) == 2  # (3λ + μ)/2λ²
    else:
        with pytest.raises(UnsupportedError):
            repaired.formula(of)
