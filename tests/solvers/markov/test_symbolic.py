import pytest
import sympy
from sympy import exp

from rbd import Component, LimitError, ModelError, Series, Standby
from rbd.model.model import Model
from rbd.solvers.groups import solve_group

t, lam, mu, d, s = sympy.symbols("t lambda mu d s")
a, b, c = Component("a", rate=lam), Component("b", rate=lam), Component("c", rate=mu)


def law(top):
    return solve_group(top, Model(top))


@pytest.mark.parametrize(
    ("top", "reliability", "mttf"),
    [
        (Standby(a, b), (1 + lam * t) * exp(-lam * t), 2 / lam),
        (
            Standby(a, c),
            (mu * exp(-lam * t) - lam * exp(-mu * t)) / (mu - lam),
            1 / lam + 1 / mu,
        ),
        (
            Standby(a, b, dormancy=d, switch=s),
            exp(-lam * t) * (1 + s / d * (1 - exp(-d * lam * t))),
            (1 + s / (1 + d)) / lam,
        ),
        (
            Standby(a, b, switch=c),
            exp(-lam * t) * (1 + lam / mu * (1 - exp(-mu * t))),
            1 / lam + 1 / (lam + mu),
        ),
        (Standby(*Component("m", mttf=mu).copies(2)), (1 + t / mu) * exp(-t / mu), 2 * mu),
        (Standby(a, Component("p", reliability=s)), s + (1 - s) * exp(-lam * t), sympy.oo),
        (
            Standby(*Component("root", rate=sympy.sqrt(2) * lam).copies(2)),
            (1 + sympy.sqrt(2) * lam * t) * exp(-sympy.sqrt(2) * lam * t),
            sympy.sqrt(2) / lam,
        ),
    ],
)
def test_textbook_formulas(top, reliability, mttf):
    assert sympy.simplify(sympy.expand(law(top)._formula(t) - reliability)) == 0
    assert sympy.factor(law(top)._mttf_formula()) == sympy.factor(mttf)


def test_a_spare_of_two_blocks_takes_the_greater_dormancy():
    def model(one, other):
        return Series(Standby(a, c, dormancy=one), Standby(b, c, dormancy=other))

    low, high = sympy.Rational(1, 4), sympy.Rational(1, 2)
    found = law(model(d, s))._mttf_formula().subs({d: low, s: high})
    assert sympy.cancel(found - law(model(high, high))._mttf_formula()) == 0


def test_a_thousand_like_units():
    assert law(Standby(*a.copies(1000)))._mttf_formula() == 1000 / lam


def test_the_mean_life_stays_short_where_the_curve_is_refused():
    rates = sympy.symbols("r:12")
    group = law(Standby(*(Component(str(rate), rate=rate) for rate in rates)))
    assert group._mttf_formula() == sum(1 / rate for rate in rates)
    with pytest.raises(LimitError, match=r"the formula of group .* is too large"):
        group._formula(t)


def test_numbers_need_values():
    with pytest.raises(ModelError, match='symbols "d", "lambda", "s"'):
        law(Standby(a, b, dormancy=d, switch=s)).reliability(1)
