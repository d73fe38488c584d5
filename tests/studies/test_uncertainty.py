"""Uncertainty analysis against closed forms, solving each sample, and SCRAM."""

import math
import subprocess
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import stats
from scram import needs_scram

import rbd
from rbd import (
    And,
    Component,
    ModelError,
    ModelWarning,
    Or,
    Parallel,
    Parameter,
    Series,
    Standby,
    System,
    Uncertain,
    Weibull,
    uncertainty,
)
from rbd.budget import telling
from rbd.studies import spreading
from rbd.studies.columnwise import Columnwise
from rbd.studies.processes import Processes


def event(q, name="a"):
    return Component(name, unreliability=q)


SIGMA = math.log(3) / stats.norm.ppf(0.95)
DISTRIBUTIONS = [
    (Uncertain.uniform(0.1, 0.3), stats.uniform(0.1, 0.2)),
    (Uncertain.normal(0.3, 0.02), stats.norm(0.3, 0.02)),
    (Uncertain.lognormal(1e-200, 3), stats.lognorm(SIGMA, scale=math.exp(-(SIGMA**2) / 2))),
    (Uncertain.gamma(2, 1e-3), stats.gamma(2, scale=1e-3)),
    (Uncertain.beta(2, 30), stats.beta(2, 30)),
    (
        Uncertain.histogram([0, 0.1, 0.5], [3, 1]),
        stats.rv_histogram(([3, 1], [0, 0.1, 0.5]), density=False),
    ),
]


@pytest.mark.parametrize(("number", "truth"), DISTRIBUTIONS)
def test_one_event_has_its_own_distribution(number, truth):
    found = uncertainty(System(event(number)), seed=1)
    scale = number / truth.mean()
    assert found.mean / scale == pytest.approx(truth.mean(), rel=2e-3)
    assert found.std / scale == pytest.approx(truth.std(), rel=3e-2)
    percentiles = found.percentile([5, 50, 95]) / scale
    assert percentiles == pytest.approx(truth.ppf([0.05, 0.5, 0.95]), rel=1e-2)
    assert (found.nominal, found.clipped, found.samples) == (number, 0, 10_000)
    # Stratified, so far below the error of plain sampling.
    assert 0 < found.standard_error < 0.3 * found.std / 100


def test_a_shared_parameter_is_drawn_once():
    q = Parameter("q", Uncertain.uniform(0, 1))
    shared = uncertainty(System(And(event(q), event(q * 1, "b"))), seed=1)
    apart = uncertainty(System(And(event(q), event(Uncertain.uniform(0, 1), "b"))), seed=1)
    assert (shared.mean, apart.mean) == pytest.approx((1 / 3, 1 / 4), abs=3e-3)


def test_the_standard_error_is_honest():
    system = System(And(*(event(Uncertain.uniform(0, 1), name) for name in "abc")))
    runs = [uncertainty(system, samples=410, seed=seed) for seed in range(60)]
    scores = np.array([(each.mean - 1 / 8) / each.standard_error for each in runs])
    assert 0.8 < scores.std() < 1.3 and abs(scores.mean()) < 0.4


def test_a_distribution_inside_another():
    found = uncertainty(
        System(event(Uncertain.uniform(0, Uncertain.uniform(0.5, 1)))), samples=4000, seed=1
    )
    assert found.std == pytest.approx(math.sqrt(7 / 36 - 9 / 64), rel=2e-2)
    with pytest.raises(ModelError, match=r"in a sample, .*low must be below high"):
        uncertainty(System(event(Uncertain.uniform(0.2, Uncertain.uniform(0, 1)))), seed=1)


def test_measures_that_need_each_sample_solved():
    rate = Uncertain.uniform(1, 3)
    pair = System(Standby(*Component("a", rate=rate).copies(2)))
    assert uncertainty(pair, "mttf", samples=200, seed=1).mean == pytest.approx(
        math.log(3), rel=1e-2
    )
    timed = System(Component("a", rate=1), mission_time=rate)
    found = uncertainty(timed, "reliability", samples=200, seed=1)
    assert found.mean == pytest.approx((math.exp(-1) - math.exp(-3)) / 2, rel=2e-2)


