"""The laws that come from the normal distribution."""

import math
from typing import Any

import numpy as np

from rbd.laws.chance import Array, Chance
from rbd.laws.law import HazardLaw
from rbd.laws.parameters import Value, exact, finite, positive
from rbd.laws.quadrature import integrate_smooth

_ROOT_2 = math.sqrt(2)


class TruncatedNormal(HazardLaw):
    """A normal life, given that it is positive. `mu` and `sigma` are those before truncation."""

    def __init__(self, mu: Value, sigma: Value) -> None:
        self.mu = finite(mu, "mu")
        self.sigma = positive(sigma, "sigma")
        self._parameters = {"mu": mu, "sigma": sigma}

    def _hazard(self, times: Array) -> Array:
        with np.errstate(over="ignore"):
            return _normal_hazard((times - self.mu) / self.sigma) / self.sigma

    def _cumulative_hazard(self, times: Array) -> Array:
        from scipy.special import log_ndtr

        start = -self.mu / self.sigma
        with np.errstate(over="ignore", invalid="ignore"):
            steps, z = times / self.sigma, (times - self.mu) / self.sigma
            if start > 0:
                growth = np.log(_normal_hazard(z) / _normal_hazard(np.array(start)))
                totals = steps * (start + steps / 2) + growth
            else:
                totals = log_ndtr(-start) - log_ndtr(-z)
        # Early on, those differences cancel, while the hazard has hardly changed.
        early = steps < 1 / (1 + abs(start))
        totals[early] = integrate_smooth(_normal_hazard, start, steps[early])
        return totals

    def _landmarks(self) -> list[float]:
        if self.mu > self.sigma:
            return [self.mu - self.sigma, self.mu, self.mu + self.sigma]
        return [self.sigma / (1 + abs(self.mu) / self.sigma)]

    def _mttf(self) -> float:
        if self.mu < -self.sigma:
            return super()._mttf()  # The closed form cancels.
        return self.mu + self.sigma**2 * float(self._hazard(np.zeros(1))[0])

    def _std(self) -> float:
        if self.mu < -self.sigma:
            return super()._std()
        return self.sigma * math.sqrt(1 - self._mttf() * float(self._hazard(np.zeros(1))[0]))

    def _formula(self, t: Any) -> Any:
        mu, sigma = map(exact, self._parameters.values())
        return normal_tail((t - mu) / sigma) / normal_tail(-mu / sigma)

    def _mttf_formula(self) -> Any:
        import sympy

        mu, sigma = map(exact, self._parameters.values())
        density = sympy.exp(-((mu / sigma) ** 2) / 2) / sympy.sqrt(2 * sympy.pi)
        return mu + sigma * density / normal_tail(-mu / sigma)


class LogNormal(HazardLaw):
    """The logarithm of the life is normal, with mean `mu` and standard deviation `sigma`."""

    def __init__(self, mu: Value, sigma: Value) -> None:
        self.mu = finite(mu, "mu")
        self.sigma = positive(sigma, "sigma")
        self._parameters = {"mu": mu, "sigma": sigma}

    def _score(self, times: Array) -> Array:
        with np.errstate(divide="ignore"):
            return (np.log(times) - self.mu) / self.sigma

    def _chance(self, times: Array) -> Chance:
        from scipy.special import ndtr

        z = self._score(times)
        return Chance(ndtr(-z), ndtr(z))

    def _cumulative_hazard(self, times: Array) -> Array:
        from scipy.special import log_ndtr

        return 0.0 - log_ndtr(-self._score(times))

    def _hazard(self, times: Array) -> Array:
        hazards, inside = np.zeros(times.shape), (times > 0) & (times < np.inf)
        hazards[inside] = _normal_hazard(self._score(times[inside])) / self.sigma / times[inside]
        return hazards

    def _inverse(self, fails: Array, works: Array) -> Array:
        from scipy.special import ndtri

        z = np.where(fails < 0.5, 1, -1) * ndtri(np.minimum(fails, works))
        return _exp(self.mu + self.sigma * z)

    def _landmarks(self) -> list[float]:
        return _exp(self.mu + self.sigma * np.array([-1, 0, 1])).tolist()

    def _mttf(self) -> float:
        return float(_exp(self.mu + self.sigma**2 / 2))

    def _std(self) -> float:
        return float(_exp(self.mu + self.sigma**2)) * math.sqrt(-math.expm1(-(self.sigma**2)))

    def _formula(self, t: Any) -> Any:
        import sympy

        mu, sigma = map(exact, self._parameters.values())
        return normal_tail((sympy.log(t) - mu) / sigma)

    def _mttf_formula(self) -> Any:
        import sympy

        mu, sigma = map(exact, self._parameters.values())
        return sympy.exp(mu + sigma**2 / 2)


def normal_tail(z: Any) -> Any:
    """Φ(−z) as a sympy expression."""
    import sympy

    # Evaluated, erfc(−x) would become 2 − erfc(x), which cancels in the tail.
    return sympy.erfc(z / sympy.sqrt(2), evaluate=False) / 2


def _normal_hazard(z: Array) -> Array:
    from scipy.special import erfcx

    with np.errstate(divide="ignore", over="ignore"):
        return math.sqrt(2 / math.pi) / erfcx(z / _ROOT_2)


def _exp(x: Any) -> Array:
    with np.errstate(over="ignore"):
        return np.exp(x)
