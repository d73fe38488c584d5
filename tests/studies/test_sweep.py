"""A sweep must give what building the model again by hand gives, wherever the number sits."""

import csv
import math
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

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
    UnsupportedError,
    Weibull,
    sweep,
)
from rbd.solvers.structure import Structure


def close(expected, rel=1e-11):
    return pytest.approx(expected, rel=rel, abs=0)


def a(**data):
    return Component("a", **(data or {"rate": 1e-3}))


def b():
    return Component("b", rate=2e-3)


def with_rule(rule):
    first, second = a(), b()
    return System(Parallel(first, second), rules=[rule(first, second)])


def common(count=3, data=None, **factors):
    members = a(**(data or {})).copies(count)
    return System(Parallel(*members), rules=[rbd.CommonCause(*members, **factors)])


def chain(x):
    moves = [("2", "1", x / 100), ("1", "2", 0.1), ("1", "0", 1e-3)]
    return System(Series(rbd.MarkovChain(moves, up=["2", "1"]), b()))


def capacity(demand, first):
    return System(rbd.Capacity(demand, {a(): first, b(): 0.3, Component("c", rate=5e-4): 0.3}))


def alone(**data):
    return System(Parallel(a(**data), b()))


PLACES = {
    "rate": lambda x: alone(rate=x / 100),
    "mttf": lambda x: alone(mttf=1000 / x),
    "reliability": lambda x: alone(reliability=1 - x),
    "duty": lambda x: alone(law=Weibull(200, 2), duty=x),
    "mttr": lambda x: alone(rate=1e-2, mttr=100 * x),
    "repair": lambda x: alone(rate=1e-2, repair=rbd.Erlang(2, x / 10)),
    "shape": lambda x: alone(law=Weibull(200, 4 * x)),
    "mean": lambda x: alone(law=Weibull.from_mean(500 * x, 0.5)),
    "point": lambda x: alone(law=rbd.Exponential.from_reliability(x, 300)),
    "test": lambda x: alone(law=rbd.PeriodicTest(1e-3, 30, coverage=x)),
    "glm": lambda x: alone(law=rbd.GLM(x, 1e-3, 1e-2)),
    "own dormancy": lambda x: System(Standby(b(), a(rate=1e-3, dormancy=x))),
    "dormancy": lambda x: System(Standby(a(), b(), dormancy=x)),
    "switch": lambda x: System(Standby(a(), b(), switch=x)),
    "switch part": lambda x: System(Standby(a(), b(), switch=Component("s", rate=x / 100))),
    "spare": lambda x: System(rbd.Spare(a(), b(), dormancy=x)),
    "beside a group": lambda x: System(Series(Standby(a(), b()), Component("c", reliability=x))),
    "load": lambda x: with_rule(lambda p, q: rbd.LoadRule(p, 5 * x, while_failed=q)),
    "dependency": lambda x: with_rule(lambda p, q: rbd.FunctionalDependency(p, q, probability=x)),
    "beta": lambda x: common(beta=x),
    "mgl": lambda x: common(mgl=[0.1, x]),
    "alpha": lambda x: common(alpha=[0.9, x / 10, 0.01]),
    "phi": lambda x: common(phi=[1 - x / 2, x / 2]),
    "member": lambda x: common(data={"mttf": 1000 / x, "duty": x}, beta=0.1),
    "chain": chain,
}


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("kind", ["parameter", "symbol"])
def test_a_number_is_varied_wherever_it_sits(place, kind):
    x = Parameter("x", 0.5) if kind == "parameter" else sympy.Symbol("x")
    build, values = PLACES[place], [0.2, 1, 0.7]
    found = sweep(build(x), x, values, "unavailability", 100)
    assert found.results == close([build(each).unavailability(100) for each in values])


def test_capacities_change_the_structure_and_are_added_as_decimals():
    x = Parameter("x", 0.1)
    found = sweep(capacity(3 * x, 0.3), "x", [0.1, 0.2, 0.3], t=100)
    assert found.results == close([capacity(d, 0.3).unreliability(100) for d in (0.3, 0.6, 0.9)])
    found = sweep(capacity(0.6, x), "x", [0.1, 0.6], t=100)
    assert found.results == close([capacity(0.6, c).unreliability(100) for c in (0.1, 0.6)])
    with pytest.warns(ModelWarning, match="at every value"):
        sweep(capacity(0.6, x), "x", [0.1, 0.2], t=100)


