from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from truth import TruthTable, structures

from rbd import (
    Component,
    Exponential,
    Network,
    Not,
    Parallel,
    Series,
    Standby,
    UnsupportedError,
    Voter,
)
from rbd.laws.parameters import exact
from rbd.model.model import Model

AWKWARD = ["pump 1", "A-B", "x:y", '"q"', "<b>", "Насос", "E", "lambda", "t", "no", "null", "~"]
AWKWARD += ["1e5", "0.5", "1", " a ", "a: b", "#", "*a", "a, b", "a\nb", "\\", "x" * 2000]
NAMES = st.sampled_from(AWKWARD) | st.text(min_size=1).filter(str.strip)
CHANCES = st.floats(0, 1)
RATES = st.floats(0, 1e300) | st.fractions(0, 1000) | st.decimals(0, 1000, places=25)
TIMES = st.floats(1e-300, 1e300) | st.integers(1, 10**20)


def essence(model):
    """All that a model says, with parts as positions, so that sharing is compared too."""
    position = {part: index for index, part in enumerate(model.parts)}

    def law(each):
        return each and (type(each), {key: x and exact(x) for key, x in each._parameters.items()})

    def described(part):
        fields = vars(part) | {"parts": [position[each] for each in part.parts]}
        if isinstance(part, Component):
            fields |= {"law": law(part.law), "repair": law(part.repair), "_given": {*part._given}}
        return type(part), fields

    options = {
        key: x for key, x in vars(model).items() if key not in ("top", "parts", "named", "rules")
    }
    return options, [described(part) for part in (*model.parts, *model.rules)]


@st.composite
def any_components(draw, name):
    failure = {"rate": RATES, "mttf": TIMES, "reliability": CHANCES, "unreliability": CHANCES}
    failure["law"] = RATES.map(Exponential)
    repair = {"mttr": TIMES, "repair": RATES.map(Exponential)}
    optional = {"dormancy": CHANCES, "duty": st.floats(1e-9, 1), "label": st.text()}
    arguments = draw(st.fixed_dictionaries({}, optional=optional))
    for choices in (failure, repair):
        if key := draw(st.sampled_from([None, *choices])):
            arguments[key] = draw(choices[key])
    return Component(name, **arguments)


@given(structures(negations=True, most=6))
def test_a_saved_structure_has_the_same_truth_table(files, top):
    again = files.round_trip(Model(top))
    before, after = TruthTable(top), TruthTable(again.top)
    assert after.failed == before.failed
    assert after.chances() == before.chances()
    assert len(again.parts) == len(Model(top).parts)


@given(st.data(), st.lists(NAMES, min_size=7, max_size=7, unique=True))
def test_names_data_and_options_are_kept(files, data, names):
    a, b, c = (data.draw(any_components(name)) for name in names[:3])
    group = Standby(
        a,
        b,
        active=data.draw(st.integers(1, 2)),
        dormancy=data.draw(CHANCES),
        switch=data.draw(CHANCES | st.just(c)),
        name=names[3],
    )
    u, v, w = names[4:]
    links = [(u, v, group), (v, w, None), (u, w, Voter(a, b, k=1, voter=c, label=u))]
    top = Network(links, u, w, data.draw(st.booleans()), nodes={v: c})
    model = Model(top, v, (), data.draw(st.none() | st.integers(1, 9)), True, w, data.draw(TIMES))
    assert essence(files.round_trip(model)) == essence(model)


def test_the_file_with_every_key(files, every_key):
    model = files.read(every_key)
    named = model.named
    assert (model.mission_time, model.crews, model.stop_when_down) == (14, 2, True)
    assert (named["a"].law.rate, named["a"].repair.rate) == (0.048, 2)
    assert (named["b"].law.rate, named["b"].duty, named["b"].dormancy) == (1 / 365, 0.5, 0.25)
    assert (named["c_2"].law.rate, named["c_2"].repair.rate) == (1.2e-5, sympy.Symbol("mu"))
    assert named["d"].law.fails == 1e-21
    assert named["line_2"].parts == (named["c_2"], named["d"])
    assert (named["spares"].active, named["spares"].switch) == (2, named["relay"])
    assert named["pair"].switch == 0.95
    assert named["mesh"].directed
    assert named["mesh"].nodes["middle"] is named["vote"].voter is named["unknown"]
    assert essence(files.round_trip(model)) == essence(model)


x, y, odd, h = sympy.symbols("lambda y a\\ b h")


@pytest.mark.parametrize(
    "rate",
    [x, 2 * x / 3 + y, x**2 / y, sympy.exp(-x), sympy.log(x), 1 / sympy.sqrt(x), 0.1 * odd, 1 / h],
    ids=str,
)
def test_symbols_are_kept(files, rate):
    assert files.round_trip(Model(Component("a", rate=rate))).top.law.rate == exact(rate)


@pytest.mark.parametrize("switch", [0.5, x, Component("0.5"), Component("lambda")], ids=str)
def test_a_switch_is_not_confused_with_a_part_that_reads_the_same(files, switch):
    others = [Component(name) for name in ("0.5", "lambda") if name != getattr(switch, "name", 0)]
    model = Model(Standby(Component("a", rate=x), *others, switch=switch))
    assert essence(files.round_trip(model)) == essence(model)


@pytest.mark.parametrize(
    "value", [1, np.int64(0), np.float32(0.25), Fraction(1, 3), Decimal("0." + "9" * 30)], ids=str
)
def test_numbers_of_any_type_keep_their_digits(files, value):
    part = Component("a", reliability=value)
    law = files.round_trip(Model(part)).top.law
    assert (law.works, law.fails) == (part.law.works, part.law.fails)


def test_a_nameless_group_on_two_links_stays_one_group(files):
    group = Standby(*Component("a", rate=1).copies(2))
    top = files.round_trip(Model(Network([(1, 2, group), (2, 3, group)], 1, 3))).top
    assert top.links[0][2] is top.links[1][2]


def test_sharing_does_not_multiply_the_file(files):
    top = Component("a")
    for _ in range(60):
        top = Series(top, Not(top))
    assert len(files.round_trip(Model(top)).parts) == 121


def test_a_long_series(files):
    top = files.round_trip(Model(Series(*Component("c", rate=1e-6).copies(10_000)))).top
    assert [part.name for part in top.parts] == [f"c_{index}" for index in range(1, 10_001)]
    assert {part.law.rate for part in top.parts} == {1e-6}


def test_nesting_5000_deep(files):
    top = Component("leaf")
    for level in range(5000):
        top = (Series, Parallel)[level % 2](Component(f"block_{level}"), top)
    part = files.round_trip(Model(top)).top
    for level in reversed(range(5000)):
        assert type(part) is (Series, Parallel)[level % 2]
        assert part.parts[0].name == f"block_{level}"
        part = part.parts[1]
    assert part.name == "leaf"


class Home(Exponential):
    pass


@pytest.mark.parametrize(
    ("top", "cause"),
    [
        (Component("a", Home(1)), 'component "a": .* the law Home'),
        (Component("a", rate=sympy.sin(x)), r'"sin\(lambda\)"'),
        (Component("a", rate=y + sympy.Symbol("y", positive=True)), "two different symbols"),
        (Network([(1, "1", Component("a"))], 1, "1"), "nodes read the same"),
    ],
)
def test_what_a_file_cannot_hold_is_refused_and_the_old_file_kept(files, top, cause):
    before = files.written(Model(Component("old")))
    with pytest.raises(UnsupportedError, match=cause):
        files.written(Model(top))
    assert (files.folder / "saved.yaml").read_text(encoding="utf-8") == before
