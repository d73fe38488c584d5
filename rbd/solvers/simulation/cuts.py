"""A sample of a model's likely cuts, found by failing its parts at random.

They only steer the biasing: a cut that is missed or misjudged makes no estimate wrong on average.
"""

import math

import numpy as np

from rbd.budget import checkpoint
from rbd.laws.chance import Array
from rbd.solvers.kernels.histories import Plant
from rbd.solvers.simulation.codes import Coins
from rbd.solvers.simulation.rows import Indices, indices

_MOST_TRIALS = 4000
# In leaves failed and nodes reset, so that the search is the same on every machine.
_MOST_WORK = 4e6
# How strongly, trial after trial, likely parts fail first.
_LEANINGS = (0.0, 0.15, 0.4, 1.0, 0.0)


def likely_cuts(
    plant: Plant, chances: Array, has_coins: bool, random: np.random.Generator
) -> dict[tuple[int, ...], float]:
    """Sets of leaves that fail the system, each with the chance of the coins that it needs."""
    search = _Search(plant, len(chances))
    mortal = indices(np.flatnonzero(chances > 0))
    ways = (Coins.LUCKY, Coins.UNLUCKY) if has_coins else (Coins.LUCKY,)
    for coins in ways:
        # From left to right, as priority gates and sequences need; then each leaf on its own.
        search.shrink(mortal, coins)
        for position in range(len(mortal)):
            search.shrink(mortal[position : position + 1], coins)
    search.work = 0
    logs = np.log(chances[mortal])
    for trial in range(_MOST_TRIALS):
        if search.work > _MOST_WORK or trial > min(100, 4 ** len(logs[:4])) + 12 * len(search.cuts):
            break
        checkpoint("looking for likely cuts")
        keys = random.gumbel(size=len(mortal)) + _LEANINGS[trial % len(_LEANINGS)] * logs
        search.shrink(mortal[np.argsort(-keys)], ways[trial % len(ways)])
    return search.cuts


class _Search:
    def __init__(self, plant: Plant, leaves: int) -> None:
        self.plant, self.reset_work = plant, 10 + leaves / 50
        self.cuts: dict[tuple[int, ...], float] = {}
        self.work = 0.0

    def _needed(self, order: Indices, coins: Coins) -> int:
        count: int = self.plant.failures_to_fail(order, coins)
        self.work += self.reset_work + (len(order) if count < 0 else count)
        return count

    def shrink(self, order: Indices, coins: Coins) -> None:
        """Note a least set among these failures, leaving out ever smaller runs of them."""
        if (count := self._needed(order, coins)) < 0:
            return
        order = order[:count]
        size = len(order)
        while size > 1:
            size, end = math.ceil(size / 2), len(order)
            while end > 0 and self.work < 2 * _MOST_WORK:
                start = max(0, end - size)
                rest = np.concatenate([order[:start], order[end:]])
                if (count := self._needed(rest, coins)) >= 0:
                    order = rest[:count]
                end = min(start, len(order))
        self._needed(order, coins)
        cut = tuple(sorted(order.tolist()))
        self.cuts[cut] = max(self.cuts.get(cut, 0.0), self.plant.weight)
