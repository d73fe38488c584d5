"""The laws of many elements, evaluated together."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rbd.laws.chance import Array
from rbd.laws.exponential import Exponential
from rbd.laws.fixed import Fixed
from rbd.laws.law import Law
from rbd.laws.scaled import unscaled
from rbd.laws.weibull import Weibull, cumulative_hazards, hazards


class Leaves:
    """Fixed, exponential and Weibull laws take one array operation, however many there are.

    Any other law that several elements share, as copies do, is evaluated once.
    """

    def __init__(self, laws: Sequence[Law]) -> None:
        self._count = len(laws)
        rates, fixed, weibulls = {}, {}, {}
        self._others: dict[Law, list[int]] = {}
        for index, law in enumerate(laws):
            if type(law) is Fixed:
                fixed[index] = law.fails, law.works
            elif type(law) is Exponential and law.rate:
                rates[index] = law.rate
            elif parameters := _weibull_parameters(law):
                weibulls[index] = parameters
            else:
                self._others.setdefault(law, []).append(index)
        self._fixed = np.fromiter(fixed, np.intp)
        self._pairs = np.array(list(fixed.values())).reshape(-1, 2)
        self._exponential = _columns(list(rates))
        self._rates = np.fromiter(rates.values(), np.float64)
        self._weibull = _columns(list(weibulls))
        #: Rows of scales, shapes and locations.
        self._wear = np.array(list(weibulls.values()), np.float64).reshape(-1, 3).T.copy()

    def pairs(self, times: Array) -> Array:
        """(fails, works) by time and element."""
        pairs = np.empty((len(times), self._count, 2))
        pairs[:, self._fixed] = self._pairs
        for columns, exponents in (
            (self._exponential, self._exponents(times)),
            (self._weibull, -cumulative_hazards(times[:, None], *self._wear)),
        ):
            pairs[:, columns, 0] = -np.expm1(exponents)
            pairs[:, columns, 1] = np.exp(exponents)
        for law, indices in self._others.items():
            pairs[:, indices] = np.stack(law._chance(times)[::-1], axis=1)[:, None]
        return pairs

    def densities(self, times: Array) -> Array:
        """The density by time and element."""
        densities = np.zeros((len(times), self._count))
        densities[:, self._exponential] = self._rates * np.exp(self._exponents(times))
        works = np.exp(-cumulative_hazards(times[:, None], *self._wear))
        rates = hazards(times[:, None], *self._wear)
        densities[:, self._weibull] = works * np.where(works > 0, rates, 0)
        for law, indices in self._others.items():
            densities[:, indices] = law._density(times)[:, None]
        return densities

    def _exponents(self, times: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.multiply.outer(times, -self._rates)


def _weibull_parameters(law: Law) -> tuple[float, float, float] | None:
    """The scale, shape and location in calendar time, if the law is a Weibull law."""
    law, speed = unscaled(law)
    if not isinstance(law, Weibull):
        return None
    return float(law.scale) / float(speed), law.shape, float(law.location) / float(speed)


def _columns(indices: list[int]) -> slice | NDArray[np.intp]:
    """A slice where the rising indices allow one, since that is much quicker to assign to."""
    if indices and indices[-1] - indices[0] == len(indices) - 1:
        return slice(indices[0], indices[-1] + 1)
    return np.array(indices, np.intp)
