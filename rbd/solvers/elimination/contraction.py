"""Carrying out the joins of a planned tree."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from rbd.budget import checkpoint, cores
from rbd.laws.chance import Array
from rbd.solvers.elimination import states
from rbd.solvers.elimination.circuit import Circuit
from rbd.solvers.kernels.joins import JoinTree
from rbd.solvers.kernels.products import Joiner

_TASK = "eliminating variables"
# A join with more products than this is split, for the other cores and for checkpoints.
_PIECE = 8_000_000
_TILE = 512
_LARGE = 1 << 20
_MOST_SPARE = 3


class Contraction:
    def __init__(self, circuit: Circuit, tree: JoinTree) -> None:
        self._circuit, self._tree = circuit, tree
        self._order = _join_order(tree)
        self._joiner = Joiner(tree.arrays, np.array(self._order, np.int32).data, states)
        self._costs = tree.arrays["costs"].tolist()
        self._spare: list[Any] = []
        self._sliced = np.flatnonzero(tree.arrays["modes"])

    def chance(self, inputs: Array) -> Array:
        """The pair (fails, works) of the core for each row of such pairs of its inputs."""
        modes = self._tree.arrays["modes"]
        slices = list(product((states.FALSE, states.TRUE), repeat=len(self._sliced)))
        self._done, self._total = 0.0, len(inputs) * len(slices) * sum(self._costs[:-2])
        result = np.zeros((len(inputs), 2))
        for row, pairs in enumerate(inputs[:, self._circuit.events, ::-1].tolist()):
            for modes[self._sliced] in slices:
                checkpoint(_TASK, self._done / self._total)
                result[row] += self._slice(pairs)
        return result if self._circuit.root & 1 else result[:, ::-1]

    def _slice(self, pairs: list[list[float]]) -> Array:
        joiner, sums = self._joiner, np.empty(_TILE).data
        negations = self._circuit.wires[:, 2].tolist()
        tables = {wire: joiner.leaf(wire, each, None) for wire, each in enumerate(negations)}
        tables |= {i: joiner.leaf(i, 0, pair) for i, pair in enumerate(pairs, len(negations))}
        for table in self._order:
            joiner.prepare(table)
            tables[table] = self._room(joiner.size)
            used = tables.pop(joiner.wide), tables.pop(joiner.narrow)
            join = partial(joiner.join, used[0].data, used[1].data, tables[table].data)
            if self._costs[table] < _PIECE:
                join(sums, 0, joiner.blocks)
                self._done += self._costs[table]
            else:
                self._share(join, joiner.blocks, self._costs[table])
            if large := [each.base for each in used if each.base is not None]:
                self._spare = sorted(self._spare + large, key=len)[-_MOST_SPARE:]
        return tables[self._order[-1]]

    def _room(self, size: int) -> Array:
        """Large tables reuse memory, since fresh pages cost as much as the arithmetic on them."""
        if size < _LARGE:
            return np.empty(size)
        for index, spare in enumerate(self._spare):
            if size <= len(spare) <= 8 * size:
                return self._spare.pop(index)[:size]
        self._spare = [each for each in self._spare if len(each) > size]
        return np.empty(size)[:]

    def _share(self, join: Callable[..., None], blocks: int, cost: float) -> None:
        from concurrent.futures import ThreadPoolExecutor

        count = min(blocks, max(4 * cores(), int(cost / (4 * _PIECE))))

        def piece(index: int) -> None:
            join(np.empty(_TILE).data, blocks * index // count, blocks * (index + 1) // count)

        pool = ThreadPoolExecutor(cores())
        try:
            for _ in pool.map(piece, range(count)):
                self._done += cost / count
                checkpoint(_TASK, self._done / self._total)
        finally:
            pool.shutdown(cancel_futures=True)


def _join_order(tree: JoinTree) -> list[int]:
    """Each join after its children, the larger child first, so that few large tables wait."""
    children, sizes = tree.arrays["children"].tolist(), tree.arrays["sizes"].tolist()
    order, pending = [], [2 * tree.leaves - 2]
    while pending:
        table = pending.pop()
        if table >= tree.leaves:
            order.append(table)
            pending += sorted(children[table], key=sizes.__getitem__, reverse=True)
    return order[::-1]
