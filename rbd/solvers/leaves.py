"""The laws of many elements, evaluated together."""

from collections.abc import Sequence

import numpy as np

from rbd.laws.chance import Array
from rbd.laws.exponential import Exponential
from rbd.laws.fixed import Fixed
from rbd.laws.law import Law


class Leaves:
    """Constant rates and fixed probabilities take one array operation, however many there are.

    A law that several elements share, as copies do, is evaluated once.
    """

    def __init__(self, laws: Sequence[Law]) -> None:
        self._count = len(laws)
        rates, fixed = {}, {}
        self._others: dict[Law, list[int]] = {}
        for index, law in enumerate(laws):
            if type(law) is Fixed:
                fixed[index] = law.fails, law.works
            elif type(law) is Exponential and law.rate:
                rates[index] = law.rate
            else:
                self._others.setdefault(law, []).append(index)
        self._fixed = np.fromiter(fixed, np.intp)
        self._pairs = np.array(list(fixed.values())).reshape(-1, 2)
        self._exponential = np.fromiter(rates, np.intp)
        self._rates = np.fromiter(rates.values(), np.float64)

    def pairs(self, times: Array) -> Array:
        """(fails, works) by time and element."""
        pairs = np.empty((len(times), self._count, 2))
        pairs[:, self._fixed] = self._pairs
        exponents = self._exponents(times)
        pairs[:, self._exponential, 0] = -np.expm1(exponents)
        pairs[:, self._exponential, 1] = np.exp(exponents)
        for law, indices in self._others.items():
            pairs[:, indices] = np.stack(law._chance(times)[::-1], axis=1)[:, None]
        return pairs

    def densities(self, times: Array) -> Array:
        """The density by time and element."""
        densities = np.zeros((len(times), self._count))
        densities[:, self._exponential] = self._rates * np.exp(self._exponents(times))
        for law, indices in self._others.items():
            densities[:, indices] = law._density(times)[:, None]
        return densities

    def _exponents(self, times: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.multiply.outer(times, -self._rates)
