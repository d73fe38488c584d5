import os
from collections import Counter
from itertools import islice
from math import comb, prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from truth import TruthTable, structures

from rbd import And, Component, KofN, ModelError, Not, Or, Parallel, Series, Standby, System
from rbd.errors import UnsupportedError

pytestmark = pytest.mark.filterwarnings("ignore::rbd.ModelWarning")


@settings(max_examples=int(os.environ.get("RBD_SET_EXAMPLES", 100)))
@given(st.booleans().flatmap(structures), st.booleans(), st.none() | st.integers(0, 4))
def test_sets_match_the_truth_table(top, cuts, max_order):
    system, table = System(top), TruthTable(top)
    family = (system.minimal_cuts if cuts else system.minimal_paths)(max_order=max_order)
    expected = table.cuts() if cuts else table.paths()
    expected = {each for each in expected if max_order is None or len(each) <= max_order}

    listed = list(family)
    assert Counter(listed) == Counter(expected)
    assert [len(each) for each in listed] == sorted(map(len, expected))
    assert family.count() == len(expected)
    assert family.by_order() == Counter(map(len, expected))

    q = table.chances()
    chance = {each: float(prod(q[n] if cuts else 1 - q[n] for n in each)) for each in expected}
    assert dict(family.most_probable(1000)) == pytest.approx(chance, rel=1e-12, abs=0)
    best = sorted(chance.values(), reverse=True)[:3]
    assert [p for _, p in family.most_probable(3)] == pytest.approx(best, rel=1e-12, abs=0)


def test_negated_events_are_dropped_and_the_output_says_so():
    a, b, c = map(Component, "ABC")
    cuts = System(Or(And(a, Not(b)), And(b, c))).minimal_cuts()
    assert list(cuts) == [{"A"}, {"B", "C"}]
    assert "negated events are dropped" in cuts.notes[0]


def test_astronomical_families_are_counted_and_listed_lazily():
    pairs = Parallel(*Component("x", reliability=0.9).copies(2)).copies(1000)
    paths = System(Series(*pairs)).minimal_paths()
    assert paths.by_order() == {1000: 2**1000}
    assert len(set(islice(paths, 5))) == 5
    assert System(KofN(50, *Component("y").copies(100))).minimal_cuts().count() == comb(100, 51)


def test_sets_that_cannot_occur_are_still_ranked():
    a, b = Component("a", unreliability=0), Component("b", unreliability=0.5)
    assert System(Or(a, b)).minimal_cuts().most_probable(5) == [({"b"}, 0.5), ({"a"}, 0.0)]


def test_a_standby_group_is_one_element_unless_expanded():
    group = Standby(*Component("pump", rate=1e-3).copies(2), name="pumps")
    system = System(Series(Component("grid", rate=1e-4), group))
    assert set(system.minimal_cuts()) == {frozenset({"grid"}), frozenset({"pumps"})}
    assert list(system.minimal_cuts(expand=True)) == [{"grid"}, {"pump_1", "pump_2"}]
    with pytest.raises(UnsupportedError, match="not independent"):
        system.minimal_cuts(expand=True).most_probable(1, 10)
    with pytest.raises(ModelError, match="give a time"):
        system.minimal_cuts().most_probable(1)


def test_bad_questions():
    system = System(Component("a", rate=1))
    with pytest.raises(ModelError, match="true or false"):
        system.minimal_cuts(expand="no")
    with pytest.raises(ModelError, match="one time"):
        system.minimal_cuts().most_probable(1, [1, 2])
    with pytest.raises(ModelError, match="must be a number"):
        system.minimal_cuts().most_probable(1, [[1], [2, 3]])
