"""A core as a list of two-input conjunctions, which is all that the BDD kernel runs."""

import numpy as np

from rbd.budget import BOUNDS_OR_ESTIMATE, memory_limit, out_of_memory
from rbd.reduction.plan import FAILED, WORKS, Core, Parity, Vote
from rbd.solvers.counter import counted_to
from rbd.solvers.diagram import Diagram, Indices
from rbd.solvers.kernels.nodes import Bdd


def conjunctions(level_of: Indices, operands: Indices, result: int, keep: int = 0) -> Bdd:
    """A table that is ready to conjoin the operands, two by two, and keeps the result."""
    last_use = np.full(1 + len(level_of) + len(operands) // 2, -1, np.int32)
    np.maximum.at(last_use, operands >> 1, np.arange(len(operands), dtype=np.int32) >> 1)
    last_use[result >> 1] = -1
    left, right = operands[0::2].copy(), operands[1::2].copy()
    return Bdd(level_of.data, left.data, right.data, last_use.data, keep)


class Program:
    """Slots are the constant, the core's inputs, and then one for each conjunction."""

    def __init__(self, core: Core, order: list[int], meshes: dict[int, Diagram]) -> None:
        self.order = np.array(order, np.int32)
        self.level_of = np.argsort(self.order).astype(np.int32)
        self._first = first = len(core.inputs) + 1
        self._most = memory_limit() // 200
        self.operands: list[int] = []
        literals = list(range(0, 2 * first, 2))
        tops = [first, *self.level_of.tolist()]
        for slot, gate in enumerate(core.gates, first):
            given = list(gate.inputs)
            if isinstance(gate, Vote):
                # Deepest first: each operand then lands on top of the result, which is cheap.
                given.sort(key=lambda literal: -tops[literal >> 1])
            inputs = [literals[literal >> 1] ^ (literal & 1) for literal in given]
            if isinstance(gate, Vote):
                literals.append(self._at_least(gate.k, inputs))
            elif isinstance(gate, Parity):
                literals.append(self._choice(inputs[0], inputs[1], inputs[1] ^ 1))
            else:
                literals.append(self._composed(meshes[slot], inputs))
            tops.append(min([tops[literal >> 1] for literal in given]))
        self.result = literals[-1]

    def __len__(self) -> int:
        return len(self.operands) // 2

    def start(self) -> Bdd:
        return conjunctions(self.level_of, np.array(self.operands, np.int32), self.result)

    def _both(self, a: int, b: int) -> int:
        if a <= FAILED or b <= FAILED:
            return WORKS if WORKS in (a, b) else max(a, b)
        self.operands += a, b
        return 2 * self._first + len(self.operands) - 2

    def _choice(self, condition: int, low: int, high: int) -> int:
        return self._both(self._both(condition, high) ^ 1, self._both(condition ^ 1, low) ^ 1) ^ 1

    def _at_least(self, k: int, inputs: list[int]) -> int:
        if k in (1, len(inputs)):
            flip = int(k == 1)
            result = FAILED
            for literal in inputs:
                result = self._both(result, literal ^ flip)
            return result ^ flip
        self._require_room(2 * k * (len(inputs) - k + 1))
        return counted_to(k, inputs, self._both)

    def _composed(self, mesh: Diagram, inputs: list[int]) -> int:
        self._require_room(2 * len(mesh.level))
        results = [WORKS]
        asked = mesh.order[mesh.level[1:]].tolist()
        for position, *edges in zip(
            asked, mesh.low[1:].tolist(), mesh.high[1:].tolist(), strict=True
        ):
            low, high = (results[edge >> 1] ^ (edge & 1) for edge in edges)
            # A mesh is monotone: what fails it with this input working also fails it without.
            results.append(self._both(low ^ 1, self._both(inputs[position], high) ^ 1) ^ 1)
        return results[mesh.root >> 1] ^ (mesh.root & 1)

    def _require_room(self, conjunctions: int) -> None:
        if len(self) + conjunctions > self._most:
            raise out_of_memory("a large vote or network that shares its parts", BOUNDS_OR_ESTIMATE)
