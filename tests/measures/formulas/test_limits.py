import networkx as nx
import pytest
import sympy
from sympy import Rational, Symbol, exp

from rbd import Component, KofN, LimitError, Network, Parallel, Series, System
from rbd.measures.formulas import as_latex, as_text

t, rate = sympy.symbols("t lambda")


def pairs(n, **data):
    return System(Series(*Parallel(*Component("c", **data).copies(2)).copies(n)))


def nested(depth):
    top = Component("core", rate=1)
    for level in range(depth):
        top = (Series, Parallel)[level % 2](top, Component(f"c{level}", rate=level + 2))
    return top


def grid(n):
    links = [(u, v, Component(f"{u}{v}")) for u, v in nx.grid_2d_graph(n, n).edges]
    return Network(links, (0, 0), (n - 1, n - 1))


def test_a_thousand_pairs_name_each_component_once():
    formula = pairs(1000).formula()
    assert as_text(formula).count("R_") == as_latex(formula).count("R_") == 2000
    values = dict.fromkeys(formula.free_symbols, Rational(9, 10))
    assert formula.xreplace(values) == Rational(99, 100) ** 1000


def test_a_thousand_like_pairs_are_a_power():
    assert pairs(1000, rate=rate).formula("reliability") == (1 - (1 - exp(-rate * t)) ** 2) ** 1000


def test_a_fraction_too_long_to_print_stays_a_power():
    formula = System(Series(*Component("c", reliability=0.999).copies(5000))).formula("reliability")
    assert as_text(formula) == "(999/1000)**5000"


def test_a_nest_within_the_limit_prints():
    formula = System(nested(38)).formula()
    assert as_text(formula).count("R_") == as_latex(formula).count("R_") == 39


@pytest.mark.parametrize(
    ("top", "of", "cause"),
    [
        (grid(6), "structure", "more than 30,000 symbols"),
        (grid(10), "structure", "inputs, and the limit is 100"),
        (KofN(50, *Component("c").copies(100)), "structure", "more than 30,000 symbols"),
        (KofN(1500, *Component("c", rate=1).copies(3000)), "reliability", "sum of 1,500 terms"),
        (nested(1500), "structure", "nested [0-9,]+ deep"),
        (nested(36), "reliability", "too deeply for sympy to evaluate"),
        (Parallel(*(Component(f"c{i}", rate=Symbol(f"r{i}")) for i in range(30))), "mttf", "terms"),
    ],
)
def test_too_large_is_refused_with_the_cause(top, of, cause):
    with pytest.raises(LimitError, match=f"too large: .*{cause}.*; ask for numbers"):
        System(top).formula(of)


def test_a_series_parallel_structure_is_not_refused_for_its_length(monkeypatch):
    monkeypatch.setattr("rbd.measures.formulas.kinds.MOST_SIZE", 10)
    assert len(pairs(50).formula().free_symbols) == 100
    with pytest.raises(LimitError):
        System(KofN(6, *Component("c").copies(12))).formula()
