"""The designs of one element of the plan, by the number of its spares."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from itertools import chain, combinations_with_replacement

import numpy as np

from rbd.design.questions import hazards
from rbd.design.redundancy import solved, with_spares
from rbd.design.search.fronts import Effort, Front, undominated
from rbd.errors import about, listed
from rbd.laws.chance import Array
from rbd.model.model import Model

#: The most spares for one element, by a closed form and by solving a model that holds them all.
MOST, MOST_SOLVED = 2000, 64
#: A group whose next spare gains less than this share has come to its limit.
_STALLED = 1e-9
_PERFECT = (0.0, 1.0)


class Ladder(ABC):
    """Gives the same front for the same budget, until it is told to `climb`."""

    #: The pair that no number of spares can beat.
    limit: Array
    #: What the dearest design that it would ever offer costs.
    ceiling: float

    @abstractmethod
    def front(self, budget: float, effort: Effort) -> Front: ...

    @abstractmethod
    def spares(self, pick: int) -> Mapping[str, int] | None:
        """Those of a design on the last front; None for one that is only hoped for."""

    def climb(self, effort: Effort) -> None:
        """Put facts in the place of the design that was hoped for."""
        raise AssertionError("this ladder offers nothing but facts")


class Bare(Ladder):
    """An element that gets no spares."""

    def __init__(self, pair: Array) -> None:
        self.limit, self.ceiling = pair, 0
        self._front = Front(np.zeros(1), pair[None])

    def front(self, budget: float, effort: Effort) -> Front:
        return self._front

    def spares(self, pick: int) -> Mapping[str, int]:
        return {}


class ClosedForm(Ladder):
    """A component whose pairs are known at once for any numbers of spares."""

    def __init__(self, name: str, price: float, pairs: Callable[[Array], Array]) -> None:
        self._name, self._price, self._pairs = name, price, pairs
        self._budget = math.nan
        self.limit, self.ceiling = np.array(_PERFECT), MOST * price

    def front(self, budget: float, effort: Effort) -> Front:
        if budget != self._budget:
            counts = np.arange(math.floor(min(budget / self._price, MOST)) + 1.0)
            pairs = self._pairs(counts)
            if budget / self._price >= MOST + 1:
                effort.neglected = max(effort.neglected, float(pairs[-1, 0]))
            self._counts = undominated(counts, hazards(pairs))
            self._front = Front(counts[self._counts] * self._price, pairs[self._counts])
            self._budget = budget
        return self._front

    def spares(self, pick: int) -> Mapping[str, int]:
        return {self._name: int(self._counts[pick])}


class Solved(Ladder):
    """An element whose every design is a model to solve, so that few should be tried.

    It knows the designs up to some number of spares, and hopes that one more makes it perfect.
    No real design beats that hope, so a winner that does not rest on it is the true optimum.
    """

    def __init__(
        self, model: Model, time: float | None, cold: bool, prices: dict[str, float], pair: Array
    ) -> None:
        self._model, self._time, self._cold, self._prices = model, time, cold, prices
        #: The pair of each design, which is its spares' names in the order of `prices`.
        self._known: dict[tuple[str, ...], Array] = {(): pair}
        self._level, self._has_ended = 0, False
        self._budget = math.nan
        self.limit, self.ceiling = np.array(_PERFECT), MOST_SOLVED * max(prices.values())

    def front(self, budget: float, effort: Effort) -> Front:
        if budget != self._budget:
            offers: list[tuple[tuple[str, ...] | None, float, Array]]
            offers = [(design, self._cost(design), pair) for design, pair in self._known.items()]
            if not self._has_ended:
                least = (self._level + 1) * min(self._prices.values())
                offers.append((None, least, self.limit))
            designs, costs, pairs = zip(
                *(each for each in offers if each[1] <= budget), strict=True
            )
            kept = undominated(np.array(costs), hazards(np.array(pairs)))
            self._designs = [designs[index] for index in kept]
            self._front = Front(np.array(costs)[kept], np.array(pairs)[kept])
            self._budget = budget
        return self._front

    def spares(self, pick: int) -> Mapping[str, int] | None:
        design = self._designs[pick]
        return None if design is None else Counter(design)

    def climb(self, effort: Effort) -> None:
        before = self._best()
        self._level += 1
        promising = [self._sorted((*before, name)) for name in self._prices]
        for design in chain(promising, self._all_of_level(effort)):
            if design not in self._known:
                with about(f"with spares for {listed(dict.fromkeys(design))}"):
                    model = with_spares(self._model, Counter(design), self._cold)
                    self._known[design] = solved(model, self._time)
        old, new = (hazards(self._known[each]) for each in (before, self._best()))
        has_stalled = effort.is_spent() and new > old * (1 - _STALLED)
        if new and (has_stalled or self._level == MOST_SOLVED):
            self._has_ended, effort.exhaustive = True, False
        self._budget = math.nan

    def _all_of_level(self, effort: Effort) -> Iterator[tuple[str, ...]]:
        for design in combinations_with_replacement(self._prices, self._level):
            if design not in self._known and effort.is_spent():
                effort.exhaustive = False
                return
            yield design

    def _best(self) -> tuple[str, ...]:
        """The most reliable of the designs with the most spares."""
        last = (design for design in self._known if len(design) == self._level)
        return min(last, key=lambda design: float(hazards(self._known[design])))

    def _sorted(self, design: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(sorted(design, key=list(self._prices).index))

    def _cost(self, design: tuple[str, ...]) -> float:
        return math.fsum(self._prices[name] for name in design)
