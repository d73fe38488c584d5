"""Folding a model's logic into a plan, from the inside out."""

from collections.abc import Iterable
from dataclasses import replace

from rbd.budget import only_allocating
from rbd.model.model import Model
from rbd.model.part import Part
from rbd.reduction.groups import isolate
from rbd.reduction.logic import Cone, mapped
from rbd.reduction.modules import Modules
from rbd.reduction.plan import FAILED, WORKS, Core, Gate, Parity, Plan, Step, Vote
from rbd.reduction.simplify import simplified
from rbd.reduction.translation import Translation

# Simplifying exposes modules, and folding them allows more simplifying. The gain dies out fast.
_ROUNDS = 6
_GAIN = 0.96
_SMALL = 150


@only_allocating()
def reduce(model: Model, *, expand: bool = False, ties: Iterable[Iterable[Part]] = ()) -> Plan:
    """The model's plan. With `expand`, dynamic groups are opened and order is ignored.

    The parts of each of the `ties` depend on each other, and end up in one group.
    """
    if expand:
        from rbd.reduction.unordered import unordered
    top, groups = (unordered(model), {}) if expand else isolate(model, ties)
    translation = Translation(top, groups)
    folder = _Folder(len(translation.elements) + 1)
    results = folder.fold(Cone(translation.logic, translation.literals[top]), _ROUNDS)
    names = {}
    for part, literal in translation.literals.items():
        if part.name is not None and literal >> 1 in results:
            (result,) = mapped([literal], results)
            if result >= 2 * folder.first and not result & 1:
                names[result >> 1] = part.name
    (result,) = mapped([translation.literals[top]], results)
    return _pruned(Plan(translation.elements, folder.steps, result, names, translation.dead_ends))


class _Folder:
    def __init__(self, first: int) -> None:
        self.first = first
        self.steps: list[Step] = []

    def fold(self, cone: Cone, rounds: int) -> dict[int, int]:
        """Add the steps of each module; give the plan's literal for each node that has one."""
        modules = Modules(cone).gates
        results = {0: WORKS} | {node: 2 * cone.logic.slots[node] for node in cone.variables}
        rest, new = cone.fresh()
        for node, gate in cone.gates.items():
            if node not in modules:
                new[node] = rest.like(gate, mapped(gate.inputs, new))
                continue
            if all(each >> 1 in results and cone.uses.get(each >> 1) == 1 for each in gate.inputs):
                inputs = mapped(gate.inputs, results)
                if min(inputs, default=WORKS) > FAILED:
                    results[node] = self._add(*_oriented(gate, inputs))
            if node not in results:
                root = rest.like(gate, mapped(gate.inputs, new))
                results[node] = self._core(Cone(rest, root), rounds)
            new[node] = rest.variable(results[node])
        return results

    def _core(self, cone: Cone, rounds: int) -> int:
        if rounds and cone.gates:
            simpler = simplified(cone)
            # A round that gains little is the last, unless it splits a small core: there the
            # steps are read by people, and cost nothing.
            is_worth_more = simpler.size < _GAIN * cone.size or (
                simpler.size < _SMALL and len(Modules(simpler).gates) != 1
            )
            left = rounds - 1 if is_worth_more else 0
            return mapped([simpler.root], self.fold(simpler, left))[0]
        slots = [2 * cone.logic.slots[node] for node in cone.variables]
        if not cone.gates:
            return sum(slots) ^ (cone.root & 1)
        local = {0: WORKS} | {node: 2 * slot for slot, node in enumerate(cone.variables, 1)}
        gates = []
        for node, gate in cone.gates.items():
            gate, negated = _oriented(gate, mapped(gate.inputs, local))
            gates.append(gate)
            local[node] = 2 * len(local) + negated
        return self._add(Core(tuple(slots), tuple(gates)), mapped([cone.root], local)[0] & 1)

    def _add(self, step: Step, negated: int) -> int:
        self.steps.append(step)
        return 2 * (self.first + len(self.steps) - 1) + negated


def _oriented(gate: Gate, inputs: list[int]) -> tuple[Gate, int]:
    """The gate over these inputs with as few negations as may be, and 1 if that negates it."""
    negations = sum([literal & 1 for literal in inputs])
    if isinstance(gate, Parity):
        return Parity(tuple(literal & ~1 for literal in inputs)), negations & 1
    if not isinstance(gate, Vote):
        return replace(gate, inputs=tuple(inputs)), 0
    if 2 * negations > len(inputs):
        return Vote(tuple([literal ^ 1 for literal in inputs]), len(inputs) - gate.k + 1), 1
    return Vote(tuple(inputs), gate.k), 0


def _pruned(plan: Plan) -> Plan:
    """The plan without the steps whose results a later simplification made irrelevant."""
    first = plan.first_step
    needed = {plan.top >> 1}
    for slot in reversed(range(first, first + len(plan.steps))):
        if slot in needed:
            needed.update([literal >> 1 for literal in plan.steps[slot - first].inputs])
    kept = sorted(slot for slot in needed if slot >= first)
    if len(kept) == len(plan.steps):
        return plan
    new = {slot: 2 * slot for slot in range(first)}
    new |= {slot: 2 * index for index, slot in enumerate(kept, first)}
    steps = [plan.steps[slot - first] for slot in kept]
    return replace(
        plan,
        steps=[replace(step, inputs=tuple(mapped(step.inputs, new))) for step in steps],
        top=mapped([plan.top], new)[0],
        names={new[slot] >> 1: name for slot, name in plan.names.items() if slot in new},
    )
