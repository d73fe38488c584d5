"""Intervals hold the true value about 95 times in 100, for every kind of model and estimator."""

import math

import pytest

from rbd import (
    DN,
    And,
    Component,
    FailureSequence,
    FunctionalDependency,
    Hazard,
    KofN,
    LogNormal,
    MarkovChain,
    Network,
    Not,
    Or,
    Parallel,
    PeriodicTest,
    PriorityAnd,
    Series,
    Spare,
    Standby,
    System,
    Voter,
    Weibull,
    Xor,
)

SEEDS = range(10)


def units(count, *law, **data):
    return Component("unit", *law, **data).copies(count)


def bridge(**data):
    a, b, c, d, e = units(5, **data)
    return Network([("s", 1, a), ("s", 2, b), (1, 2, c), (1, "t", d), (2, "t", e)], "s", "t")


def shared_spare():
    a, b, spare = units(3, rate=1)
    return And(Spare(a, spare), Spare(b, spare))


def with_rule(top, rule):
    a, b = units(2, rate=1)
    return System(top(a, b), rules=[rule(a, b)])


A, B = units(2, unreliability=0.2)
TWO_STATES = MarkovChain([("up", "down", 1), ("down", "up", 3)], up="up", name="chain")
AGEING = Component("ageing", Weibull(10, 2), repair=LogNormal(0, 0.5))
AGEING_UP, AGEING_DOWN = 10 * math.gamma(1.5), math.exp(0.125)
TESTED = Component("tested", PeriodicTest(0.01, 10))

# A system or its top, a measure, a time, and the value from a closed form.
COMMON = [
    (bridge(reliability=0.9), "reliability", None, 0.97848),
    (bridge(rate=1), "mttf", None, 49 / 60),
    (Or(Xor(A, B), And(Not(A), Not(B))), "unreliability", None, 0.96),
    (Voter(*units(3, rate=2.5e-4), voter=Component("v", rate=1.5e-5)), "mttf", None, 3210.86363348),
    (Standby(*units(2, rate=1e-3), dormancy=0.2, switch=0.95), "reliability", 1000, 0.68463428),
    (Standby(*units(2, Weibull(1000, 0.5))), "reliability", 1500, 0.550402142924),
    (Standby(*units(3, DN(25000, 0.75))), "reliability", 60000, 0.625168623575),
    (Component("a", Weibull(4000, 1.3), duty=0.5), "reliability", 2000, 0.847945860612),
    (PriorityAnd(*units(2, rate=1)), "unreliability", 1, 0.19978820044686402),
    (shared_spare(), "mttf", None, 2.0),
    (with_rule(And, FailureSequence), "mttf", None, 2.0),
    (with_rule(And, FunctionalDependency), "mttf", None, 1.0),
    (Component("a", rate=1e-2, mttr=10), "availability", 10, (10 + math.exp(-1.1)) / 11),
    (System(Series(*units(2, rate=1, mttr=0.01)), crews=1), "availability", None, 10000 / 10202),
    (Standby(*units(2, rate=1, mttr=0.1)), "availability", None, 220 / 221),
    (Parallel(*units(2, rate=1, mttr=0.1)), "mttf", None, 6.5),
    (Parallel(*units(2, rate=1, mttr=0.1)), "mttr", None, 0.05),
    (AGEING, "unavailability", None, AGEING_DOWN / (AGEING_UP + AGEING_DOWN)),
    (AGEING, "mtbf", None, AGEING_UP),
    (TWO_STATES, "unavailability", None, 0.25),
    (TWO_STATES, "failure_frequency", None, 0.75),
    (TESTED, "unavailability", 30, -math.expm1(-0.1)),
    (TESTED, "mean_unavailability", 30, 1 + math.expm1(-0.1) / 0.1),
]
RARE = [
    (Parallel(*units(3, unreliability=1e-7)), "unreliability", None, 1e-21),
    (bridge(unreliability=1e-6), "unreliability", None, 2.000002e-12),
    (KofN(2, *units(4, rate=1e-5)), "unreliability", 1, 4e-15),
    (Standby(Component("a", rate=1e-6), Component("b", rate=2e-6)), "unreliability", 1, 1e-12),
    (Standby(*units(2, rate=1e-6), switch=1 - 1e-6), "unreliability", 1, 1.5e-12),
    (Standby(*units(2, Weibull(1e3, 2))), "unreliability", 1, 1e-12 / 6),
    (Parallel(*units(2, rate=1e-6, mttr=1)), "unreliability", 87600, 1.75197459067e-7),
    (Parallel(*units(2, rate=1e-6, mttr=1)), "mttf", None, (3e-6 + 1) / 2e-12),
    (Parallel(*units(3, rate=1e-3, mttr=1)), "unavailability", None, (1 / 1001) ** 3),
    (
        Parallel(*units(3, rate=1e-3, mttr=1)),
        "unavailability",
        3,
        (-math.expm1(-3.003) / 1001) ** 3,
    ),
    (
        System(Standby(*units(3, rate=2.5e-3, mttr=0.5), active=2), crews=1, stop_when_down=True),
        "unavailability",
        None,
        6.23437509741e-6,
    ),
    # Ways to fail of unlike kinds, each a third of the whole.
    (
        Series(
            Component("single", rate=2e-12, mttr=1),
            Parallel(*units(2, rate=1e-6, mttr=1)),
            And(Component("latent", unreliability=2e-9), Component("demand", rate=1e-3 / 1.0005)),
        ),
        "unreliability",
        1,
        2e-12 + 2e-12 / math.e + 2e-12 * (1 - 1e-3),
    ),
]


