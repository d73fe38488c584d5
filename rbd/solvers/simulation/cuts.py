"""A sample of a model's likely cuts, found by failing its parts at random.

They only steer the biasing: a cut that is missed or misjudged makes no estimate wrong on average.
"""

import heapq
import math
from collections import Counter
from typing import TypeAlias

import numpy as np

from rbd.budget import checkpoint
from rbd.laws.chance import Array
from rbd.solvers.kernels.histories import Plant
from rbd.solvers.simulation.codes import Coins
from rbd.solvers.simulation.rows import Indices, indices

Cut: TypeAlias = tuple[int, ...]

# For each of the two stages. Work is counted, not timed, so every machine finds the same cuts.
_MOST_TRIALS = 3000
_MOST_WORK = 3e6
# How strongly, trial after trial, likely parts fail first.
_LEANINGS = (0.0, 0.15, 0.4, 1.0, 0.0)


class CutSearch:
    """`chances` says roughly how likely each leaf is to be down."""

    def __init__(self, plant: Plant, chances: Array, has_coins: bool, seed: list[int]) -> None:
        #: Sets of leaves that fail the system, each with the chance of the coins that it needs.
        self.cuts: dict[Cut, float] = {}
        #: How often each was found by chance, which tells how many more there may be.
        self.finds: Counter[Cut] = Counter()
        self._plant, self._chances, self._random = plant, chances, np.random.default_rng(seed)
        self._mortal = indices(np.flatnonzero(chances > 0))
        self._logs = np.log(chances[self._mortal])
        self._ways = (Coins.LUCKY, Coins.UNLUCKY) if has_coins else (Coins.LUCKY,)
        self._work = 0.0
        self._try_the_obvious()
        if not self._try_at_random():
            self._try_neighbours()

    def _try_the_obvious(self) -> None:
        """From left to right, as priority gates and sequences need; then each leaf on its own."""
        for coins in self._ways:
            self._shrink(self._mortal, coins)
            for position in range(len(self._mortal)):
                self._shrink(self._mortal[position : position + 1], coins)
        # No cut of one leaf is missing.
        self.finds.update({cut: 3 for cut in self.cuts if len(cut) < 2})

    def _try_at_random(self) -> bool:
        """True if it ends because there seems to be nothing more to find."""
        self._work = 0
        fewest = 4 ** min(len(self._mortal), 4)
        for trial in range(_MOST_TRIALS):
            if trial > fewest + 12 * len(self.cuts):
                return True
            if self._work > _MOST_WORK:
                break
            cut = self._shrink(self._shuffled(trial), self._ways[trial % len(self._ways)])
            if cut is not None:
                self.finds[cut] += 1
        return False

    def _try_neighbours(self) -> None:
        """Spare one member of the likeliest cuts, and see what else can take its place."""
        self._work = 0
        pending = [(-self._chances[list(cut)].prod(), cut, 0) for cut in self.cuts if cut]
        heapq.heapify(pending)
        for trial in range(_MOST_TRIALS):
            if not pending or self._work > _MOST_WORK:
                return
            rank, cut, turn = heapq.heappop(pending)
            heapq.heappush(pending, (rank * 0.5 ** (1 / len(cut)), cut, turn + 1))
            kept = np.delete(indices(cut), turn % len(cut))
            others = self._shuffled(trial)
            order = np.concatenate([kept, others[~np.isin(others, cut)]])
            known = len(self.cuts)
            found = self._shrink(order, self._ways[trial % len(self._ways)])
            if found and len(self.cuts) > known:
                self.finds[found] = 1
                heapq.heappush(pending, (-self._chances[list(found)].prod(), found, 0))

    def _shuffled(self, trial: int) -> Indices:
        checkpoint("looking for likely cuts")
        leaning = _LEANINGS[trial % len(_LEANINGS)]
        keys = self._random.gumbel(size=len(self._mortal)) + leaning * self._logs
        return self._mortal[np.argsort(-keys)]

    def _needed(self, order: Indices, coins: Coins) -> int:
        count: int = self._plant.failures_to_fail(order, coins)
        self._work += 10 + len(self._chances) / 50 + (len(order) if count < 0 else count)
        return count

    def _shrink(self, order: Indices, coins: Coins) -> Cut | None:
        """Note a least set among these failures, leaving out ever smaller runs of them."""
        if (count := self._needed(order, coins)) < 0:
            return None
        order, size = order[:count], count
        while size > 1:
            size, end = math.ceil(size / 2), len(order)
            while end > 0 and self._work < 2 * _MOST_WORK:
                start = max(0, end - size)
                rest = np.concatenate([order[:start], order[end:]])
                if (count := self._needed(rest, coins)) >= 0:
                    order = rest[:count]
                end = min(start, len(order))
        self._needed(order, coins)
        cut = tuple(sorted(order.tolist()))
        self.cuts[cut] = max(self.cuts.get(cut, 0.0), self._plant.weight)
        return cut
