"""Formulas of laws that age, against the numbers that the same systems give."""

import pytest
import sympy

from rbd import (
    DN,
    Component,
    Exponential,
    Gamma,
    Hazard,
    LogNormal,
    Parallel,
    Rayleigh,
    Series,
    Standby,
    System,
    TruncatedNormal,
    UnsupportedError,
    Weibull,
)
from rbd.measures.formulas import as_latex, as_text

t, a, b, p = sympy.symbols("t a b p")
LAWS = [
    Weibull(400, 1.3),
    Weibull(400, 0.5, 150),
    Weibull.from_mean(450, 0.5),
    Weibull.from_coefficient(1e-3, 1.5),
    Rayleigh(300),
    LogNormal(5, 1),
    DN(400, 0.5),
    TruncatedNormal(600, 200),
    Gamma(2.5, 0.01),
    Hazard(2e-5 * t + 1e-4),
]


def close(value):
    return pytest.approx(value, rel=1e-9)


def pair(law, kind=Parallel, **options):
    return System(kind(*Component("u", law).copies(2), **options))


@pytest.mark.parametrize("law", LAWS, ids=repr)
@pytest.mark.parametrize("of", ["reliability", "unreliability", "hazard"])
def test_curves(law, of):
    units = Component("u", law, duty=0.8).copies(2)
    system = System(Series(Parallel(*units), Component("c", law), Component("e", rate=1e-3)))
    formula = system.formula(of)
    assert "Dummy" not in as_text(formula) + as_latex(formula)
    for time in (100, 300):
        assert float(formula.subs(t, time)) == close(getattr(system, of)(time))


@pytest.mark.parametrize("law", LAWS[:-1], ids=repr)
def test_means_of_units_and_of_cold_groups(law):
    for system in System(Component("u", law, duty=0.5)), pair(law, Standby, switch=0.9):
        formula = system.formula("mttf")
        assert not formula.has(sympy.Integral)
        assert float(formula) == close(system.mttf())


def test_a_weibull_law_keeps_its_form():
    law = Weibull(4000, 1.3)
    assert as_text(pair(law).formula("reliability")) == "1 - (1 - exp(-(t/4000)**(13/10)))**2"
    assert as_text(System(Component("u", law)).formula("hazard")) == "13*(t/4000)**(3/10)/40000"


def test_means_in_symbols():
    mean = a * sympy.gamma(1 + 1 / b)
    assert sympy.expand(pair(Weibull(a, b)).formula("mttf") - (2 - 2 ** (-1 / b)) * mean) == 0
    assert (
        sympy.expand(pair(Weibull(a, b), Standby, switch=p).formula("mttf") - (1 + p) * mean) == 0
    )


def test_a_mean_with_no_closed_form_is_an_integral():
    assert isinstance(pair(LogNormal(5, 1)).formula("mttf"), sympy.Integral)


@pytest.mark.parametrize("law", [Gamma(1.5, 0.01), DN(400, 0.5)], ids=repr)
def test_cold_groups_with_a_closed_form(law):
    system = pair(law, Standby, switch=0.9)
    assert float(system.formula("reliability").subs(t, 500)) == close(system.reliability(500))


def test_a_convolution_has_no_formula():
    with pytest.raises(UnsupportedError, match=r'"pumps" has no closed form.*structure formula'):
        pair(Weibull(400, 2), Standby, name="pumps").formula("reliability")


def test_hot_spares():
    system = System(Standby(*Component("u", Weibull(400, 2)).copies(4), active=2, dormancy=1))
    assert float(system.formula("reliability").subs(t, 300)) == close(system.reliability(300))
    assert float(system.formula("mttf")) == close(system.mttf())


def test_availability():
    units = Component("u", rate=a, repair=Exponential(b)).copies(2)
    top = Series(Parallel(*units), Component("c", reliability=p))
    own_crews = 1 - (a / (a + b)) ** 2
    one_crew = (b**2 + 2 * a * b) / (b**2 + 2 * a * b + 2 * a**2)
    assert sympy.cancel(System(top).formula("availability") - p * own_crews) == 0
    assert sympy.cancel(System(top, crews=1).formula("availability") - p * one_crew) == 0
