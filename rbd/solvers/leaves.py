"""The laws of many elements, evaluated together."""

from collections.abc import Mapping, Sequence

import numpy as np

from rbd.laws.chance import Array
from rbd.laws.exponential import Exponential
from rbd.laws.fixed import Fixed
from rbd.laws.law import Law
from rbd.laws.scaled import unscaled
from rbd.laws.weibull import Weibull, cumulative_hazards, hazards
from rbd.solvers.kernels.passes import place_pairs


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
                rates[index] = (law.rate,)
            elif parameters := _weibull_parameters(law):
                weibulls[index] = parameters
            else:
                self._others.setdefault(law, []).append(index)
        self._fixed = np.fromiter(fixed, np.intp)
        self._pairs = np.array(list(fixed.values())).reshape(-1, 2)
        self._exponential, self._weibull = _Kinds(rates, 1), _Kinds(weibulls, 3)

    def pairs(self, times: Array) -> Array:
        """(fails, works) by time and element."""
        pairs = np.empty((len(times), self._count, 2))
        pairs[:, self._fixed] = self._pairs
        self._exponential.place(pairs, self._exponents(times))
        self._weibull.place(pairs, -cumulative_hazards(times[:, None], *self._weibull.parameters))
        for law, indices in self._others.items():
            pairs[:, indices] = np.stack(law._chance(times)[::-1], axis=1)[:, None]
        return pairs

    def densities(self, times: Array) -> Array:
        """The density by time and element."""
        densities = np.zeros((len(times), self._count))
        steady, worn = self._exponential, self._weibull
        slopes = steady.parameters[0] * np.exp(self._exponents(times))
        densities[:, steady.columns] = slopes[:, steady.kinds]
        works = np.exp(-cumulative_hazards(times[:, None], *worn.parameters))
        slopes = works * np.where(works > 0, hazards(times[:, None], *worn.parameters), 0)
        densities[:, worn.columns] = slopes[:, worn.kinds]
        for law, indices in self._others.items():
            densities[:, indices] = law._density(times)[:, None]
        return densities

    def _exponents(self, times: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.multiply.outer(times, -self._exponential.parameters[0])


class _Kinds:
    """The elements of one family of laws. Those with equal parameters are of one kind."""

    def __init__(self, laws: Mapping[int, tuple[float, ...]], width: int) -> None:
        kinds: dict[tuple[float, ...], int] = {}
        self.columns = np.fromiter(laws, np.int32)
        self.kinds = np.array([kinds.setdefault(x, len(kinds)) for x in laws.values()], np.int32)
        #: A row for each parameter, and a column for each kind.
        self.parameters = np.array(list(kinds), np.float64).reshape(-1, width).T.copy()

    def place(self, pairs: Array, exponents: Array) -> None:
        """Fill in the pairs, given the log of each kind's reliability by time."""
        if exponents.size:
            losses, works = np.expm1(exponents), np.exp(exponents)
            place_pairs(pairs.data, self.columns.data, self.kinds.data, losses.data, works.data)


def _weibull_parameters(law: Law) -> tuple[float, float, float] | None:
    """The scale, shape and location in calendar time, if the law is a Weibull law."""
    law, speed = unscaled(law)
    if not isinstance(law, Weibull):
        return None
    return float(law.scale) / float(speed), law.shape, float(law.location) / float(speed)
