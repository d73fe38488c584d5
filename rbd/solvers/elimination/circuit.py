"""A core as nothing but conjunctions of literals."""

from typing import NamedTuple

import numpy as np

from rbd.reduction.logic import Cone, Logic
from rbd.reduction.plan import Core, Gate, Mesh, Parity, Vote
from rbd.solvers.counter import counted_to
from rbd.solvers.diagram import Indices

# The search for an order keeps a byte for each pair of nodes.
_MOST_WIRES = 20_000


class Circuit(NamedTuple):
    """Nodes are the events, and then the gates in any order."""

    #: The core's input position of each event.
    events: Indices
    #: For each wire: the node that it comes from, the gate that it feeds, and 1 if it negates.
    wires: Indices
    nodes: int
    #: The literal of the result.
    root: int


def _wires_needed(gate: Gate) -> float:
    if isinstance(gate, Vote) and 1 < gate.k < len(gate.inputs):
        return 4 * gate.k * (len(gate.inputs) - gate.k + 1)
    if isinstance(gate, Mesh):
        return np.inf
    return 6 if isinstance(gate, Parity) else len(gate.inputs)


def circuit_of(core: Core) -> Circuit | None:
    """None where the core holds a mesh, is too large to plan for, or turns out to be trivial."""
    if sum(map(_wires_needed, core.gates)) > _MOST_WIRES:
        return None
    logic = Logic()
    literals = [logic.variable(2 * slot) for slot in range(len(core.inputs) + 1)]
    for gate in core.gates:
        inputs = [literals[literal >> 1] ^ (literal & 1) for literal in gate.inputs]
        if isinstance(gate, Vote):
            literals.append(_at_least(logic, gate.k, inputs))
        else:
            literals.append(logic.all_of([logic.any_of(inputs), logic.all_of(inputs) ^ 1]))
    cone = Cone(logic, literals[-1])
    if not cone.gates:
        return None
    gates = {node: gate.inputs for node, gate in cone.gates.items()}
    new = {node: index for index, node in enumerate([*cone.variables, *gates])}
    wires = [(new[x >> 1], new[node], x & 1) for node, inputs in gates.items() for x in inputs]
    return Circuit(
        np.array([logic.slots[node] - 1 for node in cone.variables], np.int32),
        np.array(wires, np.int32),
        len(new),
        2 * new[cone.root >> 1] + (cone.root & 1),
    )


def _at_least(logic: Logic, k: int, inputs: list[int]) -> int:
    if k in (1, len(inputs)):
        return logic.at_least(k, inputs)
    return counted_to(k, inputs, lambda a, b: logic.all_of([a, b]))
