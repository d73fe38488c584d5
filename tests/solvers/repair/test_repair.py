"""Textbook cases of repair, hand-written chains, and what is refused."""

import math

import numpy as np
import pytest
import sympy

from rbd import (
    Component,
    Gamma,
    KofN,
    LimitError,
    LogNormal,
    MarkovChain,
    ModelError,
    Not,
    Or,
    Parallel,
    PeriodicTest,
    PriorityAnd,
    Series,
    Spare,
    Standby,
    System,
    UnsupportedError,
    Weibull,
)

LAMBDA, MU = sympy.symbols("lambda mu", positive=True)


def close(value, rel=1e-11):
    return pytest.approx(value, rel=rel, abs=0)


def units(count, rate=1.5e-2, mttr=0.5):
    return Component("u", rate=rate, mttr=mttr).copies(count)


def test_one_unit():
    system = System(Component("u", rate=1e-3, mttr=10))
    assert system.availability(10) == close(0.993705138412)
    assert system.availability() == close(0.1 / 0.101)
    assert (system.mtbf(), system.mttr(), system.mttf()) == close((1000, 10, 1000))
    assert system.failure_frequency() == close(1 / 1010)
    assert system.readiness(50) == close(math.exp(-0.05) / 1.01)


def test_textbook_availabilities():
    assert System(Standby(*units(2, 1, 0.1)), crews=2).availability() == close(220 / 221)
    assert System(Series(*units(2, 1, 0.01)), crews=1).availability() == close(10000 / 10202)
    sliding = System(Standby(*units(3, 2.5e-3), active=2), crews=1, stop_when_down=True)
    assert sliding.unavailability() == close(6.23437509741e-6)


@pytest.mark.parametrize(
    ("kind", "one_crew", "two_crews", "mttf"),
    [
        (Standby, 5.58281485525e-5, 2.79148534935e-5, 9022.22222222),
        (Parallel, 1.10825154847e-4, 5.54156481476e-5, 4544.44444444),
    ],
)
def test_pairs(kind, one_crew, two_crews, mttf):
    for crews, unavailability in ((1, one_crew), (2, two_crews)):
        system = System(kind(*units(2)), crews=crews)
        assert system.unavailability() == close(unavailability)
        assert system.mttf() == close(mttf)
        assert system.mttr() == close(0.5 / crews)
        assert system.readiness(9, start="new") == close(
            system.availability() * system.reliability(9)
        )


def test_a_stiff_pair_is_not_two_leaves():
    system = System(Parallel(*units(2, 1e-6, 1)))
    assert system.unreliability(87600) == close(1.75197459067e-7)
    assert system.without_repair().unreliability(87600) == close(math.expm1(-0.0876) ** 2)


def test_like_units_make_a_chain_of_a_few_states():
    system = System(KofN(34, *units(40, 1e-4, 5)), crews=3)
    shares = np.cumprod([1, *((40 - down) * 5e-4 / min(down + 1, 3) for down in range(40))])
    assert system.unavailability() == close(shares[7:].sum() / shares.sum())
    assert system.unavailability([1e4, 1e12]) == close([system.unavailability()] * 2)
    assert system.unavailability() < 2e-15
    assert system.mttf() == close(
        sum(shares[: n + 1].sum() / shares[n] / (40 - n) for n in range(7)) * 1e4
    )
    assert "chain of 8 states" in system.explain()


def test_independent_repair_needs_no_chain_whatever_the_laws():
    life, repair = Weibull(scale=100, shape=30), LogNormal(mu=3, sigma=0.05)
    system = System(Parallel(*Component("u", life, repair=repair).copies(60)))
    assert system.unavailability() == close((repair.mttf() / (life.mttf() + repair.mttf())) ** 60)
    assert system.mttr() == close(repair.mttf() / 60)


def test_a_series_that_stops_needs_only_means():
    parts = [Component(f"u{i}", Gamma(shape=i + 0.5, rate=1), mttr=0.1) for i in range(40)]
    system = System(Series(*parts), stop_when_down=True)
    assert system.availability() == close(1 / (1 + sum(0.1 / (i + 0.5) for i in range(40))))


