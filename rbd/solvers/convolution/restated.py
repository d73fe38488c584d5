"""Standby groups that can be written as plainer blocks."""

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


class Restated(GroupLaw):
    """`law` is the life of a plainer block that fails when the group does."""

    def __init__(self, title: str, law: Law, method: str) -> None:
        super().__init__(title, [law])
        self._law, self._method = law, method

    @property
    def _error(self) -> float:  # type: ignore[override]
        """Not kept, since that of a fitted law follows the questions asked."""
        return 0.0 if self._unknown else self._law._error

    def _chance(self, times: Array) -> Chance:
        return self._law._chance(times)

    def _density(self, times: Array) -> Array:
        return self._law._density(times)

    def _inverse(self, fails: Array, works: Array) -> Array:
        return self._law._inverse(fails, works)

    def _mttf(self) -> float:
        return self._law._mttf()

    def _std(self) -> float:
        return self._law._std()


class Hot(Restated):
    """Hot spares with a perfect switch. `vote` is the life of k out of the `units`."""

    def __init__(self, title: str, vote: Law, units: Sequence[Law], k: int) -> None:
        super().__init__(title, vote, "count of working units")
        self._units, self._k = units, k

    def _formula(self, t: Any) -> Any:
        """By inclusion and exclusion, whose terms can be integrated one by one."""
        count, k = len(self._units), self._k
        if count > _MOST_IN_A_FORMULA or any(isinstance(law, Lifetime) for law in self._units):
            raise UnsupportedError(
                f"{self._title} has only hot spares; write it as Parallel or KofN for a formula"
            )
        works = [law._formula(t) for law in self._units]
        return sum(
            (-1) ** (size - k) * math.comb(size - 1, k - 1) * math.prod(chosen)
            for size in range(k, count + 1)
            for chosen in combinations(works, size)
        )
