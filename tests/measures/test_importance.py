import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from truth import TruthTable, structures

from rbd import And, Component, ModelError, Not, Or, Parallel, Series, Standby, System

pytestmark = pytest.mark.filterwarnings("ignore::rbd.ModelWarning")


def close(value):
    return pytest.approx(float(value), rel=1e-9, abs=1e-300)


@settings(max_examples=150)
@given(structures(most=6))
def test_every_measure_matches_its_definition(top):
    table = TruthTable(top)
    q, cuts = table.chances(), table.cuts()
    total = table.unreliability()
    for name, found in System(top).importance().items():
        down, up = (table.unreliability(q | {name: Fraction(x)}) for x in (1, 0))
        assert found.birnbaum == close(down - up)
        if not total:
            assert found.criticality is found.fussell_vesely is None
            continue
        share = sum(
            math.prod(q[each] if each in state else 1 - q[each] for each in table.names)
            for state in table.failed
            if any(name in cut and cut <= state for cut in cuts)
        )
        assert found.fussell_vesely == close(share / total)
        assert found.criticality == close((down - up) * q[name] / total)
        assert found.diagnostic == close(down * q[name] / total)
        assert found.raw == close(down / total)
        assert found.rrw == (close(total / up) if up else math.inf)


def test_fussell_vesely_is_not_criticality():
    a, b, c = Component("x", unreliability=0.1).copies(3)
    found = System(Or(And(a, b), c)).importance()
    assert list(found) == ["x_3", "x_1", "x_2"]
    assert found["x_1"].fussell_vesely == close(0.01 / 0.109)
    assert found["x_1"].criticality == close(0.009 / 0.109)


def test_a_component_in_every_cut_has_an_infinite_worth():
    a, b, c = Component("x", unreliability=0.1).copies(3)
    assert System(And(a, Or(b, c))).importance()["x_1"].rrw == math.inf


def test_negations_leave_fussell_vesely_undefined():
    a, b = Component("x", unreliability=0.1).copies(2)
    found = System(And(a, Not(b))).importance()["x_2"]
    assert found.fussell_vesely is None
    assert found.birnbaum == close(-0.1)


def test_a_standby_group_is_one_entry():
    pumps = Standby(*Component("pump", rate=1).copies(2), name="pumps")
    system = System(Series(pumps, Component("grid", rate=2)))
    assert system.importance(1)["grid"].birnbaum == close(2 / math.e)
    assert set(system.importance(1)) == {"grid", "pumps"}
    with pytest.raises(ModelError, match="one time"):
        system.importance([1, 2])


def test_names_stay_text_in_a_notebook():
    parts = Component("<b>", unreliability=0.1).copies(2)
    assert "&lt;b&gt;_1" in System(Parallel(*parts)).importance()._repr_html_()
