"""Standby groups of ageing units, against published values, closed forms and mpmath."""

import math

import mpmath
import numpy as np
import pytest
from scipy import stats

from rbd import (
    DN,
    Component,
    Gamma,
    LimitError,
    LogNormal,
    Parallel,
    Series,
    Standby,
    System,
    UnsupportedError,
    Weibull,
)
from rbd.solvers.convolution import standby_law

mp = mpmath.mp.clone()
mp.dps = 20


def group(law, count, **options):
    return Standby(*Component("u", law).copies(count), **options)


def close(value, rel=1e-8):
    return pytest.approx(value, rel=rel, abs=0)


def readings(system, t):
    return [system.reliability(t), system.unreliability(t), system.density(t)]


def test_worked_examples():
    pair = System(group(Weibull(1000, 1.5), 2))
    assert (pair.reliability(1500), pair.mttf()) == close((0.590816586829, 1805.4905859), 1e-10)
    assert System(group(Weibull(1000, 0.5), 2)).reliability(1500) == close(0.550402142924, 1e-10)
    three = System(group(DN(25000, 0.75), 3))
    assert three.reliability(60000) == close(0.625168623575, 1e-11)
    assert three.explain().accuracy == "exact"
    assert "numerical" in pair.explain().accuracy
    kinds = [("a", 450, 0.5, 1), ("b", 200, 0.7, 3), ("c", 400, 0.6, 2)]
    line = Series(
        *(Standby(*Component(x, Weibull.from_mean(m, cv)).copies(n)) for x, m, cv, n in kinds)
    )
    assert System(line).reliability([100, 150, 200]) == close(
        [0.965089959, 0.914651132, 0.838840133]
    )


def disguised(law, name):
    """The same life as a block, in which no closed form is recognised."""
    return Series(Component(name, law), Component(name + " case", rate=0))


@pytest.mark.parametrize(
    ("law", "total", "times"),
    [
        (Gamma(0.1, 1e-3), Gamma(0.5, 1e-3), [1e-60, 1e-3, 500, 2e5]),
        (Gamma(2.5, 1e6), Gamma(12.5, 1e6), [1e-12, 1e-7, 1e-5, 3e-4]),
        (DN(1000, 0.02), DN(5000, 0.02 / 5**0.5), [4200, 4600, 5000, 6000]),
        (DN(1e9, 3), DN(5e9, 3 / 5**0.5), [1e7, 1e9, 1e11, 3e12]),
    ],
)
def test_both_tails_of_a_sum(law, total, times):
    system = System(Standby(*disguised(law, "u").copies(5)))
    assert "numerical" in system.explain().accuracy
    np.testing.assert_allclose(readings(system, times), readings(total, times), rtol=1e-8)
    closed = System(group(law, 5))
    np.testing.assert_allclose(readings(closed, times), readings(total, times), rtol=1e-11)


def test_a_tail_with_no_mean():
    system = System(group(stats.levy(scale=2), 3))
    times, total = np.array([0.1, 10, 1e6, 1e40]), stats.levy(scale=18)
    expected = [total.sf(times), total.cdf(times), total.pdf(times)]
    np.testing.assert_allclose(readings(system, times), expected, rtol=1e-8)
    assert System(group(stats.levy(), 2, dormancy=0.5)).mttf() == math.inf


def test_lives_that_end():
    system = System(group(stats.uniform(1, 1), 3))
    assert readings(system, 3.001) == close([1 - 1e-9 / 6, 1e-9 / 6, 1e-6 / 2])
    assert readings(system, 4.5) == close([0.5, 0.5, 0.75])
    assert readings(system, 2.9) == [1, 0, 0]
    assert readings(system, 6.1) == [0, 1, 0]
    with pytest.raises(UnsupportedError, match="latest time"):
        system.life(0)


def test_locations_add_up():
    late, plain = System(group(Weibull(1000, 0.3, 250), 4)), System(group(Weibull(1000, 0.3), 4))
    assert readings(late, 1000.5) == close(readings(plain, 0.5))
    assert late.unreliability(1000) == 0
    assert late.mttf() == close(1000 + 4000 * math.gamma(1 + 1 / 0.3))


def test_a_density_that_is_finite_only_in_the_limit():
    # Two poles t^(−1/2)/2 convolve to π/4, and either of two places may take the spare.
    assert System(group(Weibull(1, 0.5), 2)).density(0) == close(math.pi / 4)
    assert System(group(Weibull(1, 0.5), 3, active=2)).density(0) == close(math.pi / 2 + 1)


def exposure(law, t):
    return (max(t - law.location, 0) / mp.mpf(law.scale)) ** law.shape


def works(law, t):
    return mp.exp(-exposure(law, t))


def fails(law, t):
    return -mp.expm1(-exposure(law, t))


def pair_failed(first, spare, dormancy, succeeds, t):
    """Q of a pair, integrated over the first unit's cumulative hazard, which has no pole."""

    def integrand(share):
        s = first.location + first.scale * (top * share) ** (1 / mp.mpf(first.shape))
        lost = fails(spare, dormancy * s + t - s)
        return mp.exp(-top * share) * (1 - succeeds(s) + succeeds(s) * lost)

    top = exposure(first, t)
    kink = exposure(first, min((t - spare.location) / (1 - dormancy), t))
    return float(top * mp.quad(integrand, sorted({0, kink / top, 1})))


