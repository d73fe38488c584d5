import math

import numpy as np
import pytest
import sympy

from rbd import (
    And,
    CommonCause,
    Component,
    FunctionalDependency,
    LimitError,
    LoadRule,
    ModelWarning,
    MutualExclusion,
    Not,
    Or,
    Parallel,
    PeriodicTest,
    PriorityAnd,
    RbdError,
    Series,
    Standby,
    System,
    UnsupportedError,
    Weibull,
)
from rbd.solvers.simulation.study import Study

A, B, C = (Component(name, rate=1) for name in "abc")
PAIR = System(Parallel(A, B))
REPAIRED = Component("repaired", rate=1, mttr=0.1)


def covers(estimate, exact):
    return np.all((estimate.lower <= exact) & (exact <= estimate.upper))


def test_generator_and_transformer_with_a_standby_train():
    g1 = Component("G1", Weibull(11000, 1.1), mttr=50)
    tv1 = Component("TV1", Weibull(9000, 1.3), mttr=50)
    g2, tv2 = Component("G2", Weibull(10000, 1.1)), Component("TV2", Weibull(8000, 1.3))
    main, reserve = Series(g1, tv1), Series(g2, tv2)
    rules = [
        LoadRule(reserve, 0, while_working=main),
        LoadRule(main, 0, while_failed=main),
        LoadRule(reserve, 0, while_failed=reserve),
    ]
    system = System(Parallel(main, reserve), rules=rules)
    expected = {
        frozenset({"TV1", "G2"}): [1.3590e-3, 3.2399e-3],
        frozenset({"G1", "G2"}): [1.2768e-3, 2.7837e-3],
        frozenset({"TV1", "TV2"}): [7.462e-4, 1.8969e-3],
        frozenset({"G1", "TV2"}): [7.016e-4, 1.6318e-3],
    }
    causes = system.simulate("failure_causes", [5000, 10000], runs=500_000, seed=1)
    assert list(causes.value) == list(expected)
    for cause, chances in expected.items():
        width = causes.upper[cause] - causes.lower[cause]
        assert (abs(causes.value[cause] - chances) < 0.8 * width).all()
        assert (width < 0.25 * causes.value[cause]).all()
    total = system.simulate("unreliability", [5000, 10000], runs=500_000, seed=1)
    assert (abs(total.value - [4.0837e-3, 9.5523e-3]) < 0.8 * (total.upper - total.lower)).all()


def test_rare_causes_are_told_apart():
    a, b, c = (
        Component(name, rate=rate) for name, rate in zip("abc", [1e-6, 1e-6, 3e-12], strict=True)
    )
    causes = System(Or(And(a, b), c)).simulate("failure_causes", 1, runs=20_000, seed=1)
    assert causes.value[frozenset("c")] == pytest.approx(3e-12, rel=0.05, abs=0)
    assert causes.value[frozenset("ab")] == pytest.approx(1e-12, rel=0.05, abs=0)


def test_times_keep_their_shape_and_order():
    times = np.array([[2, 0], [1e-5, 2]])
    estimate = PAIR.simulate("unreliability", times, runs=5000, seed=1)
    assert estimate.value.shape == (2, 2)
    assert covers(estimate, np.expm1(-times) ** 2)
    assert estimate.upper[0, 1] == 0
    assert estimate.method == "direct simulation; importance sampling"
    assert PAIR.simulate("reliability", [], seed=1).value.shape == (0,)


def test_the_reported_seed_gives_the_result_again():
    first = PAIR.simulate("mttf", runs=100)
    assert first == PAIR.simulate("mttf", runs=100, seed=first.seed)
    assert first != PAIR.simulate("mttf", runs=100, seed=first.seed + 1)
    assert f"100 runs, seed {first.seed}: direct simulation" in repr(first)
    with pytest.raises(AttributeError):
        first.value = 0


@pytest.mark.parametrize(
    ("of", "t"), [("unreliability", 1), ("unreliability", 1e-4), ("mttf", None)]
)
def test_a_precision_is_reached_without_many_more_runs_than_it_needs(of, t):
    estimate = PAIR.simulate(of, t, precision=0.01, seed=1)
    assert 0.005 < estimate.upper / estimate.value - 1 <= 0.01


def test_runs_limit_a_precision():
    with pytest.warns(ModelWarning, match="precision of 0.001 was not reached in 5,000 runs"):
        assert PAIR.simulate("mttf", runs=5000, precision=1e-3, seed=1).runs == 5000


@pytest.mark.parametrize(
    "system",
    [
        System(Parallel(REPAIRED, Component("lucky", reliability=1e-12))),
        System(Parallel(REPAIRED, Component("perfect", rate=0))),
        System(PriorityAnd(A, Component("slow", rate=1e-12))),
        System(And(A, B), rules=[MutualExclusion(A, B)]),
    ],
)
def test_a_system_that_may_never_fail_has_an_infinite_mttf(system):
    estimate = system.simulate("mttf", runs=100, seed=1)
    assert estimate.value == estimate.lower == math.inf


def test_a_history_without_an_end_is_given_up(monkeypatch):
    monkeypatch.setattr(Study.__init__, "__defaults__", (None, 10_000))
    system = System(Parallel(REPAIRED, A), rules=[LoadRule(A, 0, while_working=A)])
    with pytest.raises(LimitError, match="had not ended after 10,000 events"):
        system.simulate("mttf", runs=10, seed=1)


