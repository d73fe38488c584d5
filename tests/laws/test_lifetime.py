"""Laws in systems: textbook cases, awkward curves, and what is refused."""

import math

import mpmath
import numpy as np
import pytest
import sympy
from scipy import stats

import rbd
from rbd import (
    DN,
    Component,
    Erlang,
    Exponential,
    Gamma,
    Hazard,
    KofN,
    LimitError,
    LogNormal,
    ModelError,
    Network,
    Parallel,
    Rayleigh,
    Series,
    Standby,
    System,
    TruncatedNormal,
    UnsupportedError,
    Voter,
    Weibull,
)

T = sympy.Symbol("t")


def close(expected, rel=1e-10):
    return pytest.approx(expected, rel=rel, abs=0)


def parts(*laws):
    return [Component(f"c{index}", law) for index, law in enumerate(laws)]


def bridge(*units):
    ends = ["sa", "sb", "at", "bt", "ab"]
    return Network([(*pair, unit) for pair, unit in zip(ends, units, strict=True)], "s", "t")


def test_textbook_values():
    law = Weibull(scale=4000, shape=1.3)
    found = law.reliability(1000), law.density(1000), law.hazard(1000), law.mttf()
    assert found == close((0.847945860612, 1.81816581535e-4, 2.14420035501e-4, 3694.30688622))
    law = Rayleigh(sigma=4000 / math.sqrt(2))
    assert (law.reliability(3000), law.mttf()) == close((0.569782824731, 3544.90770181))
    law = TruncatedNormal(mu=6000, sigma=2000)
    assert (law.reliability(7000), law.mttf()) == close((0.308954595927, 6008.87567808))
    hazards = parts(Hazard(1.5e-4), Hazard(2.5e-5 * T), Hazard(lambda t: 6e-7 * t**2))
    assert System(Series(*hazards)).reliability(100) == close(0.711770322763)
    laws = [Weibull.from_mean(*each) for each in [(450, 0.5), (200, 0.7), (400, 0.6)]]
    assert [law.shape for law in laws] == close([2.10134909469, 1.45126366647, 1.71708343032])
    assert System(Series(*parts(*laws))).reliability(100) == close(0.65309490652)
    law = DN(mean=25000, cv=0.75)
    found = law.reliability(10000), law.hazard(10000), law.life(0.9), law.hazard(math.inf)
    assert found == close((0.841688542653, 4.48984972864e-5, 8387.66111055, 1 / 28125))
    assert DN(1000, 0.02).reliability(950) == close(0.994691769188)


@pytest.mark.parametrize(
    ("build", "count", "exact", "mean", "cv"),
    [
        (Series, 4, 0.440953944168, 0.5, 1),
        (Parallel, 2, 1.36948863796, 2**0.5, 2**-0.5),
        (lambda *units: KofN(2, *units), 3, 0.879754281697, 2**0.5, 2**-0.5),
        (Voter, 3, 0.879754281697, 2**0.5, 2**-0.5),
        (bridge, 5, 0.868274861803, 2.68 / 5**0.5, 0.707),
        (Standby, 3, 3, 3, 3**-0.5),
    ],
)
def test_the_dn_method_stands_beside_the_exact_answer(build, count, exact, mean, cv):
    result = System(build(*parts(*[DN(1000, 0.75)] * count))).dn_method()
    assert (result.approximate.mean, result.approximate.cv) == close((1000 * mean, 0.75 * cv))
    assert result.exact.mttf() == close(1000 * exact)
    assert f"exact: mean {1000 * exact:.6g}" in repr(result)


def test_the_dn_method_weighs_unlike_parts_in_series():
    law = System(Series(*parts(DN(3, 0.5), DN(4, 1)))).dn_method().approximate
    assert (law.mean, law.cv) == close((2.4, 2.4 * math.sqrt(0.25 / 9 + 1 / 16)))


def test_the_dn_method_refuses_what_it_does_not_define():
    a, b, c, other, weibull = parts(*[DN(1, 1)] * 3, DN(2, 1), Weibull(1, 1))
    for top, cause in [
        (Parallel(a, other), "units differ"),
        (Series(a, weibull), '"c4", whose law is not DN'),
        (Parallel(Series(a, b), Series(a, c)), "several places"),
        (Standby(a, b, dormancy=0.5), "warm or sliding"),
        (Standby(a, b, switch=0.9), "switch can fail"),
        (Network([(0, 1, a), (1, 2, b)], 0, 2), "the network"),
    ]:
        with pytest.raises(UnsupportedError, match=cause):
            System(top).dn_method()


@pytest.mark.parametrize("location", [0, 50])
@pytest.mark.parametrize(("shape", "start"), [(0.3, math.inf), (0.5, 0.01), (0.7, 0)])
def test_the_density_of_a_pair_where_that_of_its_units_is_infinite(shape, start, location):
    a, b, c = parts(*[Weibull(100, shape, location)] * 2, Exponential(0.002))
    system = System(Series(Parallel(a, b), c))
    assert system.hazard(location) == close(start + 0.002, 1e-6)


