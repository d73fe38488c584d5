"""Named parameters and uncertain values keep their origin, in a model and in a saved file."""

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from rbd import Component, Parameter, Series, Standby, System, Uncertain, UnsupportedError
from rbd.laws.traced import ancestry, derived, recomputed
from rbd.model.model import Model


def varied(value, **changes):
    named = {id(x): changes[x.name] for x in ancestry([value]) if getattr(x, "name", 0) in changes}
    return recomputed([value], named)[id(value)]


def test_a_parameter_can_be_varied_wherever_it_stands(files):
    model = files.read(
        "parameters: {base: 1 / day, twice: 2 * base, share: 100 %}\n"
        "components: {a: {rate: twice + 1 / h, duty: share}, b: {mttf: 1 / base}}\n"
        "system: {standby: [a, b], dormancy: share / 4, switch: share}"
    )
    for each in (model, files.round_trip(model)):
        a, b = each.top.parts
        assert (a.law.rate, b.law.rate) == (13 / 12, 1 / 24)
        assert (varied(a._given["rate"], base=3), varied(b._given["mttf"], base=4)) == (7, 0.25)
        uses = (a.duty, each.top.dormancy, each.top.switch)
        assert [varied(use, share=0.5) for use in uses] == [0.5, 0.125, 0.5]


def test_a_parameter_keeps_its_digits(files):
    model = files.read(
        "parameters: {q: 1e-25, third: 1/3}\n"
        "components: {a: {reliability: 1 - q}, b: {rate: third}}\nsystem: {or: [a, b]}"
    )
    for each in (model, files.round_trip(model)):
        assert each.named["a"].law.fails == 1e-25
        assert System(each.named["b"]).formula("mttf") == 3


def test_a_use_that_cannot_be_varied_is_marked(files):
    model = files.read(
        "parameters: {n: 2, s: 3, free: 1, x: }\n"
        "components: {a: {rate: n * s * free, copies: n}, b: {rate: s * x}}\nsystem: {or: [a, b]}"
    )
    rate = model.named["a_1"]._given["rate"]
    marks = {x.name: vars(x).get("_pinned_by") for x in ancestry([rate]) if hasattr(x, "name")}
    assert marks == {
        "n": 'copies of component "a"',
        "s": "an expression with symbols or t",
        "free": None,
    }
    assert model.named["b"].law.rate == 3 * sympy.Symbol("x")


def test_a_shared_draw_stays_shared_and_equal_ones_stay_apart(files):
    shared, alone = Uncertain.lognormal(1e-4, 3), Uncertain.lognormal(1e-4, 3)
    parts = [
        Component(name, rate=x) for name, x in zip("abc", (shared, 2 * shared, alone), strict=True)
    ]
    model = Model(Standby(*parts, switch=Uncertain.beta(9, 1)))
    assert "c: {rate: {lognormal: {mean: 0.0001, error_factor: 3}}}" in files.written(model)
    top = files.round_trip(model).top
    draws = [
        [x for x in ancestry([part._given["rate"]]) if isinstance(x, Uncertain)]
        for part in top.parts
    ]
    (a,), (b,), (c,) = draws
    assert a is b is not c
    assert (top.switch.operation, top.switch.arguments) == ("beta", (9, 1))


def _joined(operation, *arguments):
    value = derived(operation, *arguments)
    return value if 1e-3 < abs(value) < 1e3 else arguments[0]


NAMES = ["p", "lambda", "t", "h", "a-b.c", "per", "x²", "exp", "1"]
PARAMETERS = [Parameter(name, index + 1.5) for index, name in enumerate(NAMES)]


@given(
    st.recursive(
        st.sampled_from([*PARAMETERS, -2.5, 3, 0.125]),
        lambda inner: (
            st.builds(_joined, st.sampled_from(["neg", "abs", "atan"]), inner)
            | st.builds(_joined, st.sampled_from(["add", "sub", "mul", "div", "max"]), inner, inner)
            | st.builds(_joined, st.just("pow"), inner, st.sampled_from([-1, 2]))
        ),
        max_leaves=10,
    )
)
def test_an_expression_is_the_same_function_when_saved(files, value):
    before = derived("abs", value) + PARAMETERS[0]
    after = files.round_trip(Model(Component("a", rate=before))).top._given["rate"]
    assert after == pytest.approx(before, rel=1e-6)
    changes = {name: 0.37 * 1.31**index for index, name in enumerate(NAMES)}
    assert varied(after, **changes) == pytest.approx(
        varied(before, **changes), rel=1e-9, nan_ok=True
    )


def test_a_long_expression_is_saved_in_pieces(files):
    value = Parameter("p", 1)
    for _ in range(500):
        value = (value + value) / 2
    assert varied(files.round_trip(Model(Component("a", rate=value))).top._given["rate"], p=7) == 7


def test_two_parameters_of_one_name_are_refused(files):
    top = Series(Component("a", rate=Parameter("p", 1)), Component("b", rate=Parameter("p", 2)))
    with pytest.raises(UnsupportedError, match='two different parameters are named "p"'):
        files.written(Model(top))
