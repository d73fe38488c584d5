"""Fronts, the question that they serve, and the effort that may go into them."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rbd.budget import checkpoint
from rbd.design.questions import hazards
from rbd.laws.chance import Array

Indices: TypeAlias = NDArray[np.intp]

#: The most designs on a front, while there is time and once it has run out.
_MOST, _MOST_IN_HASTE = 200_000, 1000
#: About how many numbers one array of candidates may hold.
BATCH = 1 << 20


class Goal(NamedTuple):
    """The most reliable design within the budget; or the cheapest that is within both limits."""

    budget: float
    #: The largest cumulative hazard allowed, where the cheapest design is wanted.
    hazard: float | None = None


class Effort:
    """The time for a proof, and whether the search has left out anything that could be better."""

    def __init__(self, seconds: float) -> None:
        self._deadline = time.monotonic() + seconds
        self.exhaustive = True
        #: The most reliability that more spares for one component than were tried could add.
        self.neglected = 0.0

    def is_spent(self) -> bool:
        checkpoint("placing spares")
        return time.monotonic() > self._deadline

    def thinned(self, kept: Indices) -> Indices:
        """An even choice, with both ends, from the designs of a front that has too many."""
        most = _MOST_IN_HASTE if self.is_spent() else _MOST
        if len(kept) <= most:
            return kept
        self.exhaustive = False
        return kept[np.linspace(0, len(kept) - 1, most).astype(np.intp)]


@dataclass(frozen=True, eq=False)
class Front:
    """Designs of one module, from the one without spares on, each dearer and more reliable."""

    costs: Array
    #: (fails, works) of each design.
    pairs: Array
    #: The fronts that it was made from, and for each design its pick from each of them.
    sources: tuple[Front, ...] = ()
    picks: Indices | None = None

    @cached_property
    def hazards(self) -> Array:
        return hazards(self.pairs)


class Options:
    """The designs of several fronts in one row, so that a choice from each is one index array."""

    def __init__(self, fronts: Sequence[Front]) -> None:
        sizes = [len(each.costs) for each in fronts]
        #: Where each front begins, and the front that each option belongs to.
        self.starts: Indices = np.cumsum([0, *sizes[:-1]])
        self.owners: Indices = np.repeat(np.arange(len(fronts)), sizes)
        self.costs = np.concatenate([each.costs for each in fronts])
        self.pairs = np.concatenate([each.pairs for each in fronts])
        self.hazards = hazards(self.pairs)

    def best_upgrade(self, chosen: Indices, gains: Array, budget: float) -> Indices | None:
        """The choice after the affordable change that gains most for its cost, if any gains."""
        extra = self.costs - self.costs[chosen][self.owners]
        useful = (extra > 0) & (gains > 0) & (self.costs[chosen].sum() + extra <= budget)
        if not len(found := np.flatnonzero(useful)):
            return None
        option = found[np.argmax(gains[found] / extra[found])]
        upgraded = chosen.copy()
        upgraded[self.owners[option]] = option
        return upgraded


def undominated(costs: Array, values: Array) -> Indices:
    """By rising cost, the designs whose value is below that of all that cost no more."""
    order = np.lexsort((values, costs))
    ordered = values[order]
    keep = np.ones(len(order), bool)
    keep[1:] = ordered[1:] < np.minimum.accumulate(ordered)[:-1]
    return order[keep]


def leaf_picks(picks: Sequence[tuple[Front, int]]) -> dict[Front, int]:
    """The design that these picks imply on each front that has no sources."""
    found, pending = {}, list(picks)
    while pending:
        front, index = pending.pop()
        if front.picks is None:
            found[front] = index
        else:
            pending += zip(front.sources, front.picks[index].tolist(), strict=True)
    return found