def test_the_long_run_waits_for_a_reserve_that_mostly_rests_to_wear_out():
    def system(main):
        return System(Parallel(main, A), rules=[LoadRule(A, 0, while_working=main)])

    estimate = system(REPAIRED).simulate("unavailability", runs=200, seed=1)
    assert estimate.value == pytest.approx(1 / 11, rel=0.02)
    with pytest.raises(LimitError, match="long run is out of reach"):
        system(Component("quick", rate=1, mttr=1e-12)).simulate("unavailability", seed=1)


def test_an_order_of_dependents_that_changes_the_answer_is_refused():
    system = System(PriorityAnd(A, B), rules=[FunctionalDependency(C, A, B)])
    with pytest.raises(UnsupportedError, match="order of simultaneous failures") as caught:
        system.simulate("unreliability", 50, runs=20_000, seed=1)
    assert (caught.value.lower, caught.value.upper) == pytest.approx((1 / 3, 2 / 3), abs=0.02)


def test_an_order_that_changes_nothing_is_only_mentioned():
    system = System(Standby(A, B), rules=[FunctionalDependency(C, A, B)])
    estimate = system.simulate("mttf", runs=5000, seed=1)
    assert covers(estimate, 0.75)
    assert estimate.method.endswith("ties broken both ways")


@pytest.mark.parametrize(("inclusive", "chance"), [(True, 0.25), (False, 0)])
def test_failures_from_the_start_are_a_tie(inclusive, chance):
    gate = PriorityAnd(*Component("a", unreliability=0.5).copies(2), inclusive=inclusive)
    assert covers(System(gate).simulate("unreliability", runs=2000, seed=1), chance)


def test_common_causes():
    a, b = Component("a", rate=1e-5).copies(2)
    system = System(Parallel(a, b), rules=[CommonCause(a, b, beta=0.1)])
    common, own = (share * -math.expm1(-1e-3) for share in (0.1, 0.9))
    estimate = system.simulate("unreliability", 100, runs=5000, seed=1)
    assert covers(estimate, common + (1 - common) * own**2)
    with pytest.raises(UnsupportedError, match="no mean life"):
        system.simulate("mttf")


def test_the_mean_unavailability_of_tested_parts_with_a_common_cause():
    a, b = Component("a", PeriodicTest(1e-6, 1000)).copies(2)
    system = System(Parallel(a, b), rules=[CommonCause(a, b, beta=0.001)])
    estimate = system.simulate("mean_unavailability", 2000, runs=50_000, seed=1)
    assert estimate.value == pytest.approx(0.001 * 1e-3 / 2 + 0.999e-3**2 / 3, rel=0.05)
    with pytest.raises(UnsupportedError, match="only by its unavailability"):
        system.simulate("unreliability", 2000)


def test_a_test_with_a_duration_is_drawn_at_the_time_asked():
    law = PeriodicTest(0.01, 10, duration=1, available=False)
    system = System(Parallel(Component("tested", law), A))
    estimate = system.simulate("unavailability", [5, 10.5], runs=5000, seed=1)
    assert covers(estimate, np.expm1([-5, -10.5]) * [math.expm1(-0.05), -1])
    with pytest.raises(UnsupportedError, match=r'"tested".*only by its unavailability'):
        system.simulate("unreliability", 5)


def test_a_tree_of_great_depth():
    top = A
    for _ in range(5000):
        top = Series(top)
    assert covers(System(top).simulate("mttf", runs=200, seed=1), 1)


@pytest.mark.parametrize(
    ("system", "arguments", "options", "message"),
    [
        (PAIR, ["unreliabilty", 1], {}, 'did you mean "unreliability"'),
        (PAIR, [3], {}, "the measure comes before the time"),
        (PAIR, ["risk"], {}, "choose from"),
        (PAIR, ["MTTF"], {}, 'did you mean "mttf"'),
        (System(Series(A, REPAIRED)), ["mtbf"], {"runs": 20}, "stays down"),
        (PAIR, ["unreliability"], {}, "give a time"),
        (PAIR, ["unreliability", -1], {}, "0 or more"),
        (PAIR, ["mttf", 1], {}, "takes no time"),
        (PAIR, ["mttf"], {"runs": 0}, "runs must be at least 1"),
        (PAIR, ["mttf"], {"runs": 2.5}, "runs must be a whole number"),
        (PAIR, ["mttf"], {"seed": -1}, "seed must be at least 0"),
        (PAIR, ["mttf"], {"precision": 5}, "0.05 for 5 %"),
        (PAIR, ["mttf"], {"executor": 4}, "must be a concurrent.futures.Executor"),
        (PAIR, ["mtbf"], {}, "needs parts that are repaired"),
        (System(Component("bare")), ["mttf"], {}, 'failure data for "bare"'),
        (System(Component("s", rate=sympy.Symbol("x"))), ["mttf"], {}, 'symbols "x"'),
        (System(Standby(A, B, dormancy=sympy.Symbol("d"))), ["mttf"], {}, "the symbol d"),
        (System(And(A, Not(B))), ["unreliability", 1], {}, "ask for the unavailability"),
        (System(Standby(REPAIRED, A, switch=0.9)), ["mttf"], {}, "make the switch a component"),
        (System(Component("t", PeriodicTest(1, 1))), ["availability"], {}, "no long-run value"),
    ],
)
def test_refusals(system, arguments, options, message):
    with pytest.raises(RbdError, match=message):
        system.simulate(*arguments, **options)


def test_an_estimate_at_a_few_times_shows_its_values():
    assert "[0, 1]" in repr(PAIR.simulate("unreliability", [0, 100], runs=10, seed=1))
