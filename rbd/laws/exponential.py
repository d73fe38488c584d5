"""The law of a part that does not age."""

import math
from collections.abc import Mapping
from typing import Any, Self

import numpy as np

from rbd.laws.chance import Array, Chance
from rbd.laws.law import Law
from rbd.laws.parameters import (
    Value,
    checked,
    complement,
    exact,
    is_symbolic,
    non_negative,
    positive,
)
from rbd.laws.traced import Traced, derived


class Exponential(Law):
    """A constant failure rate: R(t) = exp(−rate·t)."""

    #: The arguments of `from_reliability`, where that built the law.
    _point: Mapping[str, Value] | None = None

    def __init__(self, rate: Value) -> None:
        self.rate = non_negative(rate, "rate")
        self._parameters = {"rate": rate}

    @classmethod
    def from_reliability(cls, reliability: Value, time: Value) -> Self:
        """The constant rate that leaves this reliability at this time."""
        works = checked(reliability, "reliability", "above 0 and at most 1", lambda x: 0 < x <= 1)
        span = positive(time, "time")
        if is_symbolic(works) or is_symbolic(span):
            import sympy

            rate = -sympy.log(exact(reliability)) / exact(time)
        elif isinstance(reliability, Traced):
            rate = derived("div", -derived("log", reliability), time)
        else:
            exposure = -math.log1p(-complement(reliability)) if works > 0.5 else -math.log(works)
            rate = derived("div", exposure, time)
        law = cls(rate)
        law._point = {"reliability": reliability, "time": time}
        return law

    def _stated(self) -> tuple[str, Mapping[str, Value]]:
        return ("from_reliability", self._point) if self._point else super()._stated()

    def _chance(self, times: Array) -> Chance:
        return Chance.after(self._cumulative_hazard(times))

    def _cumulative_hazard(self, times: Array) -> Array:
        # A rate of 0 never fails, even at t = inf, where the product would be NaN.
        with np.errstate(over="ignore"):
            return self.rate * times if self.rate else np.zeros_like(times)

    def _further(self, age: float, times: Array) -> Array:
        return self._cumulative_hazard(times)

    def _hazard(self, times: Array) -> Array:
        return np.full(times.shape, self.rate)

    def _inverse(self, fails: Array, works: Array) -> Array:
        if not self.rate:
            return np.where(fails > 0, np.inf, 0.0)
        return Chance(works, fails).cumulative_hazard / self.rate

    def _density(self, times: Array) -> Array:
        return self.rate * self._chance(times).works

    def _landmarks(self) -> list[float]:
        return [1 / self.rate] if self.rate else []

    def _formula(self, t: Any) -> Any:
        import sympy

        return sympy.exp(-exact(self._parameters["rate"]) * t)

    def _mttf(self) -> float:
        return 1 / self.rate if self.rate else math.inf

    def _std(self) -> float:
        return self._mttf()