def test_the_mean_life_across_a_kink():
    system = System(Series(*parts(Weibull(100, 1, location=500), Exponential(0.001))))
    assert system.mttf() == close(1000 * -math.expm1(-0.5) + math.exp(-0.5) / 0.011)
    assert system.unreliability(10, age=495) == close(-math.expm1(-0.06))


def test_a_narrow_life_keeps_its_spread():
    pair = System(Parallel(*parts(*[TruncatedNormal(1e6, 1)] * 2)))
    assert pair.std() == close(math.sqrt(1 - 1 / math.pi), 1e-8)


def test_heavy_tails_and_infinite_means():
    pair = System(Series(*parts(stats.lomax(0.8), Hazard(0.7 / (1 + T)))))
    assert (pair.mttf(), pair.std()) == (close(2), math.inf)
    assert Hazard(2 * T / (1 + T**2)).mttf() == close(math.pi / 2)
    for law in stats.lomax(0.8), stats.invweibull(0.4), stats.fisk(0.9), Hazard(1 / (1 + T)):
        assert System(Component("part", law)).mttf() == math.inf


def test_life_at_the_edges():
    wear, luck = Component("wear", rate=0.01), Component("luck", reliability=0.9)
    lives = System(Series(wear, luck)).life([0.95, 0.9, 0.45]).tolist()
    assert lives == close([0, 0, 100 * math.log(2)])
    lives = System(Parallel(wear, luck)).life([0.95, 0.9, 0.5]).tolist()
    assert lives == close([100 * math.log(2), math.inf, math.inf])
    assert System(luck).life([0.95, 0.5]).tolist() == [0, math.inf]
    assert System(Parallel(*parts(stats.uniform(0, 5), stats.uniform(0, 7)))).life(0) == 7
    assert Exponential(1).life(0.999999999999) == close(1e-12)


def test_hazards_add_up_in_series_where_the_reliability_underflows():
    units = parts(Weibull(10, 2), Exponential(3))
    assert System(Series(*units)).hazard(1e4) == close(203)
    assert System(Series(*units)).reliability(0.01, age=1e4) == close(math.exp(-2.030001))
    with pytest.raises(LimitError, match="hazard at t = 10000"):
        System(Parallel(*units)).hazard(1e4)
    with pytest.raises(LimitError, match="further mission at t = 10000"):
        System(Parallel(*units)).reliability(1, age=1e4)


def test_many_unlike_weibull_pairs():
    scales, times = np.linspace(1e4, 1e5, 300), np.linspace(0, 900, 7)
    units = [Component(f"c{x}", Weibull(x, 1.5, 100), duty=0.5) for x in scales]
    system = System(Series(*(Parallel(*unit.copies(2)) for unit in units)))
    law = stats.weibull_min(1.5, 200, 2 * scales[:, None])
    fails = law.cdf(times)
    assert system.unreliability(times) == close(-np.expm1(np.log1p(-(fails**2)).sum(axis=0)))
    assert system.hazard(times) == close((2 * fails * law.pdf(times) / (1 - fails**2)).sum(axis=0))


def test_hazards_that_jump_die_away_or_ripple():
    burst = Hazard(sympy.Piecewise((0, T < 1000), (2, T < 1000.01), (0, True)))
    assert burst.unreliability([999, 5000, math.inf]) == close([0, *[-math.expm1(-0.02)] * 2], 1e-9)
    assert burst.mttf() == burst.life(0.5) == math.inf
    bathtub = Hazard(lambda t: 0.01 if t < 30 else 0.001)
    assert bathtub.reliability(130) == close(math.exp(-0.4))
    seasons = Hazard(lambda t: 1e-3 * (1 + np.sin(t)))
    assert seasons.reliability(2000) == close(math.exp(-1e-3 * (2001 - math.cos(2000))))
    rounded = Hazard(lambda t: 1 - math.exp(-t))
    assert rounded.reliability(3) == close(math.exp(-2 - math.exp(-3)))


@pytest.mark.parametrize(
    ("hazard", "cause"),
    [
        (1e-3 - 1e-6 * T, "the hazard is -"),
        (lambda t: math.nan if t > 1000 else 1e-3, "the hazard is nan"),
        (lambda t: math.sqrt(1000 - t) / 1e5, "the hazard has no value"),
        (lambda t: None if t > 1000 else 1e-3, "the hazard has no value"),
    ],
)
def test_a_hazard_that_goes_wrong_names_its_component(hazard, cause):
    system = System(Series(Component("seal", Hazard(hazard)), Component("other", rate=1e-3)))
    assert 0 < system.reliability(900) < 1
    for question in system.mttf, lambda: system.reliability(2000):
        with pytest.raises(ModelError, match=f'^component "seal": {cause}'):
            question()


def test_a_hazard_must_have_an_integral():
    with pytest.raises(ModelError, match="no finite integral"):
        Hazard(1 / T).reliability(1)