def test_laws_from_scipy_and_hazards():
    law = stats.weibull_min(Parameter("k", 1), scale=200)
    assert sweep(System(a(law=law)), "k", [1, 2], "reliability", 100).results == close(
        np.exp([-0.5, -0.25])
    )
    k, t = sympy.symbols("k t")
    system = System(a(law=rbd.Hazard(k * t)))
    assert sweep(system, k, [1e-4, 2e-4], "reliability", 100).results == close(np.exp([-0.5, -1]))
    with pytest.raises(ModelError, match='parameter "t"'):
        sweep(system, "t", [1, 2], t=100)


@pytest.mark.parametrize(
    "formula",
    [
        lambda x: np.float64(2) * x,
        lambda x: np.int64(2) / x,
        lambda x: np.float64(2) ** x,
        lambda x: x * np.int64(3),
        lambda x: x + Fraction(1, 2),
        lambda x: np.exp(-np.sqrt(x)),
        lambda x: abs(1 - +x),
    ],
)
def test_arithmetic_with_other_kinds_of_number_is_followed(formula):
    found = sweep(System(a(mttf=formula(Parameter("x", 2)))), "x", [3, 4], "mttf")
    assert found.results == close([formula(3.0), formula(4.0)])


def test_a_traced_number_is_a_plain_one_among_arrays():
    x, array = Parameter("x", 2), np.ones(3)
    array[:2] *= x
    assert (array * x).tolist() == (x * array).tolist() == [4, 4, 2]


def test_the_mission_time_varies_too():
    x = Parameter("x", 1)
    system = System(a(), mission_time=100 * x)
    found = sweep(system, "x", [1, 2], "reliability")
    assert (found.results, found.time) == (close(np.exp([-0.1, -0.2])), None)
    with pytest.raises(ModelError, match="only in the mission time"):
        sweep(system, "x", [1, 2], t=50)


def test_an_own_argument_leaves_the_others_alone():
    system = System(Series(*a(law=Weibull(Parameter("scale", 100), 2)).copies(2)))
    found = sweep(system, "a_1.scale", [50, 200], "reliability", 100)
    assert found.results == close(np.exp([-5, -1.25]))
    assert sweep(system, "a_2.shape", [1, 3], "reliability", 200).results == close(
        np.exp([-6, -12])
    )


@pytest.mark.parametrize(
    ("data", "key", "of", "formula"),
    [
        ({"mttf": 10}, "rate", "mttf", lambda x: 1 / x),
        ({"law": rbd.Exponential(1)}, "mttf", "std", lambda x: x),
        ({"rate": 1}, "duty", "mttf", lambda x: 1 / x),
        ({"rate": 1}, "mttr", "availability", lambda x: 1 / (1 + x)),
        ({"rate": 1, "mttr": 5}, "repair.rate", "mttr", lambda x: 1 / x),
        ({"rate": 1, "repair": rbd.Gamma(2, 1)}, "repair.shape", "mttr", lambda x: x),
        ({"reliability": 0.5}, "unreliability", "reliability", lambda x: 1 - x),
    ],
)
def test_own_arguments(data, key, of, formula):
    found = sweep(System(a(**data)), f"a.{key}", [0.25, 0.5], of)
    assert list(found) == [(x, close(formula(x), 1e-8)) for x in (0.25, 0.5)]


def test_life_takes_r():
    found = sweep(System(a()), "a.rate", [1, 2], "life", r=0.9)
    assert found.results == close([-math.log(0.9), -math.log(0.9) / 2])


def test_spares():
    system, counts = System(Series(a(), b())), np.arange(4)
    hot = sweep(system, "a.spares", range(4), "reliability", 500)
    assert hot.results == close((1 - (1 - math.exp(-0.5)) ** (counts + 1)) / math.e)
    cold = sweep(system, "a.spares", counts, "reliability", 500, cold=True)
    assert cold.results == close(stats.poisson.cdf(counts, 0.5) / math.e)
    assert [type(count) for count, _ in cold] == [int] * 4


def test_small_probabilities_keep_their_digits():
    system = System(a(reliability=1 - Parameter("q", 0.1)))
    assert sweep(system, "q", [1e-30, 1e-20]).results == close([1e-30, 1e-20])
    found = sweep(
        system, "a.reliability", [0.999999999999, Decimal("0." + "9" * 20)], "reliability"
    )
    assert "1 - 1e-12" in repr(found) and "1 - 1e-20" in repr(found)


@settings(max_examples=25)
@given(st.lists(st.floats(0, 1), min_size=2, max_size=5), st.floats(0.01, 0.9))
def test_a_shared_event_against_its_formula(values, q):
    shared = a(unreliability=Parameter("x", 0.5))
    left, right = Component("side", unreliability=q).copies(2)
    values = np.array([0, 1, *values])
    found = sweep(System(And(Or(shared, left), Or(shared, right))), "x", values)
    assert found.results == close(values + (1 - values) * q * q)


