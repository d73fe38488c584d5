"""Laws that age, through phases: each answer must lie within the error that it states."""

import warnings
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad

import rbd
from rbd import (
    Component,
    Erlang,
    Exponential,
    LimitError,
    LoadRule,
    LogNormal,
    ModelWarning,
    Parallel,
    Series,
    Standby,
    System,
    Weibull,
)

MODEL = Path(__file__).parents[3] / "models" / "generator_transformer.yaml"


def integral(function, end):
    return quad(function, 0, end, epsabs=0, epsrel=1e-8, limit=200)[0]


def stated_error(system):
    return float(system.explain().accuracy.split()[-1])


def sharing(law, factor, *others):
    a, b = Component("u", law).copies(2)
    rules = [LoadRule(a, factor, while_failed=b), LoadRule(b, factor, while_failed=a)]
    return System(Series(Parallel(a, b), *others), rules=rules)


def shared_unreliability(law, factor, t):
    def second(s):
        return law.unreliability(s + factor * (t - s)) - law.unreliability(s)

    return 2 * integral(lambda s: law.density(s) * second(s), t)


def test_generator_and_transformer():
    """The expected values are from 6e7 histories of conditional Monte Carlo on the true laws."""
    system = rbd.load(MODEL)
    causes = system.failure_causes([5000, 10000])
    expected = {
        ("G2", "TV1"): [1.3590e-3, 3.2399e-3],
        ("G1", "G2"): [1.2768e-3, 2.7837e-3],
        ("TV1", "TV2"): [7.462e-4, 1.8969e-3],
        ("G1", "TV2"): [7.016e-4, 1.6318e-3],
    }
    assert list(causes) == [frozenset(names) for names in expected]
    assert np.array([*causes.values()]) == pytest.approx(np.array([*expected.values()]), rel=1e-3)
    assert causes.error < 5e-3
    graph = system.states()
    assert (len(graph.states), len(graph.transitions)) == (7, 8)
    assert sum(not state.up for state in graph.states) == 4


@pytest.mark.parametrize(
    ("law", "t"),
    [
        (Weibull(scale=1, shape=0.7), 0.9),
        (Weibull(scale=1e6, shape=2), 100),
        (LogNormal(mu=0, sigma=1.2), 0.9),
    ],
)
def test_load_sharing_remembers_the_age(law, t):
    system = sharing(law, 3)
    found = system.unreliability(t)
    assert stated_error(system) < 1e-3
    assert found == pytest.approx(shared_unreliability(law, 3, t), rel=stated_error(system), abs=0)


def test_erlang_phases_are_exact():
    law = Erlang(3, 2)
    system = sharing(law, 2)
    assert system.failure_causes(1).error == 0
    assert sum(system.failure_causes(1).values()) == pytest.approx(shared_unreliability(law, 2, 1))


def test_the_mean_life_of_a_fitted_group_in_series():
    law = Weibull(scale=1, shape=1.4)
    system = sharing(law, 1, Component("x", rate=2))
    expected = integral(lambda t: (1 - law.unreliability(t) ** 2) * np.exp(-2 * t), 20)
    assert system.mttf() == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize(
    ("life", "repair"),
    [
        (Weibull(scale=1, shape=1.4), Exponential(100)),
        (Exponential(1), LogNormal(mu=-5, sigma=1.2)),
    ],
)
def test_a_cold_pair_with_one_crew(life, repair):
    """Each cycle lasts for the longer of a life and a repair, and fails if the life is shorter."""
    system = System(Standby(*Component("u", life, repair=repair).copies(2)), crews=1)
    found = system.mttf(), system.unavailability()
    too_short = integral(lambda t: life.density(t) * repair.reliability(t), 20)
    down = integral(lambda t: life.unreliability(t) * repair.reliability(t), 200)
    expected = life.mttf() * (1 + 1 / too_short), down / (life.mttf() + down)
    assert found == pytest.approx(expected, rel=stated_error(system), abs=0)


def test_an_answer_that_does_not_settle_is_refused(monkeypatch):
    monkeypatch.setattr("rbd.solvers.repair.refinement._ORDERS", (1, 2, 3, 4))
    with pytest.raises(LimitError, match=r"not settled.*simulate"):
        sharing(Weibull(scale=1, shape=20), 2).unreliability(0.9)


def test_competing_causes_need_no_phases():
    laws = [Weibull(scale=1 + i, shape=0.5 + i) for i in range(8)]
    system = System(Series(*(Component(f"w{i}", law) for i, law in enumerate(laws))))
    causes = system.failure_causes(2)
    expected = integral(lambda t: laws[3].hazard(t) * system.reliability(t), 2)
    assert causes[frozenset({"w3"})] == pytest.approx(expected, rel=1e-8)
    assert causes.error < 1e-9


def test_a_fit_that_reaches_past_the_end_of_a_bounded_life():
    from scipy import stats

    from rbd.laws.phases import Fitter

    fit = Fitter(Component("a", stats.uniform(0, 1000)).law).fit(11, 300, 2000)
    assert all(rate >= 0 for rate in fit.onward + fit.out) and sum(fit.out) > 0


def test_a_small_reliability_has_a_true_error_or_a_warning():
    law = Weibull(scale=1, shape=1.5)
    system = sharing(law, 3)
    expected = law.reliability(3) ** 2
    expected += 2 * integral(lambda s: law.density(s) * law.reliability(9 - 2 * s), 3)
    with warnings.catch_warnings(action="error"):
        assert system.reliability(3) == pytest.approx(expected, rel=stated_error(system))
        assert system.unreliability(system.life(0.5)) == pytest.approx(0.5, rel=1e-3)
    with pytest.warns(ModelWarning, match="at t = 6, the chance that .* works .* large factor"):
        system.reliability(6)
    assert "warned of" in system.explain()
    assert system._solution.error_so_far() == pytest.approx(stated_error(system), rel=0.5)


def test_an_unsettled_start_of_a_curve_comes_with_a_warning(monkeypatch):
    monkeypatch.setattr("rbd.solvers.repair.refinement._ORDERS", (1, 2, 3, 4, 6))
    with pytest.warns(ModelWarning, match=r"at t = 1e-05, .* has failed .* large factor"):
        sharing(LogNormal(0, 1), 2).unreliability([1e-5, 1])