def common(data, **factors):
    members = Component("m", **data).copies(3)
    return System(rbd.KofN(2, *members), rules=[rbd.CommonCause(*members, **factors)])


def beside(**data):
    group = Standby(*Component("unit", rate=1e-2).copies(2))
    return System(Parallel(Component("a", **data), group))


X = Uncertain.uniform(0.1, 0.9)
MODELS = {
    "rate": beside(rate=X / 100, duty=X),
    "mttf": beside(mttf=X * 100),
    "reliability": beside(reliability=1 - 1e-20 * X),
    "weibull": beside(law=Weibull(100 * X, 1 + X, 5), duty=X),
    "other law": beside(law=rbd.Gamma(2, X / 100)),
    "repair": beside(mttf=100 * X, mttr=10 / X, duty=X),
    "glm": beside(law=rbd.GLM(X, X / 100, 0.01)),
    "test": beside(law=rbd.PeriodicTest(X / 100, 30)),
    "long test": beside(
        law=rbd.PeriodicTest(1e-2, 40 * X, repair_rate=X, coverage=X, duration=3, available=False)
    ),
    "beta": common({"mttf": 1000 * X, "duty": 0.5}, beta=X),
    "mgl": common({"reliability": 0.99}, mgl=[X, 0.3]),
    "alpha": common({"unreliability": X / 10}, alpha=[0.9, X / 10, 0.01]),
    "phi": common({"unreliability": X}, phi=[0.9, 0.1]),
}


def in_both_ways(system, monkeypatch):
    answers, taken = Columnwise.answers, []
    monkeypatch.setattr(Columnwise, "answers", lambda *x: taken.append(answers(*x)) or taken[-1])
    together = uncertainty(system, "unavailability", 100, samples=41, seed=1)
    assert taken and all(each is not None for each in taken)
    monkeypatch.setattr(Columnwise, "answers", lambda *_: None)
    singly = uncertainty(system, "unavailability", 100, samples=41, seed=1)
    assert together.std > 0
    assert together.results == pytest.approx(singly.results, rel=1e-10, abs=0)
    return together


@pytest.mark.parametrize("name", MODELS)
def test_rows_give_what_solving_each_sample_gives(name, monkeypatch):
    in_both_ways(MODELS[name], monkeypatch)


def timed_expression(tmp_path, high):
    path = tmp_path / "model.xml"
    path.write_text(
        '<opsa-mef><define-fault-tree name="f"><define-gate name="top"><basic-event name="e"/>'
        '</define-gate></define-fault-tree><model-data><define-basic-event name="e"><mul>'
        f'<uniform-deviate><float value="0"/><float value="{high}"/></uniform-deviate>'
        "<system-mission-time/></mul></define-basic-event></model-data></opsa-mef>"
    )
    return rbd.load(path)


def test_an_expression_of_time(tmp_path, monkeypatch):
    with pytest.raises(ModelError, match=r"in a sample .* not a probability"):
        uncertainty(timed_expression(tmp_path, 1e-4), "unavailability", 15_000, seed=1)
    found = in_both_ways(timed_expression(tmp_path, 1e-4), monkeypatch)
    assert found.mean == pytest.approx(5e-3, rel=0.2)


def test_a_probability_outside_its_range_is_clipped_aloud(monkeypatch):
    system = System(event(Uncertain.uniform(-0.5, 1.5)))
    with pytest.warns(ModelWarning, match='in 5,000 of 10,000 samples .* component "a"'):
        found = uncertainty(system, seed=1)
    assert (found.clipped, *found.percentile([20, 80])) == (5000, 0, 1)
    with pytest.warns(ModelWarning, match="outside 0..1"):
        in_both_ways(system, monkeypatch)


def test_any_other_number_outside_its_range_is_an_error():
    with pytest.raises(ModelError, match=r'in a sample .* component "a": rate must be'):
        uncertainty(System(Component("a", rate=Uncertain.normal(1, 1))), t=1, seed=1)


def test_a_reliability_near_one_keeps_its_spread():
    found = uncertainty(System(event(Uncertain.uniform(0, 2e-20))), "reliability", seed=1)
    assert found.std == pytest.approx(2e-20 / math.sqrt(12), rel=1e-3, abs=0)
    assert "within 1 - 1.9" in repr(found).replace("1.89", "1.9")
    assert "<th>Reliability</th>" in found._repr_html_()