def system_of(model):
    return model if isinstance(model, System) else System(model)


@pytest.mark.parametrize("cases", [COMMON, RARE], ids=["common", "rare"])
def test_intervals_cover_the_true_value_about_95_times_in_100(cases):
    covered = []
    for number, (model, of, t, exact) in enumerate(cases):
        system, runs = system_of(model), 200 if t is None and of != "unreliability" else 2000
        found = [system.simulate(of, t, runs=runs, seed=100 * number + seed) for seed in SEEDS]
        hits = [each.lower <= exact <= each.upper for each in found]
        assert sum(hits) >= len(hits) - 3, (number, exact, found)
        assert sum(each.value for each in found) / len(found) == pytest.approx(
            exact, rel=0.15, abs=0
        )
        covered += hits
    assert 0.92 <= sum(covered) / len(covered) <= 0.995


def test_no_observed_failure_still_bounds_the_risk():
    chain = MarkovChain([("up", "down", 1e-9)], up="up", name="chain")
    estimate = System(chain).simulate("unreliability", 1, runs=1000, seed=1)
    assert (estimate.value, estimate.lower) == (0, 0)
    assert estimate.upper == pytest.approx(1 - 0.025 ** (1 / 1000))


@pytest.mark.parametrize("runs", [1, 2, 10])
def test_a_few_weighted_histories_claim_little(runs):
    system = System(Parallel(*units(3, rate=1e-5, mttr=1)))
    for seed in range(5):
        estimate = system.simulate("unreliability", 1000, runs=runs, seed=seed)
        assert estimate.lower <= 3e-12 < 0.01 < estimate.upper <= 1


def test_a_value_whose_square_underflows_keeps_its_interval():
    system = System(Parallel(*units(2, unreliability=1e-100)))
    estimate = system.simulate("unreliability", runs=1000, seed=1)
    assert estimate.value == pytest.approx(1e-200, rel=0.1, abs=0)
    assert estimate.lower <= 1e-200 <= estimate.upper


def mission_of_a_hot_group(count, rate, t):
    """For repairs at rate 1: the rate of system failure is nearly constant, and known."""
    down = rate / (1 + rate)
    return count * down**count * t


@pytest.mark.parametrize(
    ("count", "rate", "t", "runs"), [(3, 3e-5, 12_000, 50_000), (5, 1e-3, 400_000, 2500)]
)
def test_an_unreliability_near_1e_9_of_a_repaired_group(count, rate, t, runs):
    """The second mission spans 2,000 repairs."""
    system = System(Parallel(*units(count, rate=rate, mttr=1)))
    estimate = system.simulate("unreliability", t, runs=runs, seed=1)
    exact = mission_of_a_hot_group(count, rate, t)
    assert estimate.method == "importance sampling"
    assert 0.8 * exact < estimate.lower < exact < estimate.upper < 1.25 * exact
    assert estimate.value == pytest.approx(exact, rel=0.1, abs=0)


