"""Random dynamic fault trees, written by rbd and solved by both rbd and Storm."""

import os
import random

import pytest
from dynamic_truth import bounds

from rbd import (
    And,
    AtLeast,
    Component,
    Erlang,
    FailureSequence,
    FunctionalDependency,
    MutualExclusion,
    Or,
    PriorityAnd,
    PriorityOr,
    Spare,
    Standby,
    System,
    load,
)
from rbd.model.part import walk

stormpy = pytest.importorskip("stormpy", reason="stormpy is not installed")
dft = pytest.importorskip("stormpy.dft", reason="stormpy was built without fault trees")
BATCHES = int(os.environ.get("RBD_STORM_TREES", "300")) // 50


class RandomTree:
    """What Storm calls well formed: a spare's subtree shares nothing, except as a whole.

    `agrees_by_design` leaves out the two differences that docs/galileo.md lists for spare gates.
    """

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.events, self.named = [], []
        self.top = self.gate(rng.randint(2, 3), [], [])
        self.rules = [self.rule() for _ in range(rng.choice([0, 1, 1, 2]))]

    def event(self):
        rng, name = self.rng, f"e{len(self.events)}"
        dormancy = rng.choice([0, 0.3, 1])
        self.events.append(Component(name, rate=rng.choice([1, 1, 0.5, 2]), dormancy=dormancy))
        return self.events[-1]

    def part(self, depth, seen, spares):
        rng = self.rng
        if seen and rng.random() < 0.25:
            return rng.choice(seen)
        is_leaf = not depth or len(self.events) > 6 or rng.random() < 0.25
        seen.append(self.event() if is_leaf else self.gate(depth, seen, spares))
        self.named.append(seen[-1])
        return seen[-1]

    def gate(self, depth, seen, spares):
        rng = self.rng
        kind = rng.choice([And, Or, AtLeast, PriorityAnd, PriorityOr, Spare, Spare, Spare])
        if kind is Spare:
            if not spares or rng.random() < 0.4:
                spares.append(self.part(depth - 1, [], []))
            return Spare(self.part(depth - 1, [], []), *rng.sample(spares, len(spares))[:2])
        inputs = [self.part(depth - 1, seen, spares) for _ in range(rng.randint(2, 3))]
        inputs = list(dict.fromkeys(inputs))
        return AtLeast(min(2, len(inputs)), *inputs) if kind is AtLeast else kind(*inputs)

    def rule(self):
        rng, events = self.rng, list(self.events)
        if len(events) > 1 and rng.random() < 0.3:
            return rng.choice([FailureSequence, MutualExclusion])(*rng.sample(events, 2))
        trigger = rng.choice(self.named) if rng.random() < 0.6 else self.event()
        others = [each for each in events if each is not trigger] or [self.event()]
        dependents = rng.sample(others, min(len(others), rng.randint(1, 3)))
        return FunctionalDependency(trigger, *dependents, probability=rng.choice([1, 1, 0.4]))

    @property
    def agrees_by_design(self):
        gates = [part for part in walk([self.top]) if isinstance(part, Spare)]
        spares = [each for gate in gates for each in gate.parts[1:]]
        early = walk(each for gate in gates for each in gate.parts[1:-1])
        nested = [part for part in walk(spares) if isinstance(part, Spare)]
        deep = set(walk(each for gate in nested for unit in gate.parts for each in unit.parts))
        return not any(isinstance(part, PriorityAnd | PriorityOr) for part in early) and all(
            deep.isdisjoint(rule.parts[:1] if hasattr(rule, "trigger") else rule.parts)
            for rule in self.rules
        )


def storm(path, t):
    """The least and the greatest unreliability."""
    tree = dft.prepare_for_analysis(dft.load_dft_galileo_file(str(path)))
    settings = dft.DftEnvironment()
    settings.analysis_environment.use_modularisation = False
    settings.model_builder_environment.use_symmetry_reduction = False
    # Storm's pruning of events that no longer matter is an optimisation, not its meaning.
    everything = dft.compute_relevant_events([], additional_relevant_names=["all"])
    questions = stormpy.parse_properties(f'Pmin=? [F<={t} "failed"]; Pmax=? [F<={t} "failed"]')
    return dft.analyze_dft(tree, questions, relevant_events=everything, environment=settings)


@pytest.mark.parametrize("batch", range(BATCHES))
def test_random_trees(batch, tmp_path):
    path = tmp_path / "tree.dft"
    compared = 0
    for seed in range(50 * batch, 50 * batch + 50):
        tree = RandomTree(seed)
        if not tree.agrees_by_design:
            continue
        System(tree.top, rules=tree.rules).save(path)
        try:
            expected = pytest.approx(storm(path, 1), rel=1e-5, abs=2e-6)
        except Exception as error:
            # Storm stops on some trees whose failure is out of reach or needs no time.
            if "empty submatrix" not in str(error):
                raise
            continue
        compared += 1
        assert bounds(load(path), 1) == expected, f"seed {seed}:\n{path.read_text()}"
    assert compared >= 35


def test_failures_from_the_start_are_storms_greatest_value(tmp_path):
    a, b, c = Component("event", unreliability=0.3).copies(3)
    system = System(PriorityAnd(a, Or(b, Component("late", rate=1)), c))
    system.save(tmp_path / "tie.dft")
    assert system.unreliability(1) == pytest.approx(storm(tmp_path / "tie.dft", 1)[1], rel=1e-6)


def test_storm_reads_blocks_and_awkward_names(tmp_path):
    pumps = Component('pump "1"; /* //', rate=0.7, label="a /* label").copies(4)
    worn = Component("Насос", Erlang(3, 2), duty=0.5)
    system = System(Or(Standby(*pumps, active=2, dormancy=0.2), worn), name="x // y")
    system.save(tmp_path / "blocks.dft")
    assert storm(tmp_path / "blocks.dft", 1) == pytest.approx(bounds(system, 1), rel=1e-6)
