"""One suite of invariants over every law, with the textbook formula in mpmath as the truth."""

import math
import pickle
from functools import cache

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from rbd import (
    DN,
    Component,
    Erlang,
    Exponential,
    Gamma,
    Hazard,
    KofN,
    LogNormal,
    ModelError,
    Parallel,
    Rayleigh,
    Series,
    System,
    TruncatedNormal,
    UnsupportedError,
    Weibull,
)

mp = mpmath.mp.clone()
mp.dps = 80
T = sympy.Symbol("t")


def weibull(scale, shape, location=0):
    return lambda t: mp.exp(-((max(t - location, mp.zero) / scale) ** shape))


def gamma(shape, rate):
    return lambda t: mp.gammainc(shape, rate * t, regularized=True)


def normal(mu, sigma):
    return lambda t: mp.ncdf((mu - t) / sigma) / mp.ncdf(mp.mpf(mu) / sigma)


def lognormal(mu, sigma):
    return lambda t: mp.ncdf((mu - mp.log(t)) / sigma)


def dn(mean, cv):
    def works(t):
        spread = cv * mp.sqrt(mean * t)
        mirror = mp.exp(2 / mp.mpf(cv) ** 2) * mp.ncdf(-(t + mean) / spread)
        return mp.ncdf((mean - t) / spread) - mirror

    return works


def life(*law, **data):
    return Component("part", *law, **data)._life


WEAR = weibull(1000, 0.7)
UNITS = Component("unit", Weibull(1000, 0.7)).copies(3)
CASES = {
    "exponential": (Exponential(1e-3), weibull(1 / mp.mpf(1e-3), 1)),
    "at a time": (Exponential.from_reliability(0.75, 100), lambda t: 0.75 ** (t / 100)),
    "weibull": (Weibull(4000, 1.3), weibull(4000, 1.3)),
    "infant": (Weibull(1e-9, 0.3), weibull(1e-9, 0.3)),
    "sharp": (Weibull(1e9, 40), weibull(1e9, 40)),
    "coefficient": (Weibull.from_coefficient(1e-6, 1.5), lambda t: mp.exp(-1e-6 * t**1.5)),
    "rayleigh": (Rayleigh(300), lambda t: mp.exp(-(t**2) / 180000)),
    "normal": (TruncatedNormal(6000, 2000), normal(6000, 2000)),
    "narrow normal": (TruncatedNormal(6000, 100), normal(6000, 100)),
    "normal tail": (TruncatedNormal(-5000, 100), normal(-5000, 100)),
    "lognormal": (LogNormal(7, 1.5), lognormal(7, 1.5)),
    "gamma": (Gamma(0.5, 1e-3), gamma(0.5, 1e-3)),
    "erlang": (Erlang(5, 2), gamma(5, 2)),
    "dn": (DN(25000, 0.75), dn(25000, 0.75)),
    "narrow dn": (DN(1000, 0.02), dn(1000, 0.02)),
    "wide dn": (DN(1000, 30), dn(1000, 30)),
    "expression": (Hazard(1e-4 + 2e-8 * T), lambda t: mp.exp(-1e-4 * t - 1e-8 * t**2)),
    "function": (Hazard(lambda t: 0.01 / math.sqrt(t)), lambda t: mp.exp(-0.02 * mp.sqrt(t))),
    "scipy": (life(stats.lognorm(0.5, scale=100)), lognormal(mp.log(100), 0.5)),
    "duty": (life(DN(100, 0.5), duty=0.25), dn(400, 0.5)),
    "series": (System(Series(*UNITS))._lifetime, lambda t: WEAR(t) ** 3),
    "parallel": (System(Parallel(*UNITS))._lifetime, lambda t: 1 - (1 - WEAR(t)) ** 3),
    "vote": (System(KofN(2, *UNITS))._lifetime, lambda t: WEAR(t) ** 2 * (3 - 2 * WEAR(t))),
}
every_law = pytest.mark.parametrize("name", CASES)


def close(expected, rel=1e-10):
    return pytest.approx([float(each) for each in expected], rel=rel, abs=0)


@cache
def sample(name):
    """The law, the truth, and times from deep in the early tail to deep in the late one."""
    law, truth = CASES[name]
    fails = np.array([1e-25, 1e-9, 0.1, 0.5, 0.9, 1 - 1e-9, 1])
    times = law._inverse(fails, fails[::-1].copy())
    return law, truth, times, [mp.mpf(each) for each in times], fails


def slope(truth, t):
    step = t * mp.mpf(1e-18)
    return (truth(t - step) - truth(t + step)) / (2 * step)


@every_law
def test_both_tails_keep_their_digits_and_life_inverts_them(name):
    law, truth, times, exact, fails = sample(name)
    assert law.reliability(times) == close(map(truth, exact))
    assert law.unreliability(times) == close(1 - truth(t) for t in exact)
    assert law.unreliability(times) == close(fails)
    assert law.reliability(law.life([1e-25, 0.9])) == close([1e-25, 0.9])


@every_law
def test_density_and_hazard_are_the_slope(name):
    law, truth, times, exact, _ = sample(name)
    assert law.density(times) == close(slope(truth, t) for t in exact)
    assert law.hazard(times) == close(slope(truth, t) / truth(t) for t in exact)


