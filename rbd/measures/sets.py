"""Minimal cuts and paths."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import islice

import numpy as np

from rbd.errors import ModelError, UnsupportedError
from rbd.laws.chance import Array, as_times
from rbd.laws.parameters import whole
from rbd.model.component import Component
from rbd.reduction.reducer import reduce
from rbd.solvers.solution import Solution
from rbd.solvers.zdd.counting import Sizes, totals
from rbd.solvers.zdd.family import Family
from rbd.solvers.zdd.listing import cheapest_first, of_size

# The cost of an impossible event: finite, so that its sets are still listed, but past underflow.
_IMPOSSIBLE = 1000.0


class MinimalSets:
    """A lazy family of sets of names. Iterating gives frozensets, from small to large."""

    def __init__(
        self, solution: Solution, cuts: bool, max_order: int | None, expanded: bool
    ) -> None:
        self._solution = solution
        self._cuts = cuts
        self._max_order = max_order
        self._expanded = expanded

    @cached_property
    def _family(self) -> Family:
        return self._solution.family(self._cuts)

    @cached_property
    def _totals(self) -> list[int]:
        return totals(self._family)

    @cached_property
    def _sizes(self) -> Sizes:
        return Sizes(self._family, max(self._totals))

    def count(self) -> int:
        """How many sets there are. None of them is listed."""
        if self._max_order is None:
            return self._totals[self._family.root]
        return sum(self.by_order().values())

    def by_order(self) -> dict[int, int]:
        """How many sets there are of each size."""
        most = math.inf if self._max_order is None else self._max_order
        counts = self._sizes.counts(self._family.root)
        return {order: count for order, count in counts.items() if order <= most}

    def most_probable(self, n: int, t: float | None = None) -> list[tuple[frozenset[str], float]]:
        """The n likeliest sets, with the chance that all of a cut has failed or a path works."""
        n = whole(n, "the number of sets", least=0)
        if self._expanded:
            raise UnsupportedError(
                "the components of a dynamic group are not independent, so sets that list them "
                "have no probability; leave out expand"
            )
        if t is not None and len(as_times(t)) != 1:
            raise ModelError("the most probable sets are found for one time, not for several")
        pairs = self._solution.element_pairs(t)[0, :, :: 1 if self._cuts else -1]
        most = None if self._max_order is None else max(self.by_order(), default=0)
        sets = islice(cheapest_first(self._family, costs_of(pairs), most), min(n, 1 << 62))
        found = [
            (self._named(each), math.prod(sorted(pairs[each, 0].tolist()), start=1.0))
            for _, each in sets
        ]
        return sorted(found, key=lambda each: (-each[1], len(each[0]), sorted(each[0])))

    @property
    def notes(self) -> list[str]:
        """What one must know to read these sets correctly."""
        plan, notes = self._solution.plan, []
        if not plan.coherent:
            notes.append(
                "the model has negations: negated events are dropped, and the sets then minimised"
            )
        if self._expanded:
            notes.append("dynamic groups are opened: the sets ignore the order of failures")
        elif not all(isinstance(element.part, Component) for element in plan.elements):
            notes.append("a dynamic group counts as one element; expand lists its components")
        return notes

    def __iter__(self) -> Iterator[frozenset[str]]:
        for order in self.by_order():
            yield from map(self._named, of_size(self._family, self._sizes, order))

    def __bool__(self) -> bool:
        return self.count() > 0

    def _named(self, members: list[int]) -> frozenset[str]:
        elements = self._solution.plan.elements
        return frozenset([elements[index].name for index in members])

    def __repr__(self) -> str:
        count = self.count()
        amount = f"{count:,}" if count < 10**30 else f"about 1e{math.log10(count):.0f}"
        return f"<{amount} minimal {'cut' if self._cuts else 'path'}{'s' * (count != 1)}>"


def minimal_sets(
    solution: Solution, *, cuts: bool, max_order: int | None, expand: bool
) -> MinimalSets:
    if expand not in (True, False):
        raise ModelError(f"expand must be true or false, not {expand!r}")
    if max_order is not None:
        max_order = whole(max_order, "max_order", least=0)
    grouped = not all(isinstance(each.part, Component) for each in solution.plan.elements)
    if expand and grouped:
        solution = Solution(solution.model, reduce(solution.model, expand=True))
    return MinimalSets(solution, cuts, max_order, expand and grouped)


def costs_of(pairs: Array) -> Array:
    """−log of the first of each pair, to full relative precision also where that is near 1."""
    with np.errstate(divide="ignore"):
        costs = np.where(pairs[:, 0] < 0.5, -np.log(pairs[:, 0]), -np.log1p(-pairs[:, 1]))
    return np.minimum(costs, _IMPOSSIBLE)
