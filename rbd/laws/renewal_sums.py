"""Renewal of one part whose sums of lives have a closed form: exponential, gamma and DN."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from rbd.budget import checkpoint
from rbd.errors import LimitError
from rbd.laws.chance import Array, Chance
from rbd.laws.dn import DN
from rbd.laws.gamma import Gamma

_MOST_TERMS = 10**7


class Estimate(NamedTuple):
    value: Array
    #: The estimated absolute error; 0 where the value is exact but for rounding.
    error: Array

    @classmethod
    def exact(cls, value: Array) -> "Estimate":
        return cls(value, np.zeros(value.shape))


class Process(Protocol):
    """The failures of one part that is replaced at once. All times are finite."""

    def curves(self, times: Array) -> Estimate:
        """Two rows: the expected number of failures, and the failure flow."""

    def counts(self, most: int, time: float) -> Estimate:
        """The chance of exactly 0, 1, ..., `most` failures."""


def poisson(counts: Array | int, mean: Array | float) -> Array:
    from scipy.special import gammaln, xlogy

    return np.exp(xlogy(counts, mean) - mean - gammaln(counts + 1))


def long_run(times: Array, mean: float, cv: float) -> Array:
    """The curves once the process has forgotten its start."""
    return np.array([times / mean + (cv**2 - 1) / 2, np.full(times.shape, 1 / mean)])


class PoissonProcess:
    def __init__(self, rate: float) -> None:
        self._rate = rate

    def curves(self, times: Array) -> Estimate:
        return Estimate.exact(np.array([self._rate * times, np.full(times.shape, self._rate)]))

    def counts(self, most: int, time: float) -> Estimate:
        return Estimate.exact(poisson(np.arange(most + 1.0), self._rate * time))


class SummedProcess:
    """Ω(t) = Σ F*ᵐ(t), over the m for which the term is neither 0 nor 1."""

    def __init__(self, law: Gamma | DN) -> None:
        self._law = law
        self._mean = float(law._mttf())
        self._cv = float(law._std()) / self._mean

    def curves(self, times: Array) -> Estimate:
        curves = long_run(times, self._mean, self._cv)
        # Both a wide law's slow start and a narrow law's ripple have died away by then.
        settled = 200 * self._mean * max(self._cv, 1 / self._cv) ** 2
        for index in np.flatnonzero(times < settled):
            checkpoint("summing renewals", index / len(times))
            lives = self._lives_near(times[index])
            chance, density = self._law._sums(lives, times[index])
            curves[:, index] = lives[0] - 1 + chance.fails.sum(), density.sum()
        return Estimate.exact(curves)

    def _lives_near(self, time: float) -> Array:
        middle = time / self._mean
        reach = 12 * self._cv * math.sqrt(middle) + 2
        if isinstance(self._law, Gamma):
            reach += 40 * self._cv**2
        if reach > _MOST_TERMS:
            raise LimitError(
                f"the renewals of {self._law!r} up to t = {time:g} are too many to sum"
            )
        return np.arange(max(1, math.floor(middle - reach)), math.ceil(middle + reach) + 1.0)

    def counts(self, most: int, time: float) -> Estimate:
        chance, _ = self._law._sums(np.arange(1.0, most + 2), time)
        works, fails = Chance(np.append(0, chance.works), np.append(1, chance.fails))
        return Estimate.exact(np.where(works[1:] < 0.5, np.diff(works), 0.0 - np.diff(fails)))