def test_rare_failure_with_ageing_parts_and_repairs():
    """A pair in its long run fails at 2·U/(MTTF + MTTR), whatever the laws are."""
    life, repair = Weibull(1e4, 1.5), LogNormal(-7, 0.5)
    cycle, outage = 1e4 * math.gamma(1 + 1 / 1.5), math.exp(-7 + 0.125)
    system = System(Parallel(*units(2, life, repair=repair)))
    estimate = system.simulate("failure_frequency", runs=1000, seed=1)
    assert estimate.method.startswith("importance sampling")
    assert estimate.lower < 2 * outage / cycle**2 < estimate.upper < 1.1 * estimate.lower


def test_rare_failure_spread_over_more_cuts_than_can_be_listed():
    stages = Parallel(*Series(*units(30, unreliability=1e-4)).copies(3))
    exact = (1 - 0.9999**30) ** 3
    estimate = System(stages).simulate("unreliability", runs=10_000, seed=1)
    assert estimate.lower < exact < estimate.upper < 1.15 * estimate.lower


def test_a_law_without_a_closed_form_is_sampled_from_its_table():
    system = System(Component("a", Hazard(lambda t: 1.5e-4 + 2.5e-5 * t + 6e-7 * t**2)))
    estimate = system.simulate("unreliability", [1e-6, 100], runs=20_000, seed=1)
    assert (estimate.lower < [1.5e-10, 0.288229677237]).all()
    assert (estimate.upper > [1.5e-10, 0.288229677237]).all()
    assert (estimate.upper < 1.1 * estimate.lower).all()


def test_a_long_row_of_cold_spares_is_not_lost_beside_a_single_part():
    row = Standby(*units(15, rate=0.5))
    exact = math.exp(-0.5) * sum(0.5**k / math.factorial(k) for k in range(15, 30)) + 2e-17
    system = System(Series(row, Component("single", rate=2e-17)))
    estimate = system.simulate("unreliability", 1, runs=20_000, seed=1)
    assert estimate.lower < exact < estimate.upper < 1.3 * estimate.lower


def test_a_cut_that_is_forced_in_vain_raises_the_upper_end():
    """Nine failures come in order once in 362,880 times, which makes half of this risk."""
    in_order = (-math.expm1(-0.01)) ** 9 / math.factorial(9)
    system = System(Or(PriorityAnd(*units(9, rate=0.01)), Component("single", rate=in_order)))
    estimate = system.simulate("unreliability", 1, runs=5000, seed=1)
    assert estimate.value < 1.2 * in_order < 2 * in_order < estimate.upper


BUSY = Component("busy", rate=3e-4, mttr=1)


@pytest.mark.parametrize(
    ("rare", "of", "t", "exact"),
    [
        ({"unreliability": 3e-4}, "unavailability", None, 1 - 0.9997 / 1.0003),
        ({"rate": 6e-8}, "mean_unavailability", 1e4, 6e-4),
        ({"rate": 6e-8, "mttr": 1e7}, "mean_unavailability", 1e4, 6e-4),
        ({"reliability": 1e-4}, "availability", None, 1e-4 / 1.0003),
    ],
)
def test_many_short_outages_do_not_hide_a_rare_long_one(rare, of, t, exact):
    """Most of these simulations never meet the history that makes half of the answer or more."""
    system = System(Series(BUSY, Component("rare", **rare)))
    estimates = [system.simulate(of, t, runs=500, seed=seed) for seed in SEEDS]
    assert sum(each.lower <= exact <= each.upper for each in estimates) >= 9


def test_a_long_outage_that_is_too_rare_to_matter_widens_nothing():
    system = System(Series(BUSY, Component("rare", unreliability=1e-9)))
    estimate = system.simulate("unavailability", runs=2000, seed=1)
    assert estimate.upper < 1.07 * estimate.lower


def test_the_mean_of_two_lives():
    system = System(Component("a", rate=1))
    estimates = [system.simulate("mttf", runs=2, seed=seed) for seed in range(60)]
    assert sum(each.lower <= 1 <= each.upper for each in estimates) >= 56


def test_a_bias_that_does_not_help_gives_way_to_plain_histories():
    pair = And(Component("a", rate=1e-3, mttr=10), Component("b", PeriodicTest(1e-4, 700)))
    estimate = System(pair).simulate("unavailability", 8760, runs=2000, seed=1)
    assert estimate.lower <= -math.expm1(-0.036) / 101 <= estimate.upper < 0.005
