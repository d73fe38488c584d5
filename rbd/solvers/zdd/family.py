"""The minimal sets of a whole plan, as one graph of unions and products."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from rbd.budget import memory_limit, out_of_memory
from rbd.laws.chance import Array
from rbd.solvers.diagram import Indices
from rbd.solvers.kernels.passes import least_costs, total_costs
from rbd.solvers.structure import Structure
from rbd.solvers.zdd.flips import Choice, Graph, step_flips

NO_SET = 0
EMPTY_SET = 1
#: Element i alone is family i + FIRST_ELEMENT.
FIRST_ELEMENT = 2


class Family:
    """Numbered families of sets of elements, of which `root` is the answer.

    Family `first + i` holds the sets of `low[i]`, and every union of a set of `head[i]` with a
    set of `high[i]`. No set arises in two ways, and a family comes after those that it uses.
    """

    def __init__(self, structure: Structure, cuts: bool) -> None:
        plan = structure.plan
        self.first = self._count = FIRST_ELEMENT + len(plan.elements)
        self._blocks: list[Indices] = []
        self._pending: list[tuple[int, int, int]] = []
        self.flips = step_flips(structure, cuts)
        by_slot = [NO_SET, *range(FIRST_ELEMENT, self.first)]
        for flips in self.flips or ():
            heads = [by_slot[slot] for slot in flips.slots]
            is_choice = isinstance(flips, Choice)
            by_slot.append(self._any(flips.size, heads) if is_choice else self._add(flips, heads))  # type: ignore[union-attr, arg-type]
        self.root = EMPTY_SET if self.flips is None else by_slot[plan.top >> 1]
        self._flush()
        self.head, self.low, self.high = np.concatenate(self._blocks).T.copy()
        self._blocks.clear()

    @cached_property
    def nodes(self) -> list[tuple[int, int, int]]:
        """(head, low, high) of the families from `first` on."""
        if len(self.head) > memory_limit() // 400:
            raise out_of_memory("the family of minimal sets", "the probability needs no sets")
        return list(zip(self.head.tolist(), self.low.tolist(), self.high.tolist(), strict=True))

    def least_costs(self, costs: Array, most: int | None = None) -> Array:
        """The least total of the elements' costs over the sets of each family.

        With `most`, there is a column for each size of set up to that; otherwise one for all.
        """
        columns = 1 if most is None else most + 1
        if 8 * columns * self._count > memory_limit():
            raise out_of_memory("ranking the sets by order", "leave out max_order")
        table = np.full((self._count, columns), np.inf)
        table[EMPTY_SET, 0] = 0
        if most != 0:
            table[FIRST_ELEMENT : self.first, int(most is not None)] = costs
        least_costs(self.head.data, self.low.data, self.high.data, table.data)
        return table

    def total_cost(self, costs: Array) -> float:
        """−log Σ exp(−cost) over all the sets."""
        table = np.concatenate([[np.inf, 0], costs, np.empty(len(self.head))])
        total_costs(self.head.data, self.low.data, self.high.data, table.data)
        return float(table[self.root])

    def _node(self, head: int, low: int, high: int) -> int:
        if NO_SET in (head, high):
            return low
        if (low, high) == (NO_SET, EMPTY_SET):
            return head
        self._pending.append((head, low, high))
        self._count += 1
        return self._count - 1

    def _flush(self) -> None:
        self._blocks.append(np.array(self._pending, np.int32).reshape(-1, 3))
        self._pending.clear()

    def _any(self, size: int, heads: list[int]) -> int:
        if size == 1:
            return _balanced(heads, lambda a, b: self._node(a, b, EMPTY_SET))
        if size == len(heads):
            return _balanced(heads, lambda a, b: self._node(a, NO_SET, b))
        if size * (len(heads) - size + 1) > memory_limit() // 400:
            raise out_of_memory(
                f"the sets of {size:,} in {len(heads):,} parts", "the probability needs no sets"
            )
        chosen = [EMPTY_SET] + [NO_SET] * size
        for index, head in enumerate(reversed(heads)):
            for count in range(min(size, index + 1), max(0, size - len(heads) + index), -1):
                chosen[count] = self._node(head, chosen[count], chosen[count - 1])
        return chosen[size]

    def _add(self, graph: Graph, heads: list[int]) -> int:
        if not len(graph.level):
            return NO_SET
        self._flush()
        shift = self._count - 2
        low, high = (np.where(each > 1, each + shift, each) for each in (graph.low, graph.high))
        self._blocks.append(np.stack([np.array(heads, np.int32)[graph.level], low, high], axis=1))
        self._count += len(low)
        return self._count - 1


def _balanced(items: list[int], join: Callable[[int, int], int]) -> int:
    """Joined in pairs, so that a walk to any of them is short."""
    while len(items) > 1:
        items = [*map(join, items[0::2], items[1::2]), *items[len(items) & ~1 :]]
    return items[0]
