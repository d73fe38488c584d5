"""The DN law (diffusion, non-monotone): the inverse Gaussian by its mean and its spread."""

import math
from typing import Any

import numpy as np

from rbd.laws.chance import Array, Chance
from rbd.laws.law import HazardLaw
from rbd.laws.normal import normal_tail
from rbd.laws.parameters import Value, exact, positive
from rbd.laws.quadrature import integrate_smooth

_ROOT_PI = math.sqrt(math.pi)
#: So many times the mean, or so small a share of it, is as good as the limit.
_FAR = 1e100


class DN(HazardLaw):
    """The time at which drifting wear first reaches a limit; `cv` is std/mean.

    With a, b = (t ∓ mean)/(cv·√(2·mean·t)), the unreliability is
    (erfc(−a) + exp(−a²)·erfcx(b))/2, which avoids the textbook's factor exp(2/cv²).
    """

    def __init__(self, mean: Value, cv: Value) -> None:
        self.mean = positive(mean, "mean")
        self.cv = positive(cv, "cv")
        self._parameters = {"mean": mean, "cv": cv}

    def _arguments(self, times: Array) -> tuple[Array, Array, Array]:
        """The time in means, a, and b − a."""
        times = np.clip(times, self.mean / _FAR, self.mean * _FAR)
        x = times / self.mean
        width = math.sqrt(2) / (self.cv * np.sqrt(x))
        return x, (times - self.mean) / self.mean * width / 2, width

    def _cumulative_hazard(self, times: Array) -> Array:
        _, a, width = self._arguments(times)
        totals = _cumulative_hazard(a, width)
        totals[times > self.mean * _FAR] = np.inf
        return totals

    def _peak(self, x: Array) -> Array:
        """The density but for its factor exp(−a²)."""
        return x**-1.5 / (self.mean * self.cv * math.sqrt(2 * math.pi))

    def _density(self, times: Array) -> Array:
        x, a, _ = self._arguments(times)
        return self._peak(x) * np.exp(-(a**2))

    def _hazard(self, times: Array) -> Array:
        x, a, width = self._arguments(times)
        fails = _unreliability(a, width)
        late = fails > 0.5
        hazards = self._density(times) / np.maximum(1 - fails, 0.5)
        hazards[late] = 2 * self._peak(x[late]) / _erfcx_drop(a[late], width[late])
        return hazards

    def _sums(self, counts: Array, time: float) -> tuple[Chance, Array]:
        """At one time, the chance and the density of the sum of each count of lives.

        A sum of m is DN(m·mean, cv/√m), which has the same a + b, and b − a times m.
        """
        x, a, width = self._arguments(np.array([time]))
        a = a - (counts - 1) * width / 2
        chance = Chance.after(_cumulative_hazard(a, counts * width))
        return chance, counts * self._peak(x) * np.exp(-(a**2))

    def _landmarks(self) -> list[float]:
        return [self.mean / (1 + self.cv) ** 2, self.mean, self.mean * (1 + self.cv) ** 2]

    def _mttf(self) -> float:
        return self.mean

    def _std(self) -> float:
        return self.mean * self.cv

    def _formula(self, t: Any) -> Any:
        import sympy

        mean, cv = map(exact, self._parameters.values())
        spread = cv * sympy.sqrt(mean * t)
        reflected = sympy.exp(2 / cv**2) * normal_tail((t + mean) / spread)
        return normal_tail((t - mean) / spread) - reflected

    def _mttf_formula(self) -> Any:
        return exact(self._parameters["mean"])


def _unreliability(a: Array, width: Array) -> Array:
    from scipy.special import erfc, erfcx

    return (erfc(-a) + np.exp(-(a**2)) * erfcx(a + width)) / 2


def _cumulative_hazard(a: Array, width: Array) -> Array:
    fails = _unreliability(a, width)
    late = fails > 0.5
    totals = -np.log1p(-np.minimum(fails, 0.5))
    totals[late] = a[late] ** 2 - np.log(_erfcx_drop(a[late], width[late]) / 2)
    return totals


def _erfcx_drop(a: Array, width: Array) -> Array:
    """erfcx(a) − erfcx(a + width); where the two are close, the integral of the slope."""
    from scipy.special import erfcx

    drop = erfcx(a) - erfcx(a + width)
    close = width < 0.02 * np.maximum(a, 1)
    if close.any():
        drop[close] = integrate_smooth(_erfcx_fall, a[close], width[close])
    return drop


def _erfcx_fall(x: Array) -> Array:
    """Minus the slope of erfcx. Far out its two terms cancel, and Laplace's fraction serves."""
    from scipy.special import erfcx

    far, rest = np.maximum(x, 5), np.zeros_like(x)
    for k in range(24, 0, -1):
        rest = k / 2 / (far + rest)
    return 2 * np.where(x > 5, rest * erfcx(x), 1 / _ROOT_PI - x * erfcx(x))
