"""Several running places that draw on one stock of spares.

Where it does not matter which spare goes where, each place can be given a stock of its own. The
places are then independent, and the group works until they have together taken too many spares.
That holds for warm spares too: each is looked at once, when its turn comes, and one that is found
dead counts as taken by the place that asked for it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rbd.budget import checkpoint
from rbd.laws.chance import Array, Chance
from rbd.laws.law import Law
from rbd.laws.parameters import Value, complement
from rbd.solvers.convolution.group import GroupLaw, gained
from rbd.solvers.convolution.table import power_at_zero


class _Count(NamedTuple):
    """A number of failures, by k (up to the number of spares) and by time."""

    exactly: Array
    beyond: Array
    #: The derivative of `beyond`.
    passing: Array


class Sliding(GroupLaw):
    """`places[i][k]` is the time at which place i has used up its own unit and k spares.

    `success` is the chance of each switch-over, where every spare takes a trial. Otherwise it is 1,
    and the places hold the switch: a failed switch-over uses up all the spares at once.
    """

    def __init__(self, title: str, places: Sequence[tuple[Law, ...]], success: Value) -> None:
        super().__init__(title, [law for place in places for law in place], [success])
        self._places, self._success = places, success
        methods = {place[-1]._method for place in places} - {"closed form"}
        self._method = ", ".join(["count of failures by place", *sorted(methods)])

    def _estimated_error(self) -> float:
        return super()._estimated_error() * min(len(self._places), len(self._places[0]))

    def _readings(self, times: Array) -> Array:
        """Three rows: reliability, unreliability and density."""
        counts = {place: _count(place, times) for place in dict.fromkeys(self._places)}
        count = counts[self._places[0]]
        for done, place in enumerate(self._places[1:], 1):
            checkpoint(f"counting the failures in {self._title}", done / len(self._places))
            count = _together(count, counts[place])
        # The chance that failure k + 1 is the one that ends the group, if it comes.
        passed = self._success ** np.arange(len(count.exactly))
        fatal = passed * np.r_[np.full(len(passed) - 1, complement(self._success)), 1]
        return np.array([passed @ count.exactly, fatal @ count.beyond, _weighted(fatal, count)])

    def _chance(self, times: Array) -> Chance:
        return Chance(*np.minimum(self._readings(times)[:2], 1))

    def _density(self, times: Array) -> Array:
        densities: Array = self._readings(times)[2]
        # A pole at 0 meets a count that is still 0 there, so the limit is taken.
        if (is_open := np.isnan(densities) & (times == 0)).any():
            sooner, later = self._readings(np.array([1e-100, 1e-90]))[2]
            exponent = np.log10(later / sooner) / 10 if sooner else 1
            densities[is_open] = power_at_zero(sooner, exponent)
        if (is_open := np.isnan(densities)).any():
            densities[is_open] = self._readings(times[is_open] * (1 + 1e-14))[2]
        return densities


def _weighted(weights: Array, count: _Count) -> Array:
    return weights[weights > 0] @ count.passing[weights > 0]


def _count(place: tuple[Law, ...], times: Array) -> _Count:
    chances = [law._chance(times) for law in place]
    exactly = [chances[0].works, *map(gained, chances[1:], chances)]
    densities = [law._density(times) for law in place]
    return _Count(
        np.array(exactly), np.array([each.fails for each in chances]), np.array(densities)
    )


def _together(one: _Count, other: _Count) -> _Count:
    def convolved(first: Array, second: Array) -> Array:
        return np.array([(first[: k + 1] * second[k::-1]).sum(axis=0) for k in range(len(first))])

    with np.errstate(invalid="ignore"):
        return _Count(
            convolved(one.exactly, other.exactly),
            one.beyond + convolved(one.exactly, other.beyond),
            convolved(one.exactly, other.passing) + convolved(other.exactly, one.passing),
        )