@pytest.mark.parametrize("key", ["law", "repair"])
@pytest.mark.parametrize(
    ("law", "cause"),
    [
        (stats.norm(1000, 10), "below 0"),
        (stats.poisson(3), "discrete"),
        (stats.weibull_min, "frozen"),
        (stats.weibull_min(-1), "valid number"),
        (stats.weibull_min([1, 2]), "valid number"),
    ],
)
def test_unfit_scipy_distributions(key, law, cause):
    with pytest.raises(ModelError, match=f'^component "pump": .*{cause}'):
        Component("pump", **{key: law})


def test_bad_questions():
    law = Weibull(1, 2)
    for question, value in [(law.density, -1), (law.hazard, math.nan), (law.life, [0.5, 1.1])]:
        with pytest.raises(ModelError, match="must be"):
            question(value)
    with pytest.raises(ModelError, match="age must be"):
        law.reliability(1, age=-1)


@pytest.mark.parametrize(
    "law",
    [
        Exponential.from_reliability(0.99, 1000),
        Weibull(1000, 1.5),
        Weibull(1000, 1.5, location=20),
        Weibull.from_mean(450, 0.5),
        Weibull.from_coefficient(1e-6, 1.5),
        Rayleigh(300),
        TruncatedNormal(-10, 200),
        LogNormal(7, 1.5),
        Gamma(0.5, 0.001),
        Erlang(3, 0.01),
        DN(25000, 0.75),
        Hazard(sympy.Rational(1, 1000) + T**2 / 10**8),
    ],
    ids=repr,
)
def test_a_file_keeps_the_form_that_a_law_was_given_in(law, tmp_path):
    System(Component("part", law, repair=law)).save(tmp_path / "model.yaml")
    part = rbd.load(tmp_path / "model.yaml").top
    for read in part.law, part.repair:
        assert (type(read), read._stated()[0]) == (type(law), law._stated()[0])
        assert read.unreliability(100) == close(law.unreliability(100), 1e-14)


def test_files_take_units_and_name_mistakes(tmp_path):
    def load(law):
        (tmp_path / "m.yaml").write_text(f"components:\n  pump: {{{law}}}\nsystem: pump\n")
        return rbd.load(tmp_path / "m.yaml")

    assert load("dn: {mean: 2 years, cv: 0.5}").mttf() == 17520
    assert load("gamma: {shape: 2, rate: 1/day}").mttf() == close(48)
    assert load("hazard: 2e-6 * t").reliability(1000) == close(math.exp(-1))
    for law, cause in [
        ("weibull: {mean: 3, shape: 2}", "needs the keys"),
        ("weibull: {scale: 3, shape: 2 h}", "plain number"),
        ("rayleigh: {sigma: -3}", "sigma must be"),
        ("hazard: -1", "must be"),
    ]:
        with pytest.raises(ModelError, match=f'm.yaml:2.*"pump".*{cause}'):
            load(law)
    for law in Hazard(lambda t: t), stats.expon():
        with pytest.raises(UnsupportedError, match="cannot hold"):
            System(Component("pump", law)).save(tmp_path / "m.yaml")


def test_with_repair_the_measures_are_of_the_first_failure():
    pair = Parallel(*Component("pump", rate=1e-3, mttr=10).copies(2))
    system = System(Series(pair, Component("valve", rate=1e-5, mttr=5)))
    chain = np.array([[-2e-3, 2e-3], [0.1, -0.101]]) - 1e-5 * np.eye(2)
    means = np.linalg.solve(-chain, np.ones(2))
    squares = 2 * np.linalg.solve(-chain, means)
    assert (system.mttf(), system.std()) == close((means[0], (squares[0] - means[0] ** 2) ** 0.5))
    assert system.hazard(1e4) == close(-np.linalg.eigvals(chain).max())


def test_a_short_burst_of_hazard_is_found_each_time_that_it_comes():
    law = Hazard(lambda t: np.where(t % 720 < 1, 1e-2, 1e-6))
    months = np.array([1, 12, 60])
    expected = np.exp(-months * (1e-2 + 719e-6))
    np.testing.assert_allclose(law.reliability(720 * months), expected, rtol=1e-11)
    assert law.reliability(7200, age=7200) == pytest.approx(expected[0] ** 10, rel=1e-11)


@pytest.mark.parametrize("shape", [1.1e5, 1e7])
@pytest.mark.parametrize("score", [-25, -5])
def test_the_early_tail_of_a_very_narrow_gamma_law(shape, score):
    t = shape + score * math.sqrt(shape)
    with mpmath.workdps(30):
        density = mpmath.exp((shape - 1) * mpmath.log(t) - t - mpmath.loggamma(shape))
        fails = density * t / shape * mpmath.hyp1f1(1, shape + 1, t, maxterms=10**6)
    law = Gamma(shape, 1)
    assert law.unreliability(t) == pytest.approx(float(fails), rel=1e-10, abs=0)
    assert law.density(t) == pytest.approx(float(density), rel=1e-10, abs=0)


def test_a_table_of_hazards_serves_as_far_as_it_goes():
    law = Hazard(lambda t: [1e-4, 3e-4][int(t // 1000)])
    assert law.reliability(1999) == pytest.approx(math.exp(-0.1 - 0.2997), rel=1e-12)
