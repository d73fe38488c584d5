"""Simulation and the exact solvers share no logic, so on random models each checks the other."""

import os
import warnings

from hypothesis import assume, given, settings
from hypothesis import strategies as st
from standby_truth import Truth, standby_models
from truth import networks

from rbd import (
    And,
    Component,
    Erlang,
    FailureSequence,
    FunctionalDependency,
    KofN,
    LoadRule,
    MarkovChain,
    ModelWarning,
    MutualExclusion,
    Network,
    Or,
    PriorityAnd,
    PriorityOr,
    RbdError,
    Spare,
    Standby,
    System,
)

EXAMPLES = int(os.environ.get("RBD_SIMULATION_EXAMPLES", "12"))


def agrees(estimate, exact):
    """Within about five standard errors, so that hundreds of comparisons can all pass."""
    value, slack = estimate.value, 1e-6 * exact + 1e-300
    lower, upper = value - 2.5 * (value - estimate.lower), value + 2.5 * (estimate.upper - value)
    return value == exact or lower - slack <= exact <= upper + slack


def described(system):
    def line(part):
        fields = {k: v for k, v in vars(part).items() if v is not None and k != "_given"}
        return f"{type(part).__name__} {fields}"

    model = system._model
    parts = map(line, (*model.parts, *model.rules))
    return "\n".join([f"{model.top}, crews {model.crews}, stops {model.stop_when_down}", *parts])


@st.composite
def leaves(draw, name, repaired, scale):
    kind = draw(st.integers(0, 9))
    rate = scale * draw(st.sampled_from([1, 0.5, 2]))
    options = {"dormancy": draw(st.sampled_from([None, None, None, 0.3]))}
    if repaired:
        options["mttr"] = draw(st.sampled_from([0.5, 0.5, 0.2, None]))
    if kind == 9 and scale == 1:
        moves = [("new", "worn", 2), ("worn", "down", 1), ("new", "down", 0.2)]
        return MarkovChain(moves + [("down", "new", 3)] * repaired, up=["new", "worn"], name=name)
    if kind == 8:
        return Component(name, unreliability=0.3 * scale, **options)
    if kind == 7:
        return Component(name, Erlang(2, 2 * rate), **options)
    return Component(name, rate=rate, duty=0.5 if kind == 6 else 1, **options)


@st.composite
def systems(draw, repaired, scale=1):
    basic = [draw(leaves(f"c{i}", repaired, scale)) for i in range(draw(st.integers(3, 5)))]
    components = [each for each in basic if isinstance(each, Component)]
    pool, unused = list(basic), list(basic)
    kinds = [Standby, Spare, And, Or, KofN, Network] + [PriorityAnd, PriorityOr] * (not repaired)
    for number in range(draw(st.integers(1, 3))):
        kind, size = draw(st.sampled_from(kinds)), draw(st.integers(2, 3))
        fresh = unused[: size - draw(st.integers(0, 1))]
        others = draw(st.permutations([part for part in pool if part not in fresh]))
        parts = draw(st.permutations(fresh + others[: size - len(fresh)]))
        options = {"name": f"g{number}"}
        if kind in (Standby, Spare):
            options["dormancy"] = draw(st.sampled_from([0, 0.5]))
        if kind is Standby:
            switches = [1, 1 if repaired else 0.8, *(c for c in components if c not in parts)]
            options["switch"] = draw(st.sampled_from(switches))
            options["active"] = draw(st.integers(1, size - 1))
        if kind in (PriorityAnd, PriorityOr):
            options["inclusive"] = draw(st.booleans())
        if kind is Network:
            part = draw(networks(list(parts), most_nodes=4, most_links=6))
        else:
            part = KofN(2, *parts, **options) if kind is KofN else kind(*parts, **options)
        unused = [each for each in unused if each not in part.parts] + [part]
        pool.append(part)
    top = draw(st.sampled_from([And, Or]))(*unused[draw(st.integers(0, len(unused) - 1)) :])
    rules = []
    kinds = [LoadRule] + [FunctionalDependency, FailureSequence, MutualExclusion] * (not repaired)
    for kind in draw(st.lists(st.sampled_from(kinds), max_size=2)):
        one, other = draw(st.permutations(pool))[:2]
        if kind is LoadRule:
            condition = {draw(st.sampled_from(["while_failed", "while_working"])): other}
            rules.append(LoadRule(one, draw(st.sampled_from([0, 0.5, 3])), **condition))
        elif kind is not FunctionalDependency:
            rules.append(kind(one, other))
        elif dependents := [c for c in draw(st.permutations(components))[:2] if c is not one]:
            rules.append(kind(one, *dependents, probability=draw(st.sampled_from([1, 0.5]))))
    if not repaired:
        return System(top, rules=rules)
    crews = draw(st.sampled_from([None, 1, 2]))
    return System(top, rules=rules, crews=crews, stop_when_down=draw(st.booleans()))


def compare(system, of, *t, runs=4000):
    with warnings.catch_warnings(action="ignore", category=ModelWarning):
        try:
            exact = getattr(system, of)(*t)
            estimate = system.simulate(of, *t, runs=runs, seed=1)
        except RbdError:
            assume(False)
    assert agrees(estimate, exact), f"{of} {exact} {estimate}\n{described(system)}"


@settings(max_examples=EXAMPLES)
@given(standby_models())
def test_standby_blocks_agree_with_a_plain_chain(top):
    with warnings.catch_warnings(action="ignore", category=ModelWarning):
        estimate = System(top).simulate("unreliability", 1, runs=4000, seed=1)
    assert agrees(estimate, Truth(top).at(1)[1])


@settings(max_examples=EXAMPLES)
@given(st.sampled_from([1, 1, 1e-3]).flatmap(lambda scale: systems(False, scale)))
def test_dynamic_gates_and_rules(system):
    compare(system, "unreliability", 1)


@settings(max_examples=EXAMPLES)
@given(st.sampled_from([1, 1, 1e-3]).flatmap(lambda scale: systems(True, scale)))
def test_first_failure_with_repair(system):
    compare(system, "unreliability", 3)


@settings(max_examples=EXAMPLES)
@given(systems(True), st.sampled_from([(2,), ()]))
def test_unavailability_with_repair(system, t):
    compare(system, "unavailability", *t, runs=4000 if t else 500)