def test_pairs_in_series_are_separate_chains():
    pair = Parallel(*units(2))
    many = System(Series(*pair.copies(30)))
    assert many.reliability(100) == close(System(pair).reliability(100) ** 30)
    assert many.readiness(100) == close(System(pair).readiness(100) ** 30)


def test_a_chain_too_large_for_dense_matrices():
    """The stop forces one chain, and changes nothing for a parallel block."""
    parts = [Component(f"u{i}", rate=0.01 + i / 100, mttr=1 + i / 10) for i in range(9)]
    one, many = System(Parallel(*parts), stop_when_down=True), System(Parallel(*parts))
    times = [0.01, 3, 300, 1e9, math.inf]
    assert one.unavailability(times) == close(many.unavailability(times), 1e-9)
    assert "chain of 512 states" in one.explain()
    assert many.unreliability(many.mttf()) == close(-math.expm1(-1), 1e-8)


def same_as(system, transitions, up):
    chain = System(MarkovChain(transitions, up=up))
    for measure in ("unavailability", "failure_frequency", "unreliability"):
        assert getattr(system, measure)(1.5) == close(getattr(chain, measure)(1.5))
    assert system.mtbf() == close(chain.mtbf())


def test_a_switch_over_waits_for_the_switch():
    a, b = Component("a", rate=1, mttr=0.5), Component("b", rate=0)
    system = System(Standby(a, b, switch=Component("s", rate=3, mttr=0.2)))
    moves = [("new", "done", 1), ("new", "s", 3), ("s", "new", 5), ("s", "stuck", 1)]
    chain = System(
        MarkovChain([*moves, ("stuck", "s", 2), ("stuck", "done", 5)], up=["new", "s", "done"])
    )
    assert system.unavailability(0.7) == close(chain.unavailability(0.7))


def test_a_switch_that_never_fails_is_no_switch():
    trains = Series(*units(2, 1, 0.5)).copies(2)
    plain, switched = (System(Standby(*trains, switch=x)) for x in (1, Component("s", rate=0)))
    assert switched.unavailability() == close(plain.unavailability())


def test_a_shared_spare_goes_to_the_gate_that_waited_longest():
    """Only the first gate counts. A state names who has the spare, and after "-" who waits."""
    a, b = Component("x", rate=1).copies(2)
    spare = Component("spare", rate=3, mttr=0.5)
    system = System(Parallel(Spare(a, spare), Or(Spare(b, spare), Component("y", reliability=0))))
    failures = ["new 1", "new 2", "1 1-2", "2 2-1", "-1 -12", "-2 -21"]
    losses = ["1 -1", "2 -2", "1-2 -21", "2-1 -12"]
    repairs = ["-1 1", "-2 2", "-12 1-2", "-21 2-1"]
    kinds = [(failures, 1), (losses, 3), (repairs, 2)]
    moves = [(*move.split(), rate) for kind, rate in kinds for move in kind]
    same_as(system, moves, ["new", "1", "2", "1-2", "-2"])


def test_a_spare_gate_with_one_crew():
    a, spare = units(2, 1, 0.5)
    same_as(
        System(Spare(a, spare), crews=1),
        [("2", "1", 1), ("1", "2", 2), ("1", "0", 1), ("0", "1", 2)],
        ["2", "1"],
    )


def test_a_chain_is_a_block():
    unit = MarkovChain([("on", "off", 1), ("off", "on", 2)], up="on", name="u")
    pair = [("2", "1", 2), ("1", "2", 2), ("1", "0", 1), ("0", "1", 4)]
    same_as(System(Parallel(*unit.copies(2))), pair, ["2", "1"])
    cold = System(Standby(*unit.copies(2))).without_repair()
    assert cold.reliability(3) == close(4 * math.exp(-3))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"transitions": []}, "at least one transition"),
        ({"transitions": [("a", "a", 1)]}, "changes nothing"),
        ({"transitions": [("a", "b", -1)]}, 'rate from "a" to "b"'),
        ({"transitions": [("a", "b", 1), ("a", "b", 2)]}, "two transitions"),
        ({"transitions": [(0, 1, 1)]}, "must be text"),
        ({"up": ["c"]}, 'up state "c"'),
        ({"initial": "c"}, 'initial state "c"'),
    ],
)
def test_a_wrong_chain(arguments, words):
    with pytest.raises(ModelError, match=words):
        MarkovChain(**{"transitions": [("a", "b", 1)], "up": ["a"]} | arguments)


