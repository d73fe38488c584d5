"""The order in which a sweep visits the nodes, chosen so that its frontier stays narrow."""

from __future__ import annotations

from collections import Counter
from random import Random
from typing import Any, NamedTuple

from rbd.budget import checkpoint

# One more node in the frontier multiplies the number of states by about this.
_GROWTH = 3.6
# Trying one node in the search costs as much as this many states in the sweep.
_STATES_PER_TRY = 400
# No round of the search tries more nodes than this, which takes about a second.
_MOST_TRIES = 300_000


class _Partial(NamedTuple):
    cost: float
    #: The visited nodes that have neighbours still to visit, with those neighbours.
    frontier: dict[int, tuple[int, ...]]
    #: A hash of the visited set.
    code: int
    #: The last node and the trail before it.
    trail: tuple[int, Any] | None


def node_order(neighbours: list[list[int]]) -> list[int]:
    """Every node of a connected graph whose terminals are 0 and 1.

    A beam search from the terminals and from the graph's far ends. The beam widens for as long
    as searching costs much less than the sweep that it would shorten.
    """
    random = Random(0)
    codes = [random.getrandbits(60) for _ in neighbours]
    far = _farthest(neighbours, 0)
    starts = list(dict.fromkeys([0, 1, far, _farthest(neighbours, far), _farthest(neighbours, 1)]))
    best, tries = _search(neighbours, codes, 0, 1)
    beam = 1
    while tries * beam * len(starts) < min(best.cost / _STATES_PER_TRY, _MOST_TRIES):
        found = {start: _search(neighbours, codes, start, beam)[0] for start in starts}
        starts = sorted(found, key=lambda start: found[start].cost)[: max(2, len(starts) - 1)]
        best = min(best, found[starts[0]], key=lambda partial: partial.cost)
        beam *= 4
    order, trail = [], best.trail
    while trail:
        node, trail = trail
        order.append(node)
    return order[::-1]


def _farthest(neighbours: list[list[int]], start: int) -> int:
    queue, seen = [start], {start}
    for node in queue:
        fresh = [each for each in neighbours[node] if each not in seen]
        seen.update(fresh)
        queue += fresh
    return queue[-1]


def _search(
    neighbours: list[list[int]], codes: list[int], start: int, beam: int
) -> tuple[_Partial, int]:
    """The cheapest order found, and how many nodes were tried on the way."""
    partials = [_Partial(0.0, {start: tuple(neighbours[start])}, codes[start], (start, None))]
    tries = 0
    for _ in range(len(neighbours) - 1):
        checkpoint("ordering a network")
        options: dict[int, tuple[tuple[int, int, float], _Partial, int]] = {}
        for partial in partials:
            waiting = partial.frontier.values()
            reached = Counter(node for nodes in waiting for node in nodes)
            freed = Counter(nodes[0] for nodes in waiting if len(nodes) == 1)
            crossing = reached.total()
            tries += len(reached)
            for node, links in reached.items():
                ahead = len(neighbours[node]) - links
                width = len(waiting) + (ahead > 0) - freed[node]
                cost = partial.cost + links * _GROWTH ** min(max(width, len(waiting)), 200)
                rank = width, crossing + ahead - links, cost
                code = partial.code ^ codes[node]
                if code not in options or rank < options[code][0]:
                    options[code] = rank, partial, node
        kept = sorted(options.items(), key=lambda item: item[1][0])[:beam]
        partials = [
            _Partial(rank[2], _after(old.frontier, node, neighbours), code, (node, old.trail))
            for code, (rank, old, node) in kept
        ]
    return partials[0], tries


def _after(
    frontier: dict[int, tuple[int, ...]], node: int, neighbours: list[list[int]]
) -> dict[int, tuple[int, ...]]:
    after = dict(frontier)
    for other in neighbours[node]:
        if other in frontier:
            after[other] = tuple([each for each in frontier[other] if each != node])
            if not after[other]:
                del after[other]
    if ahead := tuple([each for each in neighbours[node] if each not in frontier]):
        after[node] = ahead
    return after
