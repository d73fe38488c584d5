"""The chance that some minimal cut with a given element has failed, for Fussell–Vesely.

Such a cut is a product of one cut from each step on the way up from the element, so the chance
is a product too. For a vote the factor is a slope that is known already. For any other step it
takes a decision diagram for each input: that of the step's cuts which hold the input.
"""

import numpy as np

from rbd.budget import checkpoint, memory_limit, out_of_memory
from rbd.laws.chance import Array
from rbd.reduction.plan import Vote
from rbd.solvers.bdd.program import conjunctions
from rbd.solvers.diagram import Diagram
from rbd.solvers.kernels.nodes import BYTES_PER_NODE
from rbd.solvers.kernels.passes import mark_reached
from rbd.solvers.structure import Structure, pairs_of
from rbd.solvers.zdd.flips import Graph, cut_graph


class CutShares:
    """For a coherent plan at one time. Each factor is worked out when it is first needed."""

    def __init__(self, structure: Structure, table: Array, if_failed: Array) -> None:
        """`table` has the chance of each literal, `if_failed` that of the step above each slot."""
        self._structure, self._table, self._if_failed = structure, table, if_failed
        plan = structure.plan
        self._user = {
            literal >> 1: index for index, step in enumerate(plan.steps) for literal in step.inputs
        }
        self._rest = {plan.top >> 1: 1.0}
        self._graphs: dict[int, Graph] = {}

    def chance(self, element: int) -> float:
        plan, way = self._structure.plan, [element + 1]
        while way[-1] not in self._rest:
            if way[-1] not in self._user:
                return 0.0
            way.append(plan.first_step + self._user[way[-1]])
        rest = self._rest[way.pop()]
        for slot in reversed(way):
            rest = self._rest[slot] = rest and rest * self._factor(slot)
        return rest * float(self._table[2 * element + 2])

    def _factor(self, slot: int) -> float:
        index = self._user[slot]
        if isinstance(self._structure.plan.steps[index], Vote):
            return float(self._if_failed[slot])
        if index not in self._graphs:
            self._graphs[index] = cut_graph(self._structure, index)
        graph = self._graphs[index]
        if slot not in graph.slots:
            return 0.0
        inputs = pairs_of(self._table[None], tuple(2 * each for each in graph.slots))
        return float(_completions(graph, graph.slots.index(slot)).chance(inputs)[0, 0])


def _completions(graph: Graph, level: int) -> Diagram:
    """The diagram of "all the others of some set with the input at this level have failed"."""
    levels = len(graph.slots)
    level_of = np.concatenate([[levels, levels], graph.level]).astype(np.int32)
    low, high = (np.concatenate([[0, 1], each]).astype(np.int32) for each in graph[2:])
    # A way down that passes the level by is cut off; one that meets it goes on with the input.
    through = np.where(level_of == level, high, np.arange(len(low)) * (level_of < level))
    low, high = (np.where(level_of < level, through[x], x).astype(np.int32) for x in (low, high))
    reached = np.zeros(len(low), np.uint8)
    reached[through[-1]] = 1
    mark_reached(low.data, high.data, reached.data)
    nodes = np.flatnonzero(reached[2:]) + 2
    # Each node takes two conjunctions: low + input·high = ¬(¬low · ¬(input·high)).
    products = 2 * (levels + 1) + 4 * np.arange(len(nodes))
    literal = np.arange(len(low))
    literal[nodes] = products + 3
    operands = np.stack(
        [2 * level_of[nodes] + 2, literal[high[nodes]], literal[low[nodes]] ^ 1, products ^ 1], 1
    )
    order, result = np.arange(levels, dtype=np.int32), int(literal[through[-1]])
    table = conjunctions(order, operands.astype(np.int32).ravel(), result)
    checkpoint("finding Fussell–Vesely importance")
    while not table.advance(300_000):
        checkpoint("finding Fussell–Vesely importance")
        if not table.make_room(memory_limit() // BYTES_PER_NODE):
            raise out_of_memory("Fussell–Vesely importance", "the other measures need less")
    level_of, low, high, root = table.finish(result >> 1)
    return Diagram(level_of, low, high, root ^ (result & 1), order)
