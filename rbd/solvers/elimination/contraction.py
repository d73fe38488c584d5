"""Carrying out the joins of a planned tree."""

from collections.abc import Callable
from functools import partial
from itertools import product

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


class Contraction:
    def __init__(self, circuit: Circuit, tree: JoinTree) -> None:
        self._circuit, self._tree = circuit, tree
        self._order = _join_order(tree)
        self._joiner = Joiner(tree.arrays, np.array(self._order, np.int32).data, states)
        self._costs = tree.arrays["costs"].tolist()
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
            tables[table] = np.empty(joiner.size)
            join = partial(
                joiner.join,
                tables.pop(joiner.wide).data,
                tables.pop(joiner.narrow).data,
                tables[table].data,
            )
            if self._costs[table] < _PIECE:
                join(sums, 0, joiner.blocks)
                self._done += self._costs[table]
            else:
                self._share(join, joiner.blocks, self._costs[table])
        return tables[self._order[-1]]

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
