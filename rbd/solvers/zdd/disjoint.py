"""Sets that share no element, chosen greedily: the cheapest that is left, ties by name.

The best set of a step is made of the best sets that its inputs have left. So each step turns its
inputs' greedy sequences into its own, and the whole family is never searched.
"""

import math
from collections import deque
from heapq import heapify, heappop, heappush
from typing import NamedTuple

import numpy as np

from rbd.budget import checkpoint
from rbd.laws.chance import Array
from rbd.reduction.plan import Plan
from rbd.solvers.kernels.passes import least_costs
from rbd.solvers.zdd.family import Family
from rbd.solvers.zdd.flips import Choice, Graph


class _Set(NamedTuple):
    #: The cost in whole units, whose sums are exact, so that a tie is seen as one.
    units: float
    #: Where the set's first name comes among all the names.
    rank: int
    cost: float


def disjoint_costs(plan: Plan, family: Family, costs: Array) -> list[float]:
    """The total cost of each set chosen."""
    if family.flips is None:
        return [0.0]
    unit = math.ldexp(1.0, max(math.frexp(costs.sum())[1] - 52, -1022))
    ranks = {name: rank for rank, name in enumerate(sorted(each.name for each in plan.elements))}
    queues: list[deque[_Set]] = [deque()]
    for element, cost in zip(plan.elements, costs.tolist(), strict=True):
        queues.append(deque([_Set(round(cost / unit), ranks[element.name], cost)]))
    for flips in family.flips:
        inputs = [queues[slot] for slot in flips.slots]
        is_choice = isinstance(flips, Choice)
        queues.append(_of_choice(flips.size, inputs) if is_choice else _of_graph(flips, inputs))  # type: ignore[union-attr, arg-type]
    return [each.cost for each in queues[plan.top >> 1]]


def _union(sets: list[_Set]) -> _Set:
    units, ranks, costs = zip(*sets, strict=True)
    return _Set(sum(units), min(ranks), sum(costs))


def _of_choice(size: int, inputs: list[deque[_Set]]) -> deque[_Set]:
    if size == 1:
        return deque(sorted([each for queue in inputs for each in queue]))
    fronts = [(queue.popleft(), index) for index, queue in enumerate(inputs) if queue]
    heapify(fronts)
    chosen: deque[_Set] = deque()
    while len(fronts) >= size:
        taken = [heappop(fronts) for _ in range(size)]
        chosen.append(_union([each for each, _ in taken]))
        for _, index in taken:
            if inputs[index]:
                heappush(fronts, (inputs[index].popleft(), index))
    return chosen


def _of_graph(graph: Graph, inputs: list[deque[_Set]]) -> deque[_Set]:
    chosen: deque[_Set] = deque()
    # Rows: the two terminals, the inputs, the nodes.
    heads = graph.level + 2
    low, high = (np.where(each > 1, each + len(inputs), each) for each in (graph.low, graph.high))
    least = np.zeros((2 + len(inputs) + len(heads), 1))
    least[0] = np.inf
    while len(heads):
        checkpoint("choosing disjoint sets")
        least[2 : 2 + len(inputs), 0] = [queue[0].units if queue else np.inf for queue in inputs]
        least_costs(heads.data, low.data, high.data, least.data)
        if least[-1, 0] == np.inf:
            break
        # Of two tied sets, the one with the first name that they do not share has more bits.
        levels = sorted(
            (i for i, queue in enumerate(inputs) if queue), key=lambda i: -inputs[i][0].rank
        )
        bits = {level + 2: 1 << place for place, level in enumerate(levels)}
        best = _most_bits(least.ravel().data, heads.data, low.data, high.data, bits)
        chosen.append(
            _union([inputs[level].popleft() for level in levels if best & bits[level + 2]])
        )
    return chosen


def _most_bits(
    least: memoryview, heads: memoryview, low: memoryview, high: memoryview, bits: dict[int, int]
) -> int:
    """The greatest sum of the heads' bits over the cheapest sets of the last row."""
    first = len(least) - len(heads)
    best = {1: 0}
    pending = [len(least) - 1]
    while pending:
        row = pending[-1]
        node = row - first
        ways = [(low[node], 0)] if least[low[node]] == least[row] else []
        if least[heads[node]] + least[high[node]] == least[row]:
            ways.append((high[node], bits[heads[node]]))
        if unknown := [child for child, _ in ways if child not in best]:
            pending.append(unknown[0])
        else:
            best[pending.pop()] = max(best[child] | bit for child, bit in ways)
    return best[len(least) - 1]
