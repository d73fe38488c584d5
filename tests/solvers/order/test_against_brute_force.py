"""Random dynamic models against a chain that names every part."""

import os

import numpy as np
import pytest
from dynamic_truth import BarredAtStart, Truth, bounds, random_model
from hypothesis import given, settings
from hypothesis import strategies as st

from rbd import And, Or, PriorityAnd, Spare, System, UnsupportedError
from rbd.model.model import Model
from rbd.model.part import Part, walk
from rbd.reduction.groups import isolate, rules_of
from rbd.solvers.markov.law import ChainLaw
from rbd.solvers.order.decomposition import decomposed_law

MODELS = int(os.environ.get("RBD_DYNAMIC_MODELS", "60"))
REFUSED = "failed from the start|no agreed meaning"


def has_nested_rivals(top, rules):
    """Whether a gate competes with one inside it. `Truth` lets the inner one win; rbd asks."""
    gates = [part for part in walk([top, *rules]) if isinstance(part, Spare)]
    return any(
        inner in gates and set(inner.parts[1:]) & set(gate.parts[1:])
        for gate in gates
        for inner in walk(gate.parts)
    )


@settings(max_examples=MODELS)
@given(st.integers(0, 10**6))
def test_random_models(seed):
    top, rules = random_model(seed)
    try:
        found = bounds(System(top, rules=rules), 1.3)
        expected = Truth(top, rules).bounds(1.3)
    except UnsupportedError:
        with pytest.raises(UnsupportedError, match=REFUSED):
            System(top, rules=rules).mttf()
    except BarredAtStart:
        pass  # rbd has answered, since the rule that is broken has no bearing on the top.
    else:
        if found[0] < found[1] and has_nested_rivals(top, rules):
            found = np.clip(expected, *found).tolist()
        assert found == pytest.approx(expected, rel=1e-6, abs=1e-12)


def test_groups_that_come_apart_agree_with_their_chains():
    times, methods = np.array([0, 1e-6, 0.4, 3, 30, np.inf]), set()
    for seed in range(2 * MODELS):
        top, rules = random_model(seed)
        model = Model(top, rules=rules)
        for group in isolate(model)[1]:
            its = rules_of(group, model)
            chain = ChainLaw(group, "the group", its)
            try:
                density = chain._density(times[:-1])
                law = decomposed_law(group, its, "the group")
            except UnsupportedError:
                continue
            if law is not None:
                methods.add(type(law).__name__)
                np.testing.assert_allclose(law._chance(times), chain._chance(times), 1e-7, 1e-170)
                np.testing.assert_allclose(law._density(times[:-1]), density, 1e-6, 1e-14)
    assert {"Guarded", "ByCases"} <= methods


def twins(seed):
    """Two copies of a random model with its rules, which share one component."""
    top, rules = random_model(seed, most=3)
    whole = Part([top], None, None)._with(parts=(top, *rules))
    common = [part for part in walk([top]) if not part.parts][seed % 2 - 1]
    copies = whole.copies(2, shared=[common])
    top = [And, Or, PriorityAnd][seed % 3](*dict.fromkeys(each.parts[0] for each in copies))
    return top, tuple(rule for each in copies for rule in each.parts[1:])


def test_like_modules_that_share_parts():
    compared = 0
    for seed in range(MODELS // 3):
        top, rules = twins(seed)
        if sum(isinstance(part, Spare) for part in walk([top, *rules])) > 2:
            continue  # `Truth` tries every order of the spare gates.
        try:
            found = bounds(System(top, rules=rules), 1.3)
            expected = Truth(top, rules).bounds(1.3)
        except (UnsupportedError, BarredAtStart):
            continue
        compared += 1
        assert found == pytest.approx(expected, rel=1e-6, abs=1e-12), seed
    assert compared > MODELS // 8
