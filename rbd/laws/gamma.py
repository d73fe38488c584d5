"""The gamma law, and Erlang's: the sum of several exponential lives."""

import math
from typing import Any

import numpy as np

from rbd.laws.chance import Array, Chance
from rbd.laws.law import Law
from rbd.laws.parameters import Value, exact, positive, whole
from rbd.laws.traced import Traced

#: Below this reliability, the tail comes from a continued fraction that needs few terms.
_FAR = 1e-100
#: Above this shape, scipy's early tail and the plain density lose digits, and expansions have them.
_LARGE = 1e5


class Gamma(Law):
    """The density is proportional to t^(shape − 1)·exp(−rate·t); the mean is shape/rate."""

    def __init__(self, shape: Value, rate: Value) -> None:
        self.shape = positive(shape, "shape")
        self.rate = positive(rate, "rate")
        self._parameters = {"shape": shape, "rate": rate}

    def _scaled(self, times: Array) -> Array:
        with np.errstate(over="ignore"):
            return self.rate * times

    def _chance(self, times: Array) -> Chance:
        return _chance(self.shape, self._scaled(times))

    def _log_density(self, times: Array) -> Array:
        """Without the factor `rate`."""
        return _log_density(self.shape, np.minimum(self._scaled(times), np.finfo(float).max))

    def _density(self, times: Array) -> Array:
        with np.errstate(over="ignore"):
            return self.rate * np.exp(self._log_density(times))

    def _far_hazard(self, times: Array) -> Array:
        """Legendre's continued fraction, without the factor `rate`."""
        x = np.minimum(self._scaled(times), 1e300)
        rest = np.zeros_like(x)
        for k in range(40, 0, -1):
            rest = k * (self.shape - k) / (x - self.shape + 2 * k + 1 + rest)
        return (x - self.shape + 1 + rest) / x

    def _hazard(self, times: Array) -> Array:
        works = self._chance(times).works
        hazards, far = self._density(times) / np.maximum(works, _FAR), works < _FAR
        hazards[far] = self.rate * self._far_hazard(times[far])
        return hazards

    def _cumulative_hazard(self, times: Array) -> Array:
        chance = self._chance(times)
        totals, far = chance.cumulative_hazard, (chance.works < _FAR) & np.isfinite(times)
        if far.any():
            totals[far] = np.log(self._far_hazard(times[far])) - self._log_density(times[far])
        return totals

    def _inverse(self, fails: Array, works: Array) -> Array:
        from scipy.special import gammainccinv, gammaincinv

        if self.shape > _LARGE:
            return super()._inverse(fails, works)
        x, early = np.empty(fails.shape), fails < 0.5
        x[early] = gammaincinv(self.shape, fails[early])
        x[~early] = gammainccinv(self.shape, works[~early])
        return x / self.rate

    def _sums(self, counts: Array, time: float) -> tuple[Chance, Array]:
        """At one time, the chance and the density of the sum of each count of lives."""
        shapes, x = counts * self.shape, self.rate * time
        return _chance(shapes, x), self.rate * np.exp(_log_density(shapes, x))

    def _landmarks(self) -> list[float]:
        return [self._mttf()]

    def _mttf(self) -> float:
        return self.shape / self.rate

    def _std(self) -> float:
        return math.sqrt(self.shape) / self.rate

    def _formula(self, t: Any) -> Any:
        import sympy

        shape, rate = map(exact, self._parameters.values())
        if shape.is_Integer and shape <= 50:
            terms = [(rate * t) ** k / sympy.factorial(k) for k in range(shape)]
            return sympy.Add(*terms) * sympy.exp(-rate * t)
        return sympy.uppergamma(shape, rate * t, evaluate=False) / sympy.gamma(shape)

    def _mttf_formula(self) -> Any:
        shape, rate = map(exact, self._parameters.values())
        return shape / rate


class Erlang(Gamma):
    """The time to pass through so many exponential phases, each left at `rate`."""

    def __init__(self, phases: int, rate: Value) -> None:
        # The law keeps the trace of its phases, so they need not be pinned.
        count = float(phases) if isinstance(phases, Traced) else phases
        self.phases = whole(count, "phases", least=1)
        super().__init__(self.phases, rate)
        self._parameters = {"phases": phases, "rate": rate}


def _chance(shapes: Any, x: Any) -> Chance:
    from scipy.special import erfc, gammainc, gammaincc

    works, fails = gammaincc(shapes, x), np.minimum(gammainc(shapes, x), 1)
    if (early := (shapes > _LARGE) & (x > 0) & (fails < 1e-4)).any():
        # Temme's uniform expansion, to its second term.
        a, x = (each[early] for each in np.broadcast_arrays(shapes, x))
        mu, fall = (x - a) / a, _fall(a, x)
        eta = -np.sqrt(2 * fall / a)
        terms = 1 / mu - 1 / eta + (eta**-3 - mu**-3 - mu**-2 - 1 / (12 * mu)) / a
        fails[early] = erfc(np.sqrt(fall)) / 2 - np.exp(-fall) / np.sqrt(2 * np.pi * a) * terms
        works[early] = 1 - fails[early]
    return Chance(works, fails)


def _log_density(shapes: Any, x: Any) -> Array:
    from scipy.special import gammaln, xlogy

    logs: Array = xlogy(shapes - 1, x) - x - gammaln(shapes)
    if (large := (shapes > _LARGE) & (x > 0) & np.isfinite(logs)).any():
        a, x = (each[large] for each in np.broadcast_arrays(shapes, x))
        logs[large] = np.log(a / (2 * np.pi)) / 2 - 1 / (12 * a) - np.log(x) - _fall(a, x)
    return logs


def _fall(a: Array, x: Array) -> Array:
    """By how much ln(xᵃ·exp(−x)) lies below its peak."""
    with np.errstate(divide="ignore"):
        return x - a - a * np.log1p((x - a) / a)
