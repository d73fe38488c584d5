"""Listing the sets of a family lazily: those of one size, or the cheapest first.

A search state holds two linked lists, which its successors share: the families that must still
give a set, each with that set's size, and the elements chosen so far.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import Any

from rbd.laws.chance import Array
from rbd.solvers.zdd.counting import Sizes
from rbd.solvers.zdd.family import FIRST_ELEMENT, Family


def of_size(family: Family, sizes: Sizes, size: int) -> Iterator[list[int]]:
    """Every set of this size, which must occur."""
    states: list[Any] = [((family.root, size, None), None)]
    while states:
        owed, chosen = states.pop()
        if owed is None:
            yield _unlinked(chosen)
            continue
        node, size, owed = owed
        if node < family.first:
            states.append((owed, (node, chosen) if size else chosen))
            continue
        head, low, high = family.nodes[node - family.first]
        if sizes.has(low, size):
            states.append(((low, size, owed), chosen))
        for share in sizes.span(head):
            if sizes.has(high, size - share) and sizes.has(head, share):
                states.append(((head, share, (high, size - share, owed)), chosen))


def cheapest_first(
    family: Family, costs: Array, most: int | None = None
) -> Iterator[tuple[float, list[int]]]:
    """Every set of at most `most` elements with its total cost, by rising cost.

    The least cost of every family is known, so the search never takes a wrong turn: it walks
    straight to the best set and queues the turns that it passed.
    """
    least = family.least_costs(costs, most).data
    heads, lows, highs = family.head.data, family.low.data, family.high.data
    serial = count(0, -1)  # Among equals the latest goes first, which keeps the queue short.
    queue: list[Any] = []
    for size in range(1 if most is None else most + 1):
        if least[family.root, size] < inf:
            heappush(
                queue, (least[family.root, size], next(serial), (family.root, size, None), None)
            )
    while queue:
        total, _, owed, chosen = heappop(queue)
        while owed is not None:
            node, size, owed = owed
            if node < family.first:
                chosen = (node, chosen) if node >= FIRST_ELEMENT else chosen
                continue
            head, low, high = (each[node - family.first] for each in (heads, lows, highs))
            turns = [
                (
                    least[head, share] + least[high, size - share],
                    (head, share, (high, size - share, owed)),
                )
                for share in range(size + 1)
            ]
            turns.append((least[low, size], (low, size, owed)))
            best, owed = min(turns, key=lambda turn: turn[0])
            for cost, turn in turns:
                if turn is not owed and cost < inf:
                    heappush(queue, (total + (cost - best), next(serial), turn, chosen))
        yield total, _unlinked(chosen)


def _unlinked(chosen: Any) -> list[int]:
    elements = []
    while chosen is not None:
        node, chosen = chosen
        elements.append(node - FIRST_ELEMENT)
    return elements
