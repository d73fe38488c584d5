import os
from fractions import Fraction
from math import prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from truth import TruthTable, structures

from rbd import And, Component, KofN, ModelError, Not, Or, Series, System, UnsupportedError

pytestmark = pytest.mark.filterwarnings("ignore::rbd.ModelWarning")


def component(draw, name):
    # No product of these equals another, so the only ties are exact ones.
    return Component(name, unreliability=draw(st.sampled_from([0.11, 0.11, 0.6, 0.93, 1.3e-7])))


def greedy(chances):
    chosen = []
    for each in sorted(chances, key=lambda each: (-chances[each], sorted(each))):
        if not any(each & other for other in chosen):
            chosen.append(each)
    return [chances[each] for each in chosen]


def none_of(chances):
    return prod((1 - each for each in chances), start=Fraction(1))


@settings(max_examples=int(os.environ.get("RBD_SET_EXAMPLES", 60)))
@given(structures(component=component, most=6))
def test_bounds_match_their_definitions_and_hold(top):
    system, table = System(top), TruthTable(top)
    q = table.chances()
    cuts = {each: prod(q[name] for name in each) for each in table.cuts()}
    paths = {each: prod(1 - q[name] for name in each) for each in table.paths()}
    expected = {
        "esary-proschan": (none_of(cuts.values()), 1 - none_of(paths.values())),
        "min-max": (max(paths.values(), default=0), 1 - max(cuts.values(), default=0)),
        "disjoint": (1 - none_of(greedy(paths)), none_of(greedy(cuts))),
    }
    lowers, uppers = zip(*expected.values(), strict=True)
    expected["best"] = max(lowers), min(uppers)
    reliability = 1 - table.unreliability()
    for method, (lower, upper) in expected.items():
        assert lower <= reliability <= upper
        for of, ends in (
            ("reliability", (lower, upper)),
            ("unreliability", (1 - upper, 1 - lower)),
        ):
            found = system.bounds(method=method, of=of)
            assert found == pytest.approx(tuple(map(float, ends)), rel=1e-11, abs=0), (method, of)


def test_very_many_likely_sets():
    system = System(KofN(10, *Component("x", reliability=0.99).copies(40)))
    assert system.bounds().upper == 1
    assert 0 < system.bounds(of="unreliability").upper < 1e-50


def test_arrays_of_times():
    system = System(Series(*Component("x", rate=1e-3).copies(2)))
    for end in system.bounds([0, 500, 1e9]):
        assert end == pytest.approx([1, 0.36787944117144233, 0])


def test_refusals():
    a, b, c = (Component(name, unreliability=0.1) for name in "ABC")
    with pytest.raises(UnsupportedError, match="negations"):
        System(Or(And(a, Not(b)), And(b, c))).bounds()
    with pytest.raises(ModelError, match='did you mean "min-max"'):
        System(a).bounds(method="minmax")
