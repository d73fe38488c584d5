from hypothesis import given, settings
from standby_truth import standby_models

from rbd import Component, KofN, Parallel, Series, Standby
from rbd.model.model import Model
from rbd.model.part import walk
from rbd.reduction.groups import isolate, modules

a, b, c, d, e = (Component(name, rate=1) for name in "abcde")


def names(top):
    return list(isolate(Model(top))[1].values())


def test_a_static_model_is_left_alone():
    top = Series(a, Parallel(a, b))
    assert isolate(Model(top)) == (top, {})


def test_independent_blocks_are_separate_groups():
    first, second = Standby(a, b), Standby(c, d, name="pumps")
    top = Series(first, second, e)
    assert isolate(Model(top)) == (top, {first: "standby(a, b)", second: "pumps"})


def test_a_nested_block_belongs_to_the_outer_group():
    assert names(Series(Standby(Standby(a, b, name="inner"), c), d)) == ["standby(inner, c)"]


def test_a_whole_block_in_two_places_is_one_leaf():
    pair = Standby(a, b)
    assert names(Parallel(Series(pair, c), Series(pair, d))) == ["standby(a, b)"]


def test_a_shared_component_draws_in_only_the_branches_that_use_it():
    top, groups = isolate(Model(Series(d, Standby(a, b), e, Parallel(b, c))))
    assert [groups.get(part, part) for part in top.parts] == [d, "group(a, b, c)", e]


def test_a_vote_cannot_be_split():
    assert names(KofN(2, Standby(a, b), b, c, name="vote")) == ["vote"]


def test_generated_names_are_short_and_unique():
    assert names(Standby(*a.copies(50))) == ["standby(a_1, a_2, ..., a_50)"]
    assert names(Series(Standby(a, b), Component("standby(a, b)"))) == ["standby(a, b) 2"]


def test_depth_needs_no_recursion():
    top = Standby(a, b)
    for each in c.copies(5000):
        top = Parallel(top, each)
    assert names(top) == ["standby(a, b)"]


@settings(max_examples=60)
@given(standby_models())
def test_modules_are_the_parts_whose_insides_are_used_nowhere_else(top):
    expected = {
        part for part in walk([top]) if set(walk(part.parts)).isdisjoint(walk([top], {part}))
    }
    assert modules(top) == expected


@settings(max_examples=60)
@given(standby_models())
def test_groups_are_independent_leaves_of_a_static_structure(original):
    top, groups = isolate(Model(original))
    outside = [part for part in walk([top], groups) if part not in groups]
    assert not any(isinstance(part, Standby) for part in outside)
    everything = outside + [part for group in groups for part in walk([group])]
    assert len(everything) == len(set(everything))
    assert set(Model(top).components) == set(Model(original).components)
