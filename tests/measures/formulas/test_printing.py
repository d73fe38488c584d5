import re
from fractions import Fraction
from math import prod

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Symbol, exp

from rbd import Component, Parallel, Series, System
from rbd.measures.formulas import as_latex, as_text


@pytest.mark.parametrize(
    ("name", "text", "latex"),
    [
        ("pump 1", "`R_pump 1`", r"R_{\text{pump 1}}"),
        ("pump_1", "R_pump_1", r"R_{\text{pump\_1}}"),
        ("A-B", "`R_A-B`", r"R_{\text{A-B}}"),
        ("A--B", "`R_A--B`", r"R_{\text{A-{}-B}}"),
        ("x:y", "`R_x:y`", r"R_{\text{x:y}}"),
        ('"q"', '`R_"q"`', r'R_{\text{"q"}}'),
        ("<b>", "`R_<b>`", r"R_{\text{\textless{}b\textgreater{}}}"),
        ("Насос", "R_Насос", r"R_{\text{Насос}}"),
        ("E", "R_E", "R_{E}"),
        ("lambda", "R_lambda", r"R_{\text{lambda}}"),
        ("t", "R_t", "R_{t}"),
        ("a`b", "`R_a``b`", r"R_{\text{a\textasciigrave{}b}}"),
        (r"}\x 5%", r"`R_}\x 5%`", r"R_{\text{\}\textbackslash{}x 5\%}}"),
    ],
)
def test_names_stay_intact(name, text, latex):
    formula = System(Component(name)).formula()
    assert formula == Symbol("R_" + name)
    assert (as_text(formula), as_latex(formula)) == (text, latex)


@given(st.text("a_ `{}\\$%^#&~\n\x1bя", min_size=1))
def test_any_name_is_one_line_of_text_and_one_latex_group(name):
    symbol = Symbol("R_" + name)
    assert as_text(symbol).isprintable()
    plain = re.sub(r"\\[#$%&_{}]|\\text[a-z]+\{[^{}]*\}|\{\}", "x", as_latex(symbol))
    assert re.fullmatch(r"R_\{(a|\\text\{[^\\{}#$%&_^~\n]+\})\}", plain)


def test_a_parallel_pair():
    formula = System(Parallel(Component("A"), Component("B"))).formula()
    assert as_text(formula) == "1 - (1 - R_A)*(1 - R_B)"
    assert as_latex(formula) == r"1 - \left(1 - R_{A}\right) \left(1 - R_{B}\right)"


def test_parameters():
    t, rate, wear = sympy.symbols("t lambda wear")
    assert as_text(49 / (60 * rate)) == "49/(60*lambda)"
    assert as_latex(49 / (60 * rate)) == r"\frac{49}{60 \lambda}"
    assert as_latex(exp(-wear * t)) == r"e^{- t \cdot \text{wear}}"


def test_parameters_differ_from_the_constants_of_their_name():
    assert as_text(sympy.oo) == "oo"
    assert as_text(Symbol("oo")) == "`oo`"
    assert as_text(Symbol("E") * sympy.E) == "exp(1)*E"
    assert as_latex(Symbol("e")) == r"\text{e}"


@pytest.mark.parametrize("of", ["reliability", "unreliability"])
@pytest.mark.parametrize("last", [Fraction(1, 2), Symbol("p")])
def test_fractions_that_are_too_long_to_join_print_with_the_right_brackets(of, last):
    chances = [Fraction(1, 10**90), Fraction(10**90 - 1, 10**90)]
    chains = [Series(*Component(str(p), reliability=p).copies(50)) for p in chances]
    formula = System(Series(Parallel(*chains), Component("c", reliability=last))).formula(of)
    works = (1 - prod(1 - p**50 for p in chances)) / 2
    read = sympy.parse_expr(as_text(formula), {"p": sympy.S.Half})
    assert read == (works if of == "reliability" else 1 - works)
