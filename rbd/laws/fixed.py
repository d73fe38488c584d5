"""A probability that does not depend on time."""

import math
from typing import Any

import numpy as np

from rbd.laws.chance import Array, Chance
from rbd.laws.law import Law
from rbd.laws.parameters import Value, complement, exact, probability


class Fixed(Law):
    """Drawn once, at t = 0: the part has failed from the start, or it never fails."""

    _timed = False

    def __init__(self, *, reliability: Value = None, unreliability: Value = None) -> None:
        if unreliability is None:
            self.works = probability(reliability, "reliability")
            self.fails = complement(reliability)
            self._parameters = {"reliability": reliability}
        else:
            self.fails = probability(unreliability, "unreliability")
            self.works = complement(unreliability)
            self._parameters = {"unreliability": unreliability}

    def _chance(self, times: Array) -> Chance:
        return Chance(np.full(times.shape, self.works), np.full(times.shape, self.fails))

    def _density(self, times: Array) -> Array:
        return np.zeros(times.shape)

    def _inverse(self, fails: Array, works: Array) -> Array:
        reached = np.where(fails < 0.5, fails <= self.fails, works >= self.works)
        return np.where(reached, 0.0, np.inf)

    def _landmarks(self) -> list[float]:
        return []

    def _formula(self, t: Any) -> Any:
        ((name, value),) = self._parameters.items()
        return exact(value) if name == "reliability" else 1 - exact(value)

    def _mttf(self) -> float:
        return math.inf if self.works else 0.0
