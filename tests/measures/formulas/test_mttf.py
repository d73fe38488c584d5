import pytest
import sympy
from sympy import Rational, Symbol, exp, oo

from rbd import Component, KofN, Law, Network, Parallel, Series, Standby, System, Voter

t, rate, other = sympy.symbols("t lambda mu")


def units(n, name="unit", **data):
    return Component(name, **(data or {"rate": rate})).copies(n)


def mttf(top):
    return System(top).formula("mttf")


def test_bridge():
    a, b, c, d, e = units(5)
    bridge = Network([(0, 2, a), (0, 3, b), (2, 3, c), (2, 1, d), (3, 1, e)], 0, 1)
    assert mttf(bridge) == 49 / (60 * rate)


@pytest.mark.parametrize(
    ("top", "expected"),
    [
        (Series(*Parallel(*units(2)).copies(2)), 11 / (12 * rate)),
        (KofN(2, *units(4)), 13 / (12 * rate)),
        (KofN(3, *units(5)), 47 / (60 * rate)),
        (Parallel(*units(200)), sympy.harmonic(200) / rate),
        (Standby(*units(3), active=2), 2 / (2 * rate)),
        (Standby(*units(12), active=10), 3 / (10 * rate)),
        (Standby(*units(18), active=15), 4 / (15 * rate)),
        (Series(*units(1), Component("b", rate=other)), 1 / (rate + other)),
        (
            Parallel(*units(1), Component("b", rate=other)),
            1 / rate + 1 / other - 1 / (rate + other),
        ),
        (Series(*units(1), Component("b", reliability=other)), other / rate),
    ],
)
def test_closed_forms(top, expected):
    assert mttf(top) == expected


def pair(name, rate):
    return Parallel(*units(2, name, rate=rate))


@pytest.mark.parametrize(
    ("top", "expected"),
    [
        (Series(*units(100, rate=1.5e-6)), 6666.66666667),
        (
            Series(*(Component(str(r), rate=-sympy.log(r) / 200) for r in (0.96, 0.94, 0.98))),
            1627.33790256,
        ),
        (Series(*(Component(str(m), mttf=m) for m in (1500, 2500, 2000))), 638.29787234),
        (Parallel(*Series(*units(5, mttf=2000)).copies(2)), 600),
        (Series(*Parallel(*units(2, mttf=2000)).copies(5)), 1012.6984127),
        (Series(pair("a", 1.5e-4), Component("b", rate=2.5e-4), pair("c", 5e-5)), 3094.01709402),
        (Voter(*units(3, rate=2.5e-4), voter=Component("v", rate=1.5e-5)), 3210.86363348),
        (Standby(*units(2, rate=1e-3), dormancy=0.2), 1833.33333333),
        (Standby(*units(2, rate=1e-3), dormancy=0.2, switch=0.95), 1791.66666667),
    ],
)
def test_worked_examples_are_fractions(top, expected):
    formula = mttf(top)
    assert formula.is_Rational
    assert float(formula) == pytest.approx(expected, rel=1e-10)


def test_standby_groups_hold_where_their_rates_meet():
    dormancy, switch = sympy.symbols("d s")
    warm = mttf(Standby(*units(2), dormancy=dormancy, switch=switch))
    assert sympy.cancel(warm - (1 + switch / (1 + dormancy)) / rate) == 0
    assert warm.subs({dormancy: 0, switch: 1}) == 2 / rate
    cold = mttf(Standby(*units(1), Component("b", rate=other)))
    assert cold == 1 / rate + 1 / other


def test_a_standby_group_inside_a_structure():
    formula = mttf(Series(Standby(*units(2)), Component("b", rate=other)))
    assert sympy.cancel(formula - (2 * rate + other) / (rate + other) ** 2) == 0
    dormancy = Symbol("d")
    warm = mttf(Series(Standby(*units(3), dormancy=dormancy), Component("b", rate=other)))
    assert warm.subs({dormancy: 0, rate: 1, other: 1}) == Rational(7, 8)


def test_lives_without_end_or_beginning():
    assert mttf(Parallel(*units(1), Component("b", reliability=0.5))) == oo
    assert mttf(Component("a", rate=0)) == oo
    assert mttf(Series(*units(1), Component("b", reliability=0))) == 0


class Wearing(Law):
    """R(t) = exp(−(t/scale)**shape), as a formula alone."""

    _chance = _density = _landmarks = None

    def __init__(self, scale, shape):
        self._parameters = {"scale": scale, "shape": shape}

    def _formula(self, t):
        return exp(-((t / self._parameters["scale"]) ** self._parameters["shape"]))


def test_wear_of_one_shape_has_a_closed_form():
    formula = mttf(Parallel(*units(2, law=Wearing(4000, Rational(13, 10)))))
    assert not formula.has(sympy.Integral)
    assert float(formula) == pytest.approx(3694.30688622 * (2 - 2 ** (-1 / 1.3)), rel=1e-10)


def test_mixed_shapes_leave_an_integral():
    parts = [Component("a", Wearing(Symbol("s"), 2)), *units(1)]
    curve = exp(-(t**2) / Symbol("s") ** 2) * exp(-rate * t)
    assert mttf(Series(*parts)) == sympy.Integral(curve, (t, 0, oo))
    assert mttf(Parallel(*parts, Component("b", reliability=0.5))) == oo