def test_the_plan_and_its_solvers_are_reused(monkeypatch):
    used, literals = set(), Structure.literals
    monkeypatch.setattr(Structure, "literals", lambda s, x: used.add(s) or literals(s, x))
    x = Parameter("x", 0.5)
    for place in ("rate", "beta", "beside a group"):
        used.clear()
        system = PLACES[place](x)
        sweep(system, x, [0.1, 0.2, 0.3], t=100)
        assert used == {system._solution.structure}


def test_an_executor_gives_the_same():
    system, values = PLACES["dormancy"](Parameter("x", 0.5)), np.linspace(0, 1, 7)
    with ThreadPoolExecutor(3) as executor:
        found = sweep(system, "x", values, t=100, executor=executor)
    assert list(found) == list(sweep(system, "x", values, t=100))


def test_a_pinned_parameter_is_refused(tmp_path):
    path = tmp_path / "model.yaml"
    path.write_text(
        "parameters: {m: 1, n: 2 * m}\n"
        "components: {a: {rate: m * 1e-3, copies: n}}\nsystem: {parallel: [a]}\n"
    )
    with pytest.raises(UnsupportedError, match='"m" is also used in copies of'):
        sweep(rbd.load(path), "m", [1, 2], t=1)


def test_a_parameter_in_an_expression_of_time(tmp_path):
    path = tmp_path / "model.xml"
    path.write_text(
        '<opsa-mef><define-fault-tree name="f"><define-gate name="top"><basic-event name="e"/>'
        '</define-gate></define-fault-tree><model-data><define-basic-event name="e"><mul>'
        '<parameter name="k"/><system-mission-time/></mul></define-basic-event>'
        '<define-parameter name="k"><float value="1e-6"/></define-parameter>'
        "</model-data></opsa-mef>"
    )
    found = sweep(rbd.load(path), "k", [1e-5, 1e-4], "unavailability", 100)
    assert found.results == close([1e-3, 1e-2])


@pytest.mark.parametrize(
    ("name", "values", "options", "message"),
    [
        ("stres", [1], {}, 'did you mean "stress"'),
        ("a.shape", [1], {}, 'no number "shape"; vary one of "a.rate"'),
        ("a", [1], {}, "is not a number"),
        ("aa.rate", [1], {}, 'no part is named "aa"'),
        (3, [1], {}, "name what to vary"),
        ("a.dormancy", [0, 1], {}, "no effect"),
        ("stress", [1, -1], {}, 'with stress = -1: component "a": rate must be'),
        ("stress", [], {}, "at least one value"),
        ("stress", "12", {}, "values must be"),
        ("stress", 5, {}, "values must be"),
        ("stress", [math.nan], {}, "finite"),
        ("stress", [1], {"cold": True}, "cold is for added spares"),
        ("a.spares", [1.5], {}, "whole number"),
        ("a.spares", [-1], {}, "at least 0"),
        ("stress", [1], {"of": "mtf"}, 'did you mean "mttf"'),
        ("stress", [1], {"of": "mttf"}, "takes no time"),
        ("stress", [1], {"of": "life"}, "needs r"),
        ("stress", [1], {"t": None}, "give a time"),
        ("stress", [1], {"t": [1, 2]}, "one time"),
    ],
)
def test_mistakes(name, values, options, message):
    system = System(a(rate=1e-3 * Parameter("stress", 1)))
    with pytest.raises(ModelError, match=message):
        sweep(system, name, values, **{"t": 100, **options})


def test_one_member_of_a_common_cause_group_cannot_differ():
    with pytest.raises(ModelError, match="same failure data"):
        sweep(common(beta=0.1), "a_1.rate", [1e-3, 2e-3], t=100)


def test_names_stay_text(tmp_path):
    found = sweep(System(a(unreliability=Parameter("=<b>", 0.5))), "=<b>", [0.1, 1 / 3])
    found.to_csv(tmp_path / "out.csv")
    rows = list(csv.reader((tmp_path / "out.csv").read_text().splitlines()))
    assert rows == [["'=<b>", "unreliability"], ["0.1", "0.1"], [repr(1 / 3)] * 2]
    assert "=&lt;b&gt;" in found._repr_html_()


def test_a_count_pins_a_parameter_in_python_too():
    n = Parameter("n", 2)
    with pytest.raises(UnsupportedError, match="also used in the number of copies"):
        sweep(System(Parallel(*a(rate=n / 100).copies(n))), n, [2, 3], t=1)
    system = System(a(law=rbd.Erlang(Parameter("phases", 2), 1)))
    assert sweep(system, "phases", [1, 3], "mttf").results == close([1, 3])
