"""Every measure against one plain chain. RBD_EXAMPLES sets how many models are tried."""

import os

import pytest
from hypothesis import given, settings
from repair_truth import Truth, repaired_models
from standby_truth import Truth as StandbyTruth
from standby_truth import standby_models

from rbd import Component, KofN, LoadRule, Parallel, Series, Standby, System
from rbd.model.model import Model
from rbd.solvers.repair.laws import FirstFailure

pytestmark = pytest.mark.filterwarnings("ignore::rbd.ModelWarning")
EXAMPLES = int(os.environ.get("RBD_EXAMPLES", "20"))
T = 0.5


def close(value):
    return pytest.approx(value, rel=1e-10, abs=0)


def check(**arguments):
    system, truth = System(**arguments), Truth(**arguments)
    state = system.availability, system.unavailability, system.failure_frequency
    life = system.reliability, system.unreliability, system.density
    long_run = truth.long_run()
    assert [each() for each in state] == close(truth.readings(long_run))
    assert [each(T) for each in state] == close(truth.readings(truth.at(T)))
    assert [each(T) for each in life] == close(truth.readings(truth.at(T, stops=True)))
    assert system.mttf() == close(truth.mttf())
    assert system.readiness(T) == close(truth.readings(truth.at(T, long_run, stops=True))[0])
    assert dict(system.failure_causes(T)) == close(truth.causes(T))


@settings(max_examples=EXAMPLES)
@given(repaired_models())
def test_random_models(arguments):
    check(**arguments)


@settings(max_examples=EXAMPLES)
@given(standby_models(most=5))
def test_switches_and_fixed_probabilities_without_repair(top):
    law, truth = FirstFailure(Model(top), "the group"), StandbyTruth(top)
    found = law.reliability(T), law.unreliability(T), law.density(T), law.mttf()
    assert found == close((*truth.at(T), truth.mttf()))


def unit(name, rate=1, mttr=0.5):
    return Component(name, rate=rate, mttr=mttr)


@pytest.mark.parametrize("kind", [Parallel, Standby])
def test_like_trains_with_a_shared_supply(kind):
    supply = unit("supply", 0.25)
    check(top=kind(*Series(unit("a"), unit("b", 2), supply).copies(2, shared=[supply])), crews=None)


def test_like_parts_inside_like_parts():
    check(top=Series(*Standby(*unit("a").copies(2), dormancy=0.5).copies(2)), crews=1)


def test_spares_that_wait_half_failed_are_not_alike():
    check(top=Standby(*Parallel(unit("a"), Component("b", rate=2)).copies(2), dormancy=0.5))


def test_rules_that_only_look_symmetric():
    a, b, c = unit("u").copies(3)
    ring = [LoadRule(x, 3, while_failed=y) for x, y in [(a, b), (b, c), (c, a)]]
    check(top=KofN(1, a, b, c), rules=ring, crews=1)