@every_law
def test_a_further_mission_keeps_its_digits_however_short(name):
    law, truth, times, exact, _ = sample(name)
    for age, start in zip(times[2::3], exact[2::3], strict=True):
        missions = age * np.array([1e-15, 1e-6, 0.01])
        lasts = [truth(start + each) / truth(start) for each in missions]
        assert law.reliability(missions, age=age) == close(lasts, 1e-9)
        assert law.unreliability(missions, age=age) == close((1 - r for r in lasts), 1e-9)


@every_law
def test_mean_and_spread_are_integrals_of_the_reliability(name):
    law, _, times, _, _ = sample(name)
    nodes, weights = np.polynomial.legendre.leggauss(100)
    edges = np.log([times[0] * 1e-15, *times, times[-1] * 100])
    halves = np.diff(edges)[:, None] / 2
    t = np.exp(edges[:-1, None] + halves * (1 + nodes))
    mean, square = ((halves * weights * k * t**k * law.reliability(t)).sum() for k in (1, 2))
    assert law.mttf() == pytest.approx(mean, rel=1e-10, abs=0)
    assert law.std() == pytest.approx(math.sqrt(square - mean**2), rel=1e-7, abs=0)


@every_law
def test_the_ends_of_time(name):
    law = CASES[name][0]
    times = [0, 5e-324, 1e-300, 1e300, math.inf]
    assert law.reliability(times).tolist() == [1, 1, 1, 0, 0]
    assert law.unreliability(0) == 0
    assert law.density([1e300, math.inf]).tolist() == [0, 0]
    assert law.density(0) >= 0
    assert law.life([[1, 0]]).tolist() == [[0, math.inf]]
    assert law.reliability([]).shape == law.density([]).shape == law.life([]).shape == (0,)


@every_law
def test_the_formula_gives_the_same_numbers(name):
    law, truth, times, exact, _ = sample(name)
    if name in ("function", "scipy"):
        with pytest.raises(UnsupportedError):
            law._formula(T)
    elif name not in ("series", "parallel", "vote"):
        formula = System(Component("part", law)).formula("reliability")
        assert [formula.evalf(20, subs={T: times[4]})] == close([truth(exact[4])])
        assert law._with().reliability(times[4]) == law.reliability(times[4])
        assert pickle.loads(pickle.dumps(law)).reliability(times[4]) == law.reliability(times[4])


@pytest.mark.parametrize(
    "name", ["weibull", "rayleigh", "normal", "lognormal", "gamma", "erlang", "dn", "wide dn"]
)
def test_the_hazard_outlives_the_reliability(name):
    law, truth, times, _, _ = sample(name)
    late = times[-1] * (1e40 if name == "lognormal" else 1e4)
    age = mp.mpf(late)
    assert law.reliability(late) == 0
    assert [law.hazard(late)] == close([slope(truth, age) / truth(age)])
    mission = 1 / law.hazard(late)
    assert [law.reliability(mission, age=late)] == close([truth(age + mission) / truth(age)], 1e-9)


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.floats(-9, 9), st.floats(-5, 3))
def test_weibull_from_mean_has_that_mean_and_spread(log_mean, log_cv):
    law = Weibull.from_mean(mean := 10**log_mean, cv := 10**log_cv)
    first, second = (mp.gamma(1 + mp.mpf(k) / law.shape) for k in (1, 2))
    assert [law.scale * first, mp.sqrt(second / first**2 - 1)] == close([mean, cv])
    assert [law.mttf(), law.std()] == close([mean, mean * cv])


@pytest.mark.parametrize("kind", [Weibull, Gamma, DN, LogNormal, TruncatedNormal])
def test_symbols_give_formulas_but_no_numbers(kind):
    a, b = sympy.symbols("a b", positive=True)
    system = System(Component("part", kind(a, b)))
    value = system.formula("reliability").subs({a: 3, b: sympy.Rational(1, 2), T: 2})
    assert float(value) == pytest.approx(kind(3, 0.5).reliability(2))
    with pytest.raises(ModelError, match='symbols "a", "b"'):
        system.hazard(1)


@pytest.mark.parametrize("bad", [-1, 0, math.nan, math.inf, "3", None, [1, 2], 1j])
@pytest.mark.parametrize(
    ("build", "parameter"),
    [
        (lambda x: Weibull(x, 1), "scale"),
        (lambda x: Weibull(1, x), "shape"),
        (lambda x: Weibull.from_mean(x, 1), "mean"),
        (lambda x: Weibull.from_mean(1, x), "cv"),
        (lambda x: Weibull.from_coefficient(x, 1), "coefficient"),
        (lambda x: Exponential.from_reliability(x, 1), "reliability"),
        (lambda x: Exponential.from_reliability(0.5, x), "time"),
        (lambda x: Rayleigh(x), "sigma"),
        (lambda x: TruncatedNormal(1, x), "sigma"),
        (lambda x: LogNormal(1, x), "sigma"),
        (lambda x: Gamma(1, x), "rate"),
        (lambda x: Erlang(x, 1), "phases"),
        (lambda x: DN(1, x), "cv"),
    ],
)
def test_bad_parameters_are_named(build, parameter, bad):
    with pytest.raises(ModelError, match=f"^{parameter} must be"):
        build(bad)
