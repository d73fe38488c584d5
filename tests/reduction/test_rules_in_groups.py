"""Which parts rules and ties pull into one group."""

from rbd import (
    And,
    Component,
    FunctionalDependency,
    LoadRule,
    Parallel,
    PriorityAnd,
    Series,
    Standby,
)
from rbd.model.model import Model
from rbd.model.part import walk
from rbd.reduction.groups import isolate, rules_of

a, b, c, d, outside = (Component(name, rate=1) for name in ["a", "b", "c", "d", "outside"])


def groups(top, *rules, ties=()):
    """The names in each group, with its rules."""
    model = Model(top, rules=rules)
    return {
        "".join(sorted(part.name for part in walk([group]) if part.name)): rules_of(group, model)
        for group in isolate(model, ties)[1]
    }


def test_a_rule_joins_the_smallest_module_around_its_parts():
    rule = LoadRule(b, 2, while_failed=a)
    assert groups(Series(a, Parallel(b, c), d), rule) == {"abc": (rule,)}


def test_ties_join_parts_without_rules():
    assert groups(Series(a, b, c, d), ties=[[a, c], [d]]) == {"ac": (), "d": ()}


def test_rules_are_joined_through_parts_outside_the_tree():
    rules = LoadRule(a, 2, while_failed=outside), LoadRule(outside, 2, while_failed=c)
    assert groups(Series(a, b, c), *rules) == {"ac": rules}


def test_a_group_is_never_a_bare_component():
    top, found = isolate(Model(a, rules=(LoadRule(a, 2, while_failed=outside),)))
    assert (top.parts, list(found)) == ((a,), [top])


def test_a_static_dependency_makes_no_group():
    assert groups(And(a, b), FunctionalDependency(Standby(c, d), a, b)) == {"cd": ()}


def test_other_dependencies_do():
    rule = FunctionalDependency(c, a)
    assert groups(And(PriorityAnd(a, b), d), rule) == {"ab": (rule,)}
    assert groups(And(a, Standby(b, c), d), rule) == {"abc": (rule,)}
    back = FunctionalDependency(a, c)
    assert groups(And(a, b, c), rule, back) == {"ac": (rule, back)}