def test_an_infinite_result():
    system = System(Component("a", reliability=X))
    with pytest.warns(ModelWarning, match="no effect"):
        found = uncertainty(system, "mttf", samples=5, seed=1)
    assert found.mean == found.percentile(50) == math.inf


def test_a_seed_gives_the_same_on_any_workers(monkeypatch):
    deep = event(X)
    for index in range(600):
        deep = Series(deep) if index % 2 else Or(deep)
    system = System(Parallel(deep, event(Uncertain.beta(2, 3), "b")))
    here = uncertainty(system, samples=999, seed=5).results
    assert not np.array_equal(here, uncertainty(system, samples=999, seed=6).results)
    for executor in (ThreadPoolExecutor(3), Processes(1)):
        with executor:
            found = uncertainty(system, samples=999, seed=5, executor=executor)
        assert np.array_equal(found.results, here)

    calls, call = [], Processes._call
    monkeypatch.setattr(Processes, "_call", lambda *x: calls.append(x) or call(*x))
    monkeypatch.setattr(spreading, "cores", lambda: 2)
    monkeypatch.setattr(spreading, "_is_worth_spreading", lambda seconds, _: len(seconds) == 2)
    assert np.array_equal(uncertainty(system, samples=999, seed=5).results, here)
    assert len(calls) == 18


def test_work_stays_here_where_it_cannot_be_spread(monkeypatch):
    monkeypatch.setattr(spreading, "cores", lambda: 2)
    monkeypatch.setattr(spreading, "_is_worth_spreading", lambda *_: True)
    system = System(Series(event(X), Component("b", rbd.Hazard(lambda t: 0.0 * t))))
    assert uncertainty(system, t=1, seed=1).mean == pytest.approx(0.5, rel=1e-3)
    with ThreadPoolExecutor(1) as executor, pytest.raises(rbd.UnsupportedError, match="be sent"):
        uncertainty(system, t=1, executor=executor)
    monkeypatch.setattr("rbd.studies.processes._PROGRAM", "raise SystemExit(1)")
    assert uncertainty(System(event(X)), seed=1).mean == pytest.approx(0.5, rel=1e-3)


def test_progress_is_told():
    shares = []
    with telling(lambda task, done: task == "sampling" and shares.append(done)):
        uncertainty(System(event(X)), seed=1)
    assert shares == sorted(shares) and shares[-1] > 0.9


@pytest.mark.parametrize(
    ("q", "options", "message"),
    [
        (0.1, {}, "nothing in the model is uncertain"),
        (X, {"samples": 1}, "at least 2"),
        (X, {"samples": 1e15}, "take fewer"),
        (X, {"seed": -1}, "seed must be"),
        (X, {"of": "sil", "t": 1}, "no mean"),
        (X, {"executor": 4}, "executor must be"),
    ],
)
def test_mistakes(q, options, message):
    with pytest.raises(rbd.RbdError, match=message):
        uncertainty(System(event(q)), **options)


@needs_scram
def test_against_scram(tmp_path):
    shared = Parameter("shared", Uncertain.lognormal(2e-5, 2))
    a, b = Component("pump", rate=shared).copies(2)
    c, d = event(Uncertain.beta(2, 20), "c"), event(Uncertain.uniform(0, 0.2), "d")
    System(Or(And(a, b), And(a, c), And(c, d), name="top")).save(path := tmp_path / "tree.xml")
    command = ["scram", "--bdd", "--uncertainty", "1", "--num-trials", "100000", "--seed", "1"]
    report = subprocess.run([*command, path], capture_output=True, timeout=60, check=True)
    measure = ElementTree.fromstring(report.stdout).find("results/measure")
    found = uncertainty(rbd.load(path), "unavailability", 8760, samples=50_000, seed=1)
    assert found.mean == pytest.approx(float(measure.find("mean").get("value")), rel=1e-2)
    assert found.std == pytest.approx(
        float(measure.find("standard-deviation").get("value")), rel=3e-2
    )
    assert found.mean > 1.05 * found.nominal
