"""Every method for a core, each forced in turn, against the sum over all states."""

import time
from concurrent.futures import ThreadPoolExecutor
from itertools import islice, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rbd.budget import OutOfTime, within
from rbd.reduction.overlaps import without_overlaps
from rbd.reduction.plan import Core, Parity, Vote
from rbd.solvers.bdd.building import Field
from rbd.solvers.bdd.orders import orders
from rbd.solvers.bdd.program import Program
from rbd.solvers.bdd.trimming import enclosure
from rbd.solvers.cores import CoreSolver
from rbd.solvers.elimination import contraction
from rbd.solvers.elimination.circuit import circuit_of
from rbd.solvers.elimination.planning import trees
from rbd.solvers.race import race

PAIRS = st.sampled_from([(0.5, 0.5), (0.125, 0.875), (0.75, 0.25), (1e-30, 1), (1, 1e-30), (0, 1)])


@st.composite
def cores(draw):
    """A core in which every input and gate is used, and the pairs of its inputs."""
    random = draw(st.randoms(use_true_random=True))
    count, negations = draw(st.integers(3, 11)), draw(st.sampled_from([0, 0, 0.2]))
    gates, unused = [], set(range(1, count + 1))
    for left in reversed(range(draw(st.integers(2, 16)))):
        slots = range(1, count + 1 + len(gates))
        chosen = random.sample(slots, random.randint(2, min(6, len(slots))))
        chosen = chosen if left else sorted({*unused, slots[-1], 1})
        inputs = tuple(2 * slot + (random.random() < negations) for slot in chosen)
        k = random.choice([1, len(inputs), random.randint(1, len(inputs))])
        gates.append(Parity(inputs) if negations and len(inputs) == 2 else Vote(inputs, k))
        unused = unused - set(chosen) | {slots[-1] + 1}
    pairs = np.array([draw(PAIRS) for _ in range(count)], float)
    return Core(tuple(range(2, 2 * count + 2, 2)), tuple(gates)), pairs


def truth(core, pairs):
    states = np.array(list(product((0, 1), repeat=len(pairs))))
    values = [None, *states.T]
    for gate in core.gates:
        failed = sum(values[literal >> 1] ^ (literal & 1) for literal in gate.inputs)
        values.append((failed == 1 if isinstance(gate, Parity) else failed >= gate.k).astype(int))
    weights = np.where(states, pairs[:, 0], pairs[:, 1]).prod(axis=1)
    return np.array([weights[values[-1] == 1].sum(), weights[values[-1] == 0].sum()])


def close(pair):
    return pytest.approx(pair, rel=1e-12, abs=1e-300)


@settings(max_examples=150)
@given(cores())
def test_taking_out_overlaps_keeps_the_function(case):
    core, pairs = case
    assert truth(without_overlaps(core), pairs) == close(truth(core, pairs))


@settings(max_examples=100)
@given(cores())
def test_every_variable_order_gives_the_same_diagram_value(case):
    core, pairs = case
    field = Field(without_overlaps(core), {})
    for _ in orders(without_overlaps(core), {}):
        assert race("", field.runner()).chance(pairs[None])[0] == close(truth(core, pairs))


@settings(max_examples=120)
@given(cores(), st.sampled_from([24, 64, 1 << 20]), st.sampled_from([10, 4_000_000]))
def test_elimination_whole_sliced_and_shared_among_threads(case, room, piece):
    core, pairs = case
    if (circuit := circuit_of(without_overlaps(core))) is None:
        assert np.count_nonzero(truth(core, np.full_like(pairs, 0.5)) % 0.5) == 0
        return
    tree = next(filter(None, islice(trees(circuit, 1, room), 80)), None)
    if not tree or np.count_nonzero(tree.arrays["modes"]) > 5:
        tree = next(filter(None, trees(circuit, 1, 1 << 20)))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(contraction, "_PIECE", max(piece, tree.arrays["costs"][:-2].max() / 2))
        patch.setattr(contraction, "_LARGE", 4)
        found = contraction.Contraction(circuit, tree).chance(np.array([pairs, pairs[:, ::-1]]))
    assert found[0] == close(truth(core, pairs))
    assert found[1] == close(truth(core, pairs[:, ::-1]))


@settings(max_examples=200)
@given(cores(), st.integers(1, 6))
def test_trimmed_diagrams_enclose_the_truth_and_reach_it(case, keep):
    core, pairs = case
    program, exact = Program(core, next(orders(core, {})), {}), truth(core, pairs)
    best, worst = enclosure(program, pairs, keep) * (1 + 1e-12 * np.array([[-1, 1], [1, -1]]))
    assert best[0] <= exact[0] <= worst[0]
    assert worst[1] <= exact[1] <= best[1]
    assert enclosure(program, pairs, 5000) == close(np.array([exact, exact]))


@settings(max_examples=15)
@given(cores())
def test_threads_that_share_a_solver_each_get_their_own_answer(case):
    core, pairs = case
    solver = CoreSolver(core)
    solver._easy = None
    questions = [np.roll(pairs, shift, axis=0) for shift in range(8)]
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda each: solver.chance(each[None])[0], questions))
    assert np.array(answers) == close(np.array([truth(core, each) for each in questions]))


def endless():
    while True:
        time.sleep(0.001)
        yield


def ending(result):
    yield
    if isinstance(result, Exception):
        raise result
    return result


def test_a_race_ends_with_its_first_result_its_first_error_or_its_time():
    assert race("", endless(), ending(None), ending(7)) == 7
    assert race("", ending(None), ending(None)) is None
    with pytest.raises(MemoryError):
        race("", endless(), ending(MemoryError()))
    with pytest.raises(OutOfTime, match="while waiting"), within(0.01):
        race("waiting", endless())
