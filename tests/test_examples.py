"""Textbook structures and exponential redundancy, with values from closed forms."""

import math

import numpy as np
import pytest

from rbd import (
    And,
    AtLeast,
    Component,
    KofN,
    ModelError,
    ModelWarning,
    Network,
    Not,
    Or,
    Parallel,
    Series,
    System,
    UnsupportedError,
    Voter,
)


def close(value, relative=1e-9):
    return pytest.approx(value, rel=relative, abs=0)


def named(*reliabilities):
    return [Component(name, reliability=r) for name, r in zip("ABCDE", reliabilities, strict=False)]


def bridge(a, b, c, d, e):
    return System(Network([(0, 1, a), (0, 2, b), (1, 2, c), (1, 3, d), (2, 3, e)], 0, 3))


def units(n, rate, name="unit"):
    return Component(name, rate=rate).copies(n)


def test_series_parallel():
    a, b, c, d, e = named(0.9, 0.8, 0.7, 0.6, 0.5)
    system = System(Parallel(Series(a, Parallel(b, c)), Series(d, e)))
    assert system.reliability() == close(0.8922)
    assert len(system.reduction()) == 4


def test_bridge_sets():
    system = bridge(*map(Component, "ABCDE"))
    assert set(system.minimal_paths()) == set(map(frozenset, ["AD", "BE", "ACE", "BCD"]))
    assert set(system.minimal_cuts()) == set(map(frozenset, ["AB", "DE", "ACE", "BCD"]))


@pytest.mark.parametrize(
    ("parts", "exact", "esary_proschan", "min_max"),
    [
        ([0.9] * 5, 0.97848, (0.9781407801, 0.9973487799), (0.81, 0.99)),
        ([0.9, 0.8, 0.7, 0.6, 0.5], 0.766, (0.75370624, 0.87446416), (0.54, 0.8)),
    ],
)
def test_bridge_and_its_bounds(parts, exact, esary_proschan, min_max):
    system = bridge(*named(*parts))
    assert system.reliability() == close(exact)
    assert system.bounds() == close(esary_proschan)
    assert system.bounds(method="min-max") == close(min_max)


def test_bridge_of_equal_rates():
    system, t = bridge(*units(5, 1e-3)), np.array([10.0, 1000, 20000])
    r = np.exp(-1e-3 * t)
    assert system.reliability(t) == close(2 * r**2 + 2 * r**3 - 5 * r**4 + 2 * r**5)
    assert system.mttf() == close(49 / 60e-3)


def test_tiny_unreliability():
    parts = Component("x", unreliability=1e-7).copies(3)
    assert System(Parallel(*parts)).unreliability() == close(1e-21)


