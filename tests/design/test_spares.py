import math
from fractions import Fraction

import pytest
from scipy import stats

import rbd
from rbd import Component, Exponential, Gamma, Series, Weibull, copies_needed, spares_to_stock


def test_parallel_copies():
    found = copies_needed(Exponential(1), 1, target=0.999)
    assert (found.copies, found.spares, found.error) == (16, 15, 0)
    assert found.unreliability == pytest.approx((1 - 1 / math.e) ** 16)
    assert "<td>16</td>" in found._repr_html_()


@pytest.mark.parametrize(
    ("reliability", "target", "copies"),
    [(0.9, 0.99, 2), (0.9, 0.5, 1), (0.9, 1 - Fraction(1, 10**40), 40), (1e-9, 0.5, 693147181)],
)
def test_rounding_does_not_decide(reliability, target, copies):
    assert copies_needed(Component("a", reliability=reliability), target=target).copies == copies


@pytest.mark.parametrize("rate", [0.2, 2])
def test_several_must_work(rate):
    hot = copies_needed(Exponential(rate), 1, target=0.999, active=3)
    enough, short = (stats.binom.sf(2, hot.copies - n, math.exp(-rate)) for n in (0, 1))
    assert short < 0.999 <= enough == pytest.approx(hot.reliability)
    chain = Series(*Component("a", rate=rate / 2).copies(2))
    cold = copies_needed(chain, 1, target=0.999, active=3, cold=True)
    assert cold.spares == stats.poisson.ppf(0.999, 3 * rate)


def test_cold_copies_that_wear():
    found = copies_needed(Gamma(shape=1.5, rate=2), 3, target=0.9999, cold=True)
    enough, short = (stats.gamma.sf(6, 1.5 * (found.copies - n)) for n in (0, 1))
    assert short < 0.9999 <= enough == pytest.approx(found.reliability, rel=1e-9)
    pair = copies_needed(Weibull(scale=1000, shape=1.5), 1500, target=0.59, cold=True)
    assert pair.copies == 2 and pair.reliability == pytest.approx(0.590816586829) and pair.error


def test_repaired_copies_are_not_taken_for_independent_lives():
    found = copies_needed(Component("a", rate=1e-3, mttr=1), 1000, target=0.99)
    assert found.copies == 2 and found.unreliability == pytest.approx(2e-3, rel=0.01)


def test_a_unit_that_never_works():
    with pytest.raises(rbd.ModelError, match=r"cannot be reached.*stays 0"):
        copies_needed(Component("a", reliability=0), target=0.5)


def test_the_stock_for_a_board():
    stock = spares_to_stock(Exponential(8414e-7), 8760, confidence=0.95)
    assert stock[:2] == (12, pytest.approx(0.961883, abs=1e-6))
    assert stock.failures == pytest.approx(7.370664) and "<td>12</td>" in stock._repr_html_()


def test_a_stock_for_many_at_a_high_confidence():
    board = Series(*Component("a", rate=0.25).copies(4))
    stock = spares_to_stock(board, 10, confidence=1 - 1e-12, quantity=30)
    short, enough = stats.poisson.sf([stock.spares - 1, stock.spares], 300)
    assert short > 1e-12 >= enough == pytest.approx(stock.shortage, rel=1e-9, abs=0)


@pytest.mark.parametrize("risk", [0.05, 1e-12])
def test_parts_that_wear_need_fewer_than_poisson_says(risk):
    law, confidence = Gamma(shape=3, rate=1), 1 - Fraction(risk)
    stock = spares_to_stock(law, 20, confidence=confidence)
    short, enough = (stats.gamma.cdf(20, 3 * (stock.spares + n)) for n in (0, 1))
    assert short > risk >= enough == pytest.approx(stock.shortage, rel=1e-9, abs=0)
    assert stock.spares < spares_to_stock(law, 20, confidence=confidence, poisson=True).spares


def test_a_stock_counted_on_a_lattice():
    stock = spares_to_stock([(Weibull(scale=1, shape=1), 2)], 0.25, confidence=0.99)
    assert stock.spares == stats.poisson.ppf(0.99, 0.5)
    assert stock.shortage == pytest.approx(stats.poisson.sf(stock.spares, 0.5), rel=1e-5)


def test_a_stock_leaves_nothing_out_in_silence():
    a, b = Component("a", rate=1).copies(2)
    with pytest.raises(rbd.UnsupportedError, match='block "pair"'):
        spares_to_stock(rbd.Standby(a, b, name="pair"), 1, confidence=0.9)
    with pytest.warns(rbd.ModelWarning, match='fixed probability: "c"'):
        stock = spares_to_stock(Series(a, Component("c", reliability=0.9)), 1, confidence=0.9)
    assert stock.spares == 2
