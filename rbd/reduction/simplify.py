# cython: annotation_typing=False
"""Rewriting a core into an equal one that is smaller or falls into modules.

Each rule is stated for "all of". The normal form of `Logic` makes it apply to "any of" too.
"""

from collections import defaultdict

from rbd.reduction.logic import Cone, Logic, is_conjunction, mapped
from rbd.reduction.modules import Modules, independent_inputs
from rbd.reduction.plan import FAILED, WORKS


def simplified(cone: Cone) -> Cone:
    for rule in (_propagate, _factor, _gather):
        cone = rule(cone)
    return cone


def _propagate(cone: Cone) -> Cone:
    """a·f(a) = a·f(true), and a·(b·c) = a·b·c where nothing else uses b·c.

    A literal may be taken as true inside a gate if every way down to that gate passes a
    conjunction that has the literal as an input.
    """
    shared = [node for node, uses in cone.uses.items() if uses > 1]
    place = {node: 2 * index for index, node in enumerate(shared)}
    given = {cone.root >> 1: 0}  # The literals that hold at each gate, as a bit set.
    inputs_of: dict[int, list[int]] = {}
    for node in reversed(cone.gates):
        if node not in given:  # Merged into its parent, or replaced by a constant everywhere.
            continue
        gate = cone.gates[node]
        known = given.pop(node)
        inputs = _flattened(cone, node) if is_conjunction(gate) else list(gate.inputs)
        for index, literal in enumerate(inputs):
            if known and literal >> 1 in place and (pair := known >> place[literal >> 1] & 3):
                inputs[index] = FAILED if pair >> (literal & 1) & 1 else WORKS
        if is_conjunction(gate):
            for literal in inputs:
                if literal >> 1 in place:
                    known |= 1 << (place[literal >> 1] + (literal & 1))
        for literal in inputs:
            if literal >> 1 in cone.gates:
                given[literal >> 1] = given.get(literal >> 1, known) & known
        inputs_of[node] = inputs

    logic, new = cone.fresh()
    for node in reversed(inputs_of):
        gate, inputs = cone.gates[node], mapped(inputs_of[node], new)
        new[node] = logic.all_of(inputs) if is_conjunction(gate) else logic.like(gate, inputs)
    return Cone(logic, *mapped([cone.root], new))


def _is_own_conjunction(cone: Cone, literal: int) -> bool:
    return is_conjunction(cone.gates.get(literal >> 1)) and cone.uses[literal >> 1] == 1


def _flattened(cone: Cone, node: int) -> list[int]:
    inputs = []
    pending = list(reversed(cone.gates[node].inputs))
    while pending:
        literal = pending.pop()
        if not literal & 1 and _is_own_conjunction(cone, literal):
            pending.extend(reversed(cone.gates[literal >> 1].inputs))
        else:
            inputs.append(literal)
    return inputs


def _factor(cone: Cone) -> Cone:
    """(a + b)(a + c) = a + b·c, where nothing else uses the two sums."""
    logic, new = cone.fresh()
    for node, gate in cone.gates.items():
        inputs = mapped(gate.inputs, new)
        sums = [each for each in gate.inputs if each & 1 and _is_own_conjunction(cone, each)]
        if len(sums) > 1 and is_conjunction(gate):
            terms = [mapped(cone.gates[each >> 1].inputs, new) for each in sums]
            replaced = dict(zip(sums, _factored(logic, terms), strict=True))
            inputs = [
                literal if replaced.get(old) is None else replaced[old]  # type: ignore[misc]
                for old, literal in zip(gate.inputs, inputs, strict=True)
            ]
        new[node] = logic.like(gate, inputs)
    return Cone(logic, *mapped([cone.root], new))


def _factored(logic: Logic, terms: list[list[int]]) -> list[int | None]:
    """For the factors "not all of term": what replaces each, or None where it stays."""
    holders = defaultdict(list)
    for index, term in enumerate(terms):
        for literal in set(term):
            holders[literal].append(index)
    replacements: list[int | None] = [None] * len(terms)
    for indices in sorted(holders.values(), key=len, reverse=True):
        free = [index for index in indices if replacements[index] is None]
        if len(free) < 2:
            continue
        common = set(terms[free[0]]).intersection(*(terms[index] for index in free[1:]))
        rests = [[each for each in terms[index] if each not in common] for index in free]
        either = logic.any_of([logic.all_of(rest) for rest in rests])
        for index in free:
            replacements[index] = logic.all_of([*sorted(common), either]) ^ 1
    return replacements


def _gather(cone: Cone) -> Cone:
    """Give a gate of their own to inputs that always occur together or share only each other."""
    parents = defaultdict(list)
    for node, gate in cone.gates.items():
        if is_conjunction(gate):
            for literal in gate.inputs:
                parents[literal].append(node)
    together = defaultdict(list)
    for literal, nodes in parents.items():
        uses = cone.uses[literal >> 1]
        if uses == len(nodes) and (uses > 1 or literal >> 1 not in cone.gates):
            together[tuple(nodes)].append(literal)
    companions = {each: group for group in together.values() if len(group) > 1 for each in group}

    modules = Modules(cone)
    logic, new = cone.fresh()
    for node, gate in cone.gates.items():
        if not is_conjunction(gate):
            new[node] = logic.like(gate, mapped(gate.inputs, new))
            continue
        is_root = node == cone.root >> 1
        closed = independent_inputs(cone) if is_root else modules.closed_groups(node)
        if sum(map(len, closed)) < len(gate.inputs):
            closed = [[literal for group in closed for literal in group]]
        apart = {each for group in closed for each in group}
        rest = [each for each in gate.inputs if each not in apart]
        inputs = [_joined(logic, group, companions, new) for group in closed if group]
        new[node] = logic.all_of(_grouped(logic, rest, companions, new) + inputs)
    return Cone(logic, *mapped([cone.root], new))


def _joined(
    logic: Logic, inputs: list[int], companions: dict[int, list[int]], new: dict[int, int]
) -> int:
    return logic.all_of(_grouped(logic, inputs, companions, new))


def _grouped(
    logic: Logic, inputs: list[int], companions: dict[int, list[int]], new: dict[int, int]
) -> list[int]:
    """The new inputs, where the first of each set of companions stands for them all."""
    return [
        logic.all_of(mapped(companions[literal], new))
        if literal in companions
        else new[literal >> 1] ^ (literal & 1)
        for literal in inputs
        if literal not in companions or companions[literal][0] == literal
    ]
