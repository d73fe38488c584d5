"""The law of a part that does not age."""

import math
from typing import Any

import numpy as np

from rbd.laws.chance import Array, Chance
from rbd.laws.law import Law
from rbd.laws.parameters import Value, exact, non_negative


class Exponential(Law):
    """A constant failure rate: R(t) = exp(−rate·t)."""

    def __init__(self, rate: Value) -> None:
        self.rate = non_negative(rate, "rate")
        self._parameters = {"rate": rate}

    def _chance(self, times: Array) -> Chance:
        # A rate of 0 never fails, even at t = inf, where the product would be NaN.
        exponent = -self.rate * times if self.rate else -np.zeros_like(times)
        return Chance(np.exp(exponent), -np.expm1(exponent))

    def _density(self, times: Array) -> Array:
        return self.rate * self._chance(times).works

    def _landmarks(self) -> list[float]:
        return [1 / self.rate] if self.rate else []

    def _formula(self, t: Any) -> Any:
        import sympy

        return sympy.exp(-exact(self._parameters["rate"]) * t)

    def _mttf(self) -> float:
        return 1 / self.rate if self.rate else math.inf