@pytest.mark.parametrize(("n", "value"), [(20, 0.5887892089529545), (100, 0.5400708125722706)])
def test_unequal_k_of_n(n, value):
    parts = [Component(f"c{i}", reliability=0.4 + 0.2 * i / (n - 1)) for i in range(n)]
    assert System(KofN(n // 2, *parts)).reliability() == close(value)


def each_doubled(*parts):
    return Series(*(Parallel(*part.copies(2)) for part in parts))


BOARDS = Component("a", rate=6824e-7), Component("b", rate=9345e-7)
THREE = [Component(f"c{r}", rate=-math.log(r) / 200) for r in (0.96, 0.94, 0.98)]
MIXED = each_doubled(Component("a", rate=1.5e-4), Component("c", rate=5e-5))


@pytest.mark.parametrize(
    ("top", "t", "reliability", "mttf"),
    [
        (Series(*units(100, 1.5e-6)), 1000, 0.860707976425, 6666.66666667),
        (Series(*THREE), 200, 0.884352, 1627.33790256),
        (Series(*(Component(f"c{m}", mttf=m) for m in (1500, 2500, 2000))), 0, 1, 638.29787234),
        (Parallel(*Series(*units(5, 1 / 2000)).copies(2)), 400, 0.600423599106, 600),
        (each_doubled(*units(5, 1 / 2000)), 400, 0.846155159032, 1012.6984127),
        (each_doubled(*units(2, 2.5e-5)), 1000, 0.998781170725, 11 / 12 / 2.5e-5),
        (Series(MIXED, Component("b", rate=2.5e-4)), 2000, 0.560663125829, 3094.01709402),
        (Series(*BOARDS), 1000, 0.198513136937, None),
        (Parallel(*Series(*BOARDS).copies(2)), 1000, 0.357618808338, None),
        (each_doubled(*BOARDS), 1000, 0.476857058015, None),
        (KofN(2, *units(4, 4e-4)), 1000, 0.89210964339, 13 / 12 / 4e-4),
        (KofN(3, *units(5, 1.5e-4)), 2000, 0.886564379614, 47 / 60 / 1.5e-4),
        (KofN(2, *named(0.98, 0.99, 0.985)), None, 0.999356, math.inf),
        (
            Voter(*units(3, 2.5e-4), voter=Component("v", rate=1.5e-5)),
            1000,
            0.861833921906,
            3210.86363348,
        ),
    ],
)
def test_exponential_redundancy(top, t, reliability, mttf):
    system = System(top)
    assert system.reliability(t) == close(reliability)
    assert mttf is None or system.mttf() == close(mttf)


def test_gain_of_a_duplicated_chain():
    chain = Series(*units(5, 1 / 2000))
    gain = System(chain).unreliability(400) / System(Parallel(*chain.copies(2))).unreliability(400)
    assert gain == close(1.58197670687)


def test_a_repeated_event_counts_once():
    a, b, c = named(0.9, 0.9, 0.9)
    assert System(And(Or(a, b), Or(a, c))).unreliability() == close(0.109)


def test_or_is_no_sum():
    assert System(Or(*named(0.5, 0.5, 0.5))).unreliability() == 0.875


def test_k_of_n_counts_working_parts_and_at_least_failed_ones():
    four = named(0.9, 0.9, 0.9, 0.9)
    assert System(KofN(3, *four)).unreliability() == close(0.0523)
    assert System(AtLeast(3, *four)).unreliability() == close(0.0037)


def test_a_large_even_vote():
    parts = Component("x", reliability=0.5).copies(100)
    assert System(KofN(50, *parts)).reliability() == close(0.5397946186935894, 1e-14)


@pytest.mark.parametrize("number", [int, np.int64, float])
def test_whole_numbers_as_probabilities(number):
    assert System(Component("a", reliability=number(1))).reliability() == 1
    assert System(Component("a", reliability=number(0))).reliability() == 0
    assert System(Component("a", rate=number(0))).reliability(number(5)) == 1


@pytest.mark.parametrize(
    "data", [{"rate": -1}, {"reliability": 1.2}, {"rate": math.nan}, {"rate": 1, "mttf": 1}]
)
def test_nonsense_names_the_component(data):
    with pytest.raises(ModelError, match='component "pump 1"'):
        Component("pump 1", **data)


@pytest.mark.parametrize("k", [0, 4])
def test_an_impossible_k_names_the_block(k):
    with pytest.raises(ModelError, match=r'block "cooling".*between 1 and 3'):
        KofN(k, *units(3, 1), name="cooling")


def test_one_name_is_one_thing():
    a = Component("a")
    with pytest.raises(ModelError, match=r"a\.copies\(2\)"):
        Parallel(a, a)
    with pytest.raises(ModelError, match='two different parts are named "a"'):
        System(Series(a, Component("a")))


def test_a_number_names_the_components_without_data():
    with pytest.raises(ModelError, match='"b", "c"'):
        System(Series(Component("a", rate=1), Component("b"), Component("c"))).reliability(1)


def test_no_route():
    a, b = named(0.9, 0.9)
    with pytest.warns(ModelWarning, match='no route leads from "in" to "out"'):
        assert System(Network([("in", 1, a), (2, "out", b)], "in", "out")).reliability() == 0


def test_a_timed_tree_with_negations_has_only_an_unavailability():
    a, b = units(2, 1.0)
    system = System(And(a, Not(b)))
    assert system.unavailability(1) == close(-math.expm1(-1) * math.exp(-1))
    with pytest.raises(UnsupportedError, match="ask for the unavailability"):
        system.unreliability(1)


def test_explain_names_the_methods():
    explanation = System(Series(bridge(*units(5, 1)).top, Component("x", rate=1))).explain()
    assert (explanation.method, explanation.accuracy) == ("reduction, frontier sweep", "exact")
    assert "a mesh of 5 inputs: frontier sweep" in str(explanation)
