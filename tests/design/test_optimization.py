import math
import os
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.special import pdtrc
from truth import TruthTable, structures

import rbd
from rbd import (
    Component,
    KofN,
    ModelError,
    Network,
    Parallel,
    Series,
    Standby,
    System,
    UnsupportedError,
    Weibull,
    optimize,
)

pytestmark = pytest.mark.filterwarnings("ignore:.*never works")
EXAMPLES = int(os.environ.get("RBD_DESIGN_EXAMPLES", 30))
PRICES = st.sampled_from([Fraction(text) for text in ("1", "1.3", "0.9", "2", "2.75")])


def weibulls():
    data = {"a": (450, 0.5), "b": (200, 0.7), "c": (400, 0.6)}
    return [Component(name, Weibull.from_mean(*each)) for name, each in data.items()]


def designs(prices, budget):
    """Every way to spend no more than the budget."""
    found = [({}, 0)]
    for name, price in prices.items():
        found = [
            (design | {name: n}, cost + n * price)
            for design, cost in found
            for n in range(int((budget - cost) // price) + 1)
        ]
    return found


class Exhaustive:
    """Hot spares, by the truth table of the structure."""

    def __init__(self, top):
        table = TruthTable(top)
        self.names = sorted(table.names)
        self.fails = {name: each.law.fails for name, each in table.components.items()}
        self.works = {name: each.law.works for name, each in table.components.items()}
        self.down = np.array([[name in down for name in self.names] for down in table.failed])
        self.failed = np.array(list(table.failed.values()))

    def pair(self, spares):
        fails = [self.fails[name] ** (spares[name] + 1) for name in self.names]
        works = [
            self.works[name] * sum(self.fails[name] ** n for n in range(spares[name] + 1))
            for name in self.names
        ]
        states = np.where(self.down, fails, works).prod(axis=1)
        return states[self.failed].sum(), states[~self.failed].sum()


@settings(max_examples=EXAMPLES)
@given(structures(most=6), st.data())
def test_a_budget_against_exhaustive_search(top, data):
    truth = Exhaustive(top) if top.parts else None
    if not (truth and truth.names):
        return
    prices = {name: data.draw(PRICES) for name in truth.names}
    budget = data.draw(st.sampled_from([Fraction("2.2"), 4, Fraction("5.3")]))
    pairs = np.array([truth.pair(design) for design, _ in designs(prices, budget)])
    best = optimize(top, budget=budget, costs=prices)
    assert best.optimal and best.cost <= float(budget)
    expected = pairs[:, 0].min(), pairs[:, 1].max()
    assert truth.pair(best.spares) == pytest.approx(expected, rel=1e-10, abs=0)
    assert (best.unreliability, best.reliability) == pytest.approx(expected, rel=1e-10, abs=0)


@settings(max_examples=EXAMPLES)
@given(structures(most=6), st.data())
def test_a_target_against_exhaustive_search(top, data):
    truth = Exhaustive(top) if top.parts else None
    if not (truth and truth.names):
        return
    prices = {name: data.draw(PRICES) for name in truth.names}
    known = [(truth.pair(design)[0], cost) for design, cost in designs(prices, 5)]
    allowed = Fraction(data.draw(st.sampled_from(known))[0] * 1.000001)
    if not 0 < allowed < 0.999:
        return
    cheapest = optimize(top, target=1 - allowed, costs=prices)
    assert cheapest.optimal and cheapest.unreliability <= allowed
    assert cheapest.cost == float(min(cost for fails, cost in known if fails <= allowed))


def ageing(draw, name):
    return Component(name, rate=draw(st.sampled_from([1e-6, 0.05, 0.4, 1.1, 4.0])))


@settings(max_examples=EXAMPLES)
@given(structures(most=5, component=ageing), st.integers(1, 4))
def test_cold_spares_against_exhaustive_search(top, spares):
    table = TruthTable(top)
    if not table.names:
        return

    def unreliability(design):
        rates = {name: each.law.rate for name, each in table.components.items()}
        return table.unreliability({name: pdtrc(n, rates[name]) for name, n in design.items()})

    expected = min(unreliability(x) for x, _ in designs(dict.fromkeys(table.names, 1), spares))
    best = optimize(top, 1, spares=spares, cold=True)
    assert best.optimal and best.unreliability == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("above", [Series, Parallel])
def test_a_core_below_the_top(seed, above):
    random = np.random.default_rng(seed)
    a, b, c, d, e, f = (Component(x, unreliability=random.uniform(0.1, 0.7)) for x in "abcdef")
    top = above(Network([(0, 1, a), (0, 2, b), (1, 2, c), (1, 3, d), (2, 3, e)], 0, 3), f)
    truth, prices = Exhaustive(top), dict(zip("abcdef", random.uniform(1, 2, 6), strict=True))
    expected = min(truth.pair(design)[0] for design, _ in designs(prices, 9))
    assert optimize(top, budget=9, costs=prices).unreliability == pytest.approx(expected, rel=1e-12)


def test_three_hot_spares_over_three_weibull_parts():
    best = optimize(Series(*weibulls()), 100, spares=3)
    assert dict(best.spares) == {"a": 0, "b": 2, "c": 1}
    assert best.reliability == pytest.approx(0.9431700888, abs=1e-10)
    assert best.system.reliability(100) == best.reliability
    assert repr(best) == "<Design with 3 spares (b 2, c 1): reliability 0.94317, optimal>"
    assert "<td>b</td><td>2</td>" in best._repr_html_()


def test_three_cold_spares_over_three_weibull_parts():
    parts = weibulls()
    best = optimize(Series(*parts), 100, spares=3, cold=True)
    lasts = [[System(Standby(*x.copies(n + 1))).reliability(100) for n in range(4)] for x in parts]
    counts = (each for each in product(range(4), repeat=3) if sum(each) == 3)
    expected = max(math.prod(row[n] for row, n in zip(lasts, ns, strict=True)) for ns in counts)
    assert best.optimal and best.reliability == pytest.approx(expected, rel=1e-9)
    assert best.reliability >= 0.965089959 - 1e-9


@pytest.mark.parametrize("cold", [False, True])
def test_a_long_series_against_integer_programming(cold):
    from scipy.stats import poisson

    random = np.random.default_rng(1)
    rates, prices = random.uniform(0.01, 1.5, 100), random.uniform(0.5, 1.5, 100)
    parts = [Component(f"p{i}", rate=rate) for i, rate in enumerate(rates)]
    costs = dict(zip(parts, prices, strict=True))
    n = np.arange(6)
    works = poisson.cdf(n, rates[:, None]) if cold else 1 - (-np.expm1(-rates[:, None])) ** (n + 1)
    limits = [
        LinearConstraint(np.kron(np.eye(100), np.ones(6)), 1, 1),
        LinearConstraint((prices[:, None] * n).ravel(), 0, 50),
    ]
    peer = milp(
        -np.log(works).ravel(),
        constraints=limits,
        integrality=1,
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 0},
    )
    best = optimize(Series(*parts), 1, budget=50, costs=costs, cold=cold)
    assert best.optimal and math.log(best.reliability) == pytest.approx(-peer.fun, rel=1e-9)
    back = optimize(Series(*parts), 1, target=best.reliability * (1 - 1e-9), costs=costs, cold=cold)
    assert back.optimal and back.spares == best.spares


def test_gains_that_are_not_concave():
    # Each spare for a makes those for b worth more.
    a, b, c = (
        Component(name, reliability=r) for name, r in zip("abc", (0.1, 0.1, 0.5), strict=True)
    )
    top = Series(Parallel(Series(a, b), Component("d", reliability=0.3)), c)
    truth, prices = Exhaustive(top), {"a": 1, "b": 1, "c": 4, "d": 9}
    expected = max(truth.pair(design)[1] for design, _ in designs(prices, 30))
    assert optimize(top, budget=30, costs=prices).reliability == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("states", [3000, 2])
def test_a_wide_vote_of_unlike_parts(states, monkeypatch):
    monkeypatch.setattr("rbd.design.search.votes._MOST_PARTIAL", states)
    parts = [Component(f"c{i}", unreliability=0.1 + 0.05 * i) for i in range(7)]
    truth = Exhaustive(top := KofN(4, *parts))
    expected = min(truth.pair(each)[0] for each, _ in designs(dict.fromkeys(truth.names, 1), 5))
    assert optimize(top, spares=5).unreliability == pytest.approx(expected, rel=1e-12)


def backed(part, spares, cold):
    units = [part, *part.copies(spares)] if spares else [part]
    return Standby(*units) if cold and spares else Parallel(*units)


BUILDERS = {
    "standby": lambda a, b, c: System(Series(Standby(a, b, dormancy=0.2, switch=0.9), c)),
    "priority": lambda a, b, c: System(rbd.Or(rbd.PriorityAnd(a, b), c)),
    "repair": lambda a, b, c: System(Series(Parallel(a, b), c)),
    "repair by one crew": lambda a, b, c: System(Series(Parallel(a, b), c), crews=1),
}


@pytest.mark.parametrize("cold", [False, True])
@pytest.mark.parametrize("kind", BUILDERS)
def test_groups_and_repair_against_building_every_design(kind, cold):
    build, mttr = BUILDERS[kind], 0.3 if "repair" in kind else None
    rates = {"a": 0.9, "b": 0.6, "c": 0.1}
    parts = [Component(name, rate=rate, mttr=mttr) for name, rate in rates.items()]
    expected = min(
        build(*(backed(each, design[each.name], cold) for each in parts)).unreliability(1)
        for design, _ in designs(dict.fromkeys("abc", 1), 2)
    )
    best = optimize(build(*parts), 1, spares=2, cold=cold)
    assert best.optimal and best.unreliability == pytest.approx(expected, rel=1e-9)


def test_a_shared_component_is_spared_once_and_names_do_not_collide(tmp_path):
    power, x = Component("power", reliability=0.5), Component("x", reliability=0.99)
    other = Component("power_spare_1", reliability=0.99)
    best = optimize(Parallel(Series(power, x), Series(power, other)), spares=2)
    assert best.spares["power"] == 2 and len(best.system._model.components) == 5
    best.system.save(tmp_path / "best.yaml")
    assert rbd.load(tmp_path / "best.yaml").reliability() == pytest.approx(0.875 * 0.9999)


def test_costs_add_up_in_decimal():
    parts = [Component(name, reliability=0.9) for name in "ab"]
    best = optimize(Series(*parts), budget=0.3, costs={"a": 0.1, "b": 0.2})
    assert (dict(best.spares), best.cost) == ({"a": 1, "b": 1}, 0.3)


def test_targets_keep_their_digits():
    part = Component("a", reliability=0.999)
    assert optimize(part, target=0.999999999999).spares["a"] == 3
    assert optimize(part, target=1 - Fraction(1, 10**30)).spares["a"] == 9
    assert optimize(part, target=0.999).cost == 0


def test_a_search_that_is_cut_short_is_labelled():
    nodes = list(product(range(4), repeat=2))
    edges = [(u, v) for u in nodes for v in nodes if u < v and math.dist(u, v) == 1]
    links = [(u, v, Component(f"e{i}", reliability=0.8)) for i, (u, v) in enumerate(edges)]
    grid = System(Network(links, (0, 0), (3, 3)))
    hasty, proven = optimize(grid, spares=3, time_limit=1e-9), optimize(grid, spares=3)
    assert proven.optimal and not hasty.optimal and "not proven" in repr(hasty)
    assert grid.reliability() < hasty.reliability <= proven.reliability + 1e-15


def test_more_spares_than_are_tried():
    weak, sound = Component("weak", reliability=1e-4), Component("sound", reliability=0.2)
    assert not optimize(weak, spares=5000).optimal
    assert optimize(Series(sound, weak), spares=5000, exclude=[weak]).optimal
    with pytest.raises(rbd.LimitError, match=r"best has 2,000 spares and gives 0\.18"):
        optimize(weak, target=0.9)


def test_a_target_out_of_reach_names_the_limit():
    top = Series(Component("a", reliability=0.9), Component("b", reliability=0.95))
    with pytest.raises(ModelError, match=r"0\.96 cannot be reached.*cannot pass 0\.95"):
        optimize(top, target=0.96, exclude=["b"])
    with pytest.warns(rbd.ModelWarning, match='no spare, for "b"'):
        assert dict(optimize(top, target=0.94, costs={"a": 2}).spares) == {"a": 1}


def test_what_the_model_does_not_settle_is_refused():
    a, b = Component("a", rate=0.1).copies(2)
    c = Component("c", rate=0.01)
    system = System(Series(Parallel(a, b), c), rules=[rbd.CommonCause(a, b, beta=0.1)])
    with pytest.raises(UnsupportedError, match=r'"a_1", "a_2".*common-cause.*exclude'):
        optimize(system, 1, spares=1)
    expected = system.reliability(1) * (2 - math.exp(-0.01))
    assert optimize(system, 1, spares=1, exclude="a").reliability == pytest.approx(expected)
    loaded = System(system.top, rules=[rbd.LoadRule(a, 3, while_failed=b)])
    expected = loaded.reliability(1) * (2 - math.exp(-0.01))
    assert optimize(loaded, 1, spares=1, exclude=[a, b]).reliability == pytest.approx(expected)
    with pytest.raises(UnsupportedError, match=r'"c": the switch'):
        optimize(Standby(a, b, switch=c), 1, spares=1)
    with pytest.raises(UnsupportedError, match="negations"):
        optimize(rbd.Xor(*Component("x", reliability=0.9).copies(2)), spares=1)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "exactly one of"),
        ({"spares": -1}, "at least 0"),
        ({"spares": 1, "costs": {"a": 1}}, "give a budget"),
        ({"budget": 1}, "needs costs"),
        ({"budget": 1, "costs": {"a": 0}}, 'cost of component "a" must be .* above 0'),
        ({"budget": 1, "costs": {"aa": 1}}, 'did you mean "a"'),
        ({"target": 1}, "cannot be reached"),
        ({"target": 95}, "between 0 and 1"),
        ({"spares": 1, "exclude": "a"}, "no component left"),
        ({"spares": 1, "t": None}, "give a time"),
        ({"spares": 1, "t": [1, 2]}, "must be a number"),
    ],
)
def test_bad_questions(options, cause):
    with pytest.raises(ModelError, match=cause):
        optimize(Component("a", rate=1), **{"t": 1} | options)
