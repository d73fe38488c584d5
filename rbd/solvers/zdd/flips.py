"""For each step of a plan, the minimal sets of inputs that change its result by changing.

Cuts are the changes that fail the top, starting from a system in which everything works. Paths
start from one in which everything has failed. With negations this gives the sets that are left
when negated events are dropped and the rest is minimised.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from rbd.budget import checkpoint, memory_limit, out_of_memory
from rbd.reduction.plan import Core, Mesh, Vote, is_monotone
from rbd.solvers.diagram import Diagram, Indices
from rbd.solvers.kernels.nodes import BYTES_PER_NODE, Zdd
from rbd.solvers.kernels.passes import mark_reached
from rbd.solvers.structure import Structure


class Choice(NamedTuple):
    """Any `size` of these slots."""

    slots: list[int]
    size: int


class Graph(NamedTuple):
    """A zero-suppressed diagram whose last node is the root.

    Node 0 holds no set and node 1 the empty set. Entry i describes node i + 2, which holds the
    sets of `low`, and those of `high` with `slots[level]` added.
    """

    slots: list[int]
    level: Indices
    low: Indices
    high: Indices


Flips: TypeAlias = Choice | Graph


def step_flips(structure: Structure, cuts: bool) -> list[Flips] | None:
    """The flips of every step; None where the top has the outcome asked for from the start."""
    plan = structure.plan
    failed = [0] + [int(not cuts)] * len(plan.elements)
    found: list[Flips] = []
    for index, step in enumerate(plan.steps):
        states = [failed[literal >> 1] ^ (literal & 1) for literal in step.inputs]
        slots = [literal >> 1 for literal in step.inputs]
        if isinstance(step, Vote):
            spare = sum(states) - step.k
            state = int(spare >= 0)
            movers = [slot for slot, each in zip(slots, states, strict=True) if each == state]
            found.append(Choice(movers, spare + 1 if state else -spare))
        else:
            diagram = structure.solver(index).diagram
            plain = isinstance(step, Mesh) or (
                isinstance(step, Core) and all(map(is_monotone, step.gates))
            )
            state = _outcome(diagram, states)
            found.append(_graph(diagram, slots, states, state, plain and len(set(states)) == 1))
        failed.append(state)
    return None if failed[plan.top >> 1] ^ (plan.top & 1) == cuts else found


def cut_graph(structure: Structure, index: int) -> Graph:
    """The minimal cuts of one step of a coherent plan."""
    slots = [literal >> 1 for literal in structure.plan.steps[index].inputs]
    return _graph(structure.solver(index).diagram, slots, [0] * len(slots), 0, monotone=True)


def _outcome(diagram: Diagram, states: list[int]) -> int:
    edge = diagram.root
    while node := edge >> 1:
        branch = diagram.high if states[diagram.order[diagram.level[node]]] else diagram.low
        edge = int(branch[node]) ^ (edge & 1)
    return edge


def _graph(
    diagram: Diagram, slots: list[int], states: list[int], state: int, monotone: bool
) -> Graph:
    if diagram.root <= 1:
        return Graph([], *np.empty((3, 0), np.int32))
    level, low, high = _changes(diagram, states, state)
    table = Zdd(len(slots), level.data, low.data, high.data, monotone)
    while not table.advance(300_000):
        checkpoint("finding minimal sets")
        if not table.make_room(memory_limit() // BYTES_PER_NODE):
            raise out_of_memory("the family of minimal sets", "the probability needs no sets")
    level, low, high, _ = table.finish(table.position - 1)
    low, high = (np.where(edges > 1, (edges >> 1) + 1, edges) for edges in (low[1:], high[1:]))
    return Graph([slots[position] for position in diagram.order], level[1:], low, high)


def _changes(diagram: Diagram, states: list[int], state: int) -> tuple[Indices, Indices, Indices]:
    """The diagram of "the result has changed" over "this input has changed", without negations.

    Each edge becomes a node, and those that the root does not reach are dropped.
    """
    negations = np.array([0, 1], np.int32)
    low, high = ((edges[:, None] ^ negations).ravel() for edges in (diagram.low, diagram.high))
    level = np.repeat(diagram.level, 2)
    swapped = np.array(states, bool)[diagram.order][np.minimum(level, len(states) - 1)]
    low, high = np.where(swapped, high, low), np.where(swapped, low, high)
    reached = np.zeros(len(level), np.uint8)
    reached[[0, 1, diagram.root ^ state]] = 1
    mark_reached(low.data, high.data, reached.data)
    new = np.cumsum(reached, dtype=np.int32) - 1
    kept = np.flatnonzero(reached)
    return level[kept], new[low[kept]], new[high[kept]]
