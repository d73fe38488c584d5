"""The size in a refusal is a true lower bound, and is found without listing states."""

import math
import os
import re

import pytest
from hypothesis import given, settings
from repair_truth import repaired_models

from rbd import And, Component, KofN, LimitError, Or, Parallel, Standby, System
from rbd.solvers.repair.chains import Chains
from rbd.solvers.repair.generator import Span


def unlike(count):
    return [Component(f"u{i}", rate=1 + i, mttr=1) for i in range(count)]


def stated(question):
    with pytest.raises(LimitError, match="simulate") as refusal:
        question()
    return float(re.search(r"at least (\S+) states", str(refusal.value))[1].replace(",", ""))


def test_sizes_that_can_be_counted():
    queues = sum(math.perm(8, down) for down in range(9))
    assert stated(System(Parallel(*unlike(8)), crews=1).availability) == queues
    assert stated(System(Standby(*unlike(20), active=10)).availability) == 2**20
    assert stated(System(KofN(34, *unlike(40))).mttf) == sum(math.comb(40, n) for n in range(7))
    parts = unlike(50)
    tree = And(parts[0], Or(*(And(parts[i], parts[i + 1]) for i in range(49))))
    assert 50_000 < stated(System(tree).mttf) < 2**50


@pytest.mark.filterwarnings("ignore::rbd.ModelWarning")
@settings(max_examples=int(os.environ.get("RBD_EXAMPLES", "40")))
@given(repaired_models(most=5))
def test_no_chain_within_the_limit_is_refused(arguments):
    model = System(**arguments)._solution.model
    for span in Span:
        chains = Chains(model, "the system", span)
        size = len(chains.graph().states)
        assert len(chains._generator.graph(1, size).states) == size
