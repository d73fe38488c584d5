"""Hot spares with a perfect switch, for which waiting changes nothing."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import Any

from rbd.errors import UnsupportedError
from rbd.laws.chance import Array, Chance
from rbd.laws.law import Law
from rbd.solvers.convolution.group import GroupLaw
from rbd.solvers.lifetime import Lifetime

_MOST_IN_A_FORMULA = 10


class Hot(GroupLaw):
    """`vote` is the life of the block that needs k of the `units`."""

    _method = "count of working units"

    def __init__(self, title: str, vote: Law, units: Sequence[Law], k: int) -> None:
        super().__init__(title, units)
        self._vote, self._units, self._k = vote, units, k

    def _chance(self, times: Array) -> Chance:
        return self._vote._chance(times)

    def _density(self, times: Array) -> Array:
        return self._vote._density(times)

    def _formula(self, t: Any) -> Any:
        """By inclusion and exclusion, whose terms can be integrated one by one."""
        count, k = len(self._units), self._k
        if count > _MOST_IN_A_FORMULA or any(isinstance(law, Lifetime) for law in self._laws):
            raise UnsupportedError(
                f"{self._title} has only hot spares; write it as Parallel or KofN for a formula"
            )
        works = [law._formula(t) for law in self._units]
        return sum(
            (-1) ** (size - k) * math.comb(size - 1, k - 1) * math.prod(chosen)
            for size in range(k, count + 1)
            for chosen in combinations(works, size)
        )