def test_formulas():
    a, b = units(2, LAMBDA, 1 / MU)
    cold, hot = System(Standby(a, b), crews=1), System(Parallel(a, b))
    sliding = System(Standby(*units(3, LAMBDA, 1 / MU), active=2), crews=1, stop_when_down=True)
    chain = System(MarkovChain([("on", "off", LAMBDA), ("off", "on", MU)], up="on"))
    for found, expected in [
        (cold.formula("mttf"), (2 * LAMBDA + MU) / LAMBDA**2),
        (hot.formula("mttf"), (3 * LAMBDA + MU) / (2 * LAMBDA**2)),
        (hot.formula("availability"), 1 - (LAMBDA / (LAMBDA + MU)) ** 2),
        (
            1 - sliding.formula("availability"),
            4 * LAMBDA**2 / (4 * LAMBDA**2 + MU * (MU + 2 * LAMBDA)),
        ),
        (chain.formula("availability"), MU / (LAMBDA + MU)),
    ]:
        assert sympy.cancel(found - expected) == 0
    with pytest.raises(ModelError, match='"lambda", "mu"'):
        chain.availability()
    with pytest.raises(LimitError, match="ask for numbers"):
        System(Parallel(*units(70, LAMBDA, 1 / MU)), crews=1).formula("availability")


def test_too_large_a_chain_is_refused_with_a_way_forward(monkeypatch):
    monkeypatch.setattr("rbd.solvers.repair.chains.MOST_STATES", 1000)
    parts = [Component(f"u{i}", rate=1 + i, mttr=1) for i in range(12)]
    system = System(KofN(11, *parts, name="bank"), crews=1)
    with pytest.raises(
        LimitError, match=r'"bank".*at least 1e9 states.*1,000.*simulate\("unavailability"'
    ):
        system.availability()
    assert "chain of 14 states" in system.explain()


def test_what_has_no_meaning_is_refused_by_name():
    a, b = units(2)
    tested = Component("valve", PeriodicTest(1e-3, 100))
    dead_end = Series(a, Component("x", rate=1))
    for question, words in [
        (System(Standby(a, b, switch=0.9, name="g")).availability, '"g" has a switch probability'),
        (System(PriorityAnd(a, b, name="g")).mttf, 'gate "g" depends on the order'),
        (System(Series(a, tested)).mttf, 'component "valve"'),
        (System(tested).mttf, 'component "valve"'),
        (System(tested).without_repair, 'component "valve"'),
        (System(Series(a, Not(b))).failure_frequency, "negations"),
        (System(dead_end).mtbf, "down for good"),
        (System(Series(a, Component("x", unreliability=0.1))).mttr, "down for good"),
        (System(dead_end).without_repair().mtbf, "nothing in the model is repaired"),
        (lambda: System(Parallel(a, b)).bounds(1), "do not hold"),
        (lambda: System(tested).bounds(1), "do not hold"),
        (System(Parallel(a, b), crews=1).importance, "shared crews"),
    ]:
        with pytest.raises(UnsupportedError, match=words):
            question()


def test_availability_composes_with_tests_and_negations():
    a, b = units(2, 1, 0.25)
    tested = PeriodicTest(1e-3, 100)
    system = System(Parallel(a, Component("valve", tested)))
    assert system.unavailability(150) == close(0.2 * -math.expm1(-0.05))
    assert System(Parallel(a, Not(b))).unavailability() == close(0.2 * 0.8)
    assert System(Parallel(a, b)).importance()["u_1"].birnbaum == close(0.2)
