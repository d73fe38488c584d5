"""Sweeping a mesh: into a decision diagram where that fits, or else carrying probabilities."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from rbd.budget import BOUNDS_OR_ESTIMATE, checkpoint, memory_limit, out_of_memory
from rbd.errors import LimitError
from rbd.laws.chance import Array
from rbd.reduction.plan import Wiring
from rbd.solvers.diagram import Diagram, Indices
from rbd.solvers.frontier.ordering import node_order
from rbd.solvers.kernels.frontier import WIDEST, Frontier, spread
from rbd.solvers.kernels.nodes import BYTES_PER_NODE, Table

# Past this many states, sweeping again for each question is better than keeping them all.
_MOST_KEPT = 12_000_000


class _Move(NamedTuple):
    """The input to decide, or None for a wire, and then the arguments of `Frontier.move`."""

    position: int | None
    a: int
    b: int
    entered: int
    left: int


class Sweep:
    def __init__(self, wiring: Wiring) -> None:
        self._directed = any(link[3] for link in wiring.links)
        self._moves, self._width = _moves(_decisions(wiring), self._directed)
        #: The last question and its answer, since a sweep gives both chances at once.
        self._last: tuple[Array, Array] | None = None
        self._title = f"a network of {len(wiring.links):,} links"

    @property
    def method(self) -> str:
        return "frontier sweep"

    def _refusal(self) -> LimitError:
        return out_of_memory(
            f"{self._title}, with {self._width} nodes in its frontier,", BOUNDS_OR_ESTIMATE
        )

    def chance(self, inputs: Array) -> Array:
        """The pair (fails, works) of the mesh for each row of such pairs of the inputs."""
        if self._kept is not None:
            return self._kept.chance(inputs)
        last = self._last
        if last is None or not np.array_equal(last[0], inputs):
            batches = [self._carry(inputs[i : i + 8]) for i in range(0, len(inputs), 8)]
            last = self._last = inputs, np.concatenate([np.empty((0, 3)), *batches])[:, 1::-1]
        return last[1]

    def enclosure(self, inputs: Array, effort: int) -> Array:
        """The pairs of the best and the worst case, from the likeliest states alone."""
        works, fails, unknown = self._carry(inputs[None], effort)[0]
        return np.array([[fails, works + unknown], [fails + unknown, works]])

    @cached_property
    def diagram(self) -> Diagram:
        layered = self._kept or self._layered(memory_limit() // (3 * BYTES_PER_NODE))
        if layered is None:
            raise out_of_memory(f"the diagram of {self._title}", "its reliability needs none")
        table = Table(len(layered.order), len(layered.level), len(layered.level))
        table.adopt(layered.level.data, layered.low.data, layered.high.data)
        level, low, high, root = table.finish(layered.root >> 1)
        return Diagram(level, low, high, root ^ (layered.root & 1), layered.order)

    @cached_property
    def _kept(self) -> Diagram | None:
        return self._layered(min(_MOST_KEPT, memory_limit() // 64))

    def _frontier(self) -> Frontier:
        if self._width > WIDEST:
            raise self._refusal()
        return Frontier(self._width, self._directed)

    def _layers(
        self, frontier: Frontier | None = None, extra_bytes: int = 0
    ) -> Iterator[tuple[int | None, Indices, Indices, int]]:
        """For each move: its input, the outcomes if that works or fails, and the states after."""
        frontier = frontier or self._frontier()
        most = memory_limit() // (frontier.bytes_per_state + extra_bytes)
        for index, (position, a, b, entered, left) in enumerate(self._moves):
            checkpoint(f"sweeping {self._title}", index / len(self._moves))
            if frontier.count > most:
                raise self._refusal()
            works, fails = frontier.move(a, b, entered, left, position is None)
            yield position, works, fails, frontier.count

    def _layered(self, most: int) -> Diagram | None:
        """A diagram with a node for every state, or None if there are too many."""
        layers: list[Indices] = []
        order = []
        start = 0
        for position, works, fails, _ in self._layers():
            if position is None:
                if layers:  # A wire decides nothing, so the layer before skips to its outcomes.
                    layers[-1] = np.concatenate([[0, 1], works]).astype(np.int32)[layers[-1]]
                elif len(works) and works[0] < 2:
                    start = int(works[0])
                continue
            order.append(position)
            layers.append(np.stack([works, fails]))
            if (most := most - len(works)) < 0:
                return None
        # Children come first, so the layers are numbered from the last.
        sizes = np.array([layer.shape[1] for layer in reversed(layers)])
        below = np.repeat(
            (np.cumsum(sizes) - sizes - np.roll(sizes, 1) - 1).astype(np.int32), sizes
        )
        edges = np.concatenate([np.zeros((2, 1), np.int32), *reversed(layers)], axis=1)
        edges[:, 1:] = np.where(edges[:, 1:] < 2, edges[:, 1:], 2 * (edges[:, 1:] + below))
        level = np.repeat(np.arange(len(layers), -1, -1, dtype=np.int32), [1, *sizes])
        root = 2 * (len(level) - 1) or start
        return Diagram(level, edges[0], edges[1], root, np.array(order, np.int32))

    def _carry(self, inputs: Array, keep: float = np.inf) -> Array:
        """By row, the chances of connection, of none, and of the states dropped past `keep`."""
        certain = np.array([[0.0, 1.0]] * len(inputs))
        mass, dropped = np.zeros((3, len(inputs))), np.zeros(len(inputs))
        mass[2] = 1
        frontier = self._frontier()
        for position, works, fails, states in self._layers(frontier, 24 * len(inputs)):
            after = np.zeros((2 + states, len(inputs)))
            pairs = certain if position is None else inputs[:, position]
            for outcome, share in zip((fails, works), pairs.T, strict=True):
                spread(mass.data, outcome.data, share.copy().data, after.data)
            after[:2] += mass[:2]
            mass = after
            if states > keep:
                unlikely, likely = np.split(np.argpartition(mass[2:, 0], -int(keep)), [-int(keep)])
                dropped += mass[2 + unlikely].sum(axis=0)
                frontier.keep(likely)
                mass = np.concatenate([mass[:2], mass[2 + likely]])
        return np.stack([mass[0], mass[1], dropped], axis=1)


def _decisions(wiring: Wiring) -> list[tuple[int, int, int | None]]:
    """Links as (from, to, position), and each fallible node, before its links, as a loop."""
    size = 1 + max(max(link[:2]) for link in wiring.links)
    adjacent: list[dict[int, None]] = [{} for _ in range(size)]
    for u, v, _, _ in wiring.links:
        adjacent[u][v] = adjacent[v][u] = None
    rank = {node: index for index, node in enumerate(node_order([*map(list, adjacent)]))}
    last = [max(rank[each] for each in others) for others in adjacent]

    def turn(decision: tuple[int, int, int | None]) -> tuple[int, ...]:
        # A node's links go first to the neighbours that then leave the frontier.
        early, late = sorted(decision[:2], key=rank.__getitem__)
        return rank[late], -1 if early == late else last[early], rank[early]

    loops = [(node, node, position) for node, position in wiring.nodes]
    return sorted([*loops, *(link[:3] for link in wiring.links)], key=turn)


def _moves(decisions: list[tuple[int, int, int | None]], directed: bool) -> tuple[list[_Move], int]:
    """The decisions with their nodes put into slots, and the number of slots."""
    links = [(u, v) for u, v, _ in decisions if u != v]
    if not directed:
        links += [(v, u) for u, v in links]
    leaving, entering = Counter(u for u, _ in links), Counter(v for _, v in links)
    slots = {0: 0, 1: 1}
    moves, width = [], 2
    for u, v, position in decisions:
        for node in (u, v):
            if node not in slots:
                taken = set(slots.values())
                slots[node] = next(slot for slot in count(2 * directed) if slot not in taken)
                width = max(width, slots[node] + 1)
        for tail, head in [] if u == v else [(u, v)] if directed else [(u, v), (v, u)]:
            leaving[tail] -= 1
            entering[head] -= 1
        entered = sum([1 << slot for node, slot in slots.items() if entering[node]])
        left = sum([1 << slot for node, slot in slots.items() if leaving[node]])
        moves.append(_Move(position, slots[u], slots[v], entered, left))
        for node in {u, v}:
            if not (leaving[node] or entering[node]):
                del slots[node]
    return moves, width