WEARING = Weibull(1000, 2.5), Weibull(700, 1.5), [0.01, 300, 2000]
POLES = Weibull(1000, 0.4), Weibull(3000, 0.7), [1e-16, 300, 2e4]
LATE = Weibull(1000, 0.5, 200), Weibull(700, 2, 150), [201, 400, 2000]


@pytest.mark.parametrize(
    ("first", "spare", "times", "switch"),
    [(*WEARING, 1), (*WEARING, Weibull(4000, 3)), (*POLES, Weibull(4000, 3)), (*LATE, 0.95)],
)
def test_warm_pairs(first, spare, times, switch):
    is_part = isinstance(switch, Weibull)
    units = Component("a", first), Component("b", spare)
    system = System(
        Standby(*units, dormancy=0.3, switch=Component("s", switch) if is_part else switch)
    )

    def succeeds(s):
        return works(switch, s) if is_part else switch

    with mp.workdps(35):
        expected = [pair_failed(first, spare, 0.3, succeeds, mp.mpf(t)) for t in times]
    assert system.unreliability(times) == close(expected, 1e-7)


def test_hot_spares_with_a_switch_that_all_but_never_fails():
    units = Component("u", LogNormal(5, 2)).copies(3)
    times = [1e-3, 100, 1e9]
    expected = readings(System(Parallel(*units)), times)
    for switch in [1, Component("s", rate=1e-60)]:
        found = readings(System(Standby(*units, dormancy=1, switch=switch)), times)
        np.testing.assert_allclose(found, expected, rtol=1e-8)


def test_sliding_spares():
    law, t = Gamma(2, 1), 3.0

    def exactly(k):
        """k renewals are 2k or 2k + 1 events of a Poisson process."""
        return stats.poisson.pmf([2 * k, 2 * k + 1], t).sum()

    counts = [(a, b, c) for a in range(3) for b in range(3) for c in range(3) if a + b + c <= 2]
    expected = sum(math.prod(map(exactly, each)) * 0.9 ** sum(each) for each in counts)
    counted = standby_law(group(law, 5, active=3, switch=0.9), "the group")
    assert readings(counted, t)[:2] == close([expected, 1 - expected], 1e-12)
    assert counted._error == 0


def test_warm_sliding_spares_against_histories_followed_one_by_one():
    shares = stats.qmc.Sobol(4, seed=1).random_base2(16)
    lives = 1000 * (-np.log1p(-shares)) ** (1 / 3)
    ends = np.sort(lives[:, :2])
    for life in lives[:, 2:].T:
        ends[:, 0] += np.maximum(life - 0.4 * ends[:, 0], 0)
        ends.sort()
    system = System(group(Weibull(1000, 3), 4, active=2, dormancy=0.4))
    assert system.mttf() == close(ends[:, 0].mean(), 1e-4)
    assert system.reliability(1300) == close((ends[:, 0] > 1300).mean(), 3e-3)
    assert "count of failures by place" in str(system.explain())


def test_a_supply_that_every_unit_needs_stands_in_series():
    supply = Component("supply", Weibull(3000, 2), dormancy=0)
    train = Series(Component("pump", Weibull(1000, 1.5)), Series(supply))
    system = System(Standby(*train.copies(2, shared=[supply])))
    assert system.reliability(1500) == close(0.590816586829 * math.exp(-0.25), 1e-10)
    assert "numerical" in system.explain().accuracy


def test_what_is_left_to_other_solvers():
    law = Weibull(1000, 2)
    supply = Component("supply", law)
    shared = Parallel(Component("u", law), supply).copies(2, shared=[supply])
    assert standby_law(Standby(*shared), "the group") is None
    assert standby_law(group(law, 4, active=2, switch=supply), "the group") is None
    unlike = (Component(f"u{scale}", Weibull(scale, 2)) for scale in range(1, 5))
    assert standby_law(Standby(*unlike, active=2), "the group") is None


def test_a_density_that_hides_probability_is_refused():
    class Leaky(Weibull):
        def _density(self, times):
            return 0.9 * super()._density(times)

    with pytest.raises(LimitError, match=r'"pumps" cannot be integrated.*simulate'):
        System(group(Leaky(1000, 2), 2, name="pumps")).reliability(10)


def test_lives_beyond_the_range_of_the_tables_are_refused():
    for scale in (1e-170, 1e120):
        with pytest.raises(LimitError, match="cannot be integrated"):
            System(group(Weibull(scale, 2), 2)).reliability(scale)


def test_a_hazard_beyond_the_table_is_refused_rather_than_guessed():
    system = System(Standby(*disguised(Gamma(1.5, 1), "u").copies(2)))
    assert system.hazard(330) == close(Gamma(3, 1).hazard(330))
    with pytest.raises(LimitError, match="earlier time"):
        system.hazard(600)
