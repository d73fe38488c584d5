"""A frozen scipy.stats distribution as a law."""

import math
from typing import Any

import numpy as np

from rbd.errors import ModelError
from rbd.laws.chance import TINY, Array, Chance
from rbd.laws.law import Law


class Frozen(Law):
    """The tails are as precise as the distribution's own `sf` and `cdf`."""

    def __init__(self, distribution: Any) -> None:
        self.distribution = distribution
        self._parameters = {"distribution": distribution}
        if not (hasattr(distribution, "dist") and hasattr(distribution, "support")):
            raise ModelError(
                "a scipy distribution must be frozen with its parameters, "
                "as in scipy.stats.weibull_min(1.5, scale=1000)"
            )
        if not hasattr(distribution.dist, "pdf"):
            raise ModelError(f"{self!r} is discrete, but a time needs a continuous distribution")
        start, end = distribution.support()
        if np.ndim(start) or not start < end:
            raise ModelError(f"{self!r} needs one valid number for each parameter")
        if start < 0:
            raise ModelError(
                f"{self!r} allows times below 0; truncate it at 0, as TruncatedNormal does"
            )
        self._support = float(start), float(end)

    def _call(self, method: str, values: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.array(getattr(self.distribution, method)(values), np.float64)

    def _chance(self, times: Array) -> Chance:
        chance = Chance(self._call("sf", times), self._call("cdf", times))
        if (lacking := np.isnan(chance.works + chance.fails)).any():
            raise ModelError(f"{self!r} has no value at t = {times[lacking][0]:g}")
        return chance

    def _density(self, times: Array) -> Array:
        density = self._call("pdf", times)
        # Far out, scipy may multiply a factor that has overflowed by one that has underflowed.
        lacking = np.flatnonzero(np.isnan(density))
        density[lacking[np.minimum(*self._chance(times[lacking])) == 0]] = 0
        return density

    def _hazard(self, times: Array) -> Array:
        hazards = super()._hazard(times)
        far = np.isnan(hazards)
        log_works = self._call("logsf", times[far])
        # The difference of two huge logarithms has no digits left.
        log_works[log_works < -1e6] = np.nan
        hazards[far] = np.exp(self._call("logpdf", times[far]) - log_works)
        return hazards

    def _cumulative_hazard(self, times: Array) -> Array:
        chance = self._chance(times)
        totals, far = chance.cumulative_hazard, chance.works < TINY
        totals[far] = -self._call("logsf", times[far])
        return totals

    def _inverse(self, fails: Array, works: Array) -> Array:
        times, early = np.empty(fails.shape), fails < 0.5
        times[early] = self._call("ppf", fails[early])
        times[~early] = self._call("isf", works[~early])
        return np.where(fails > 0, times, 0.0)

    def _landmarks(self) -> list[float]:
        times = [*self._support, *self._call("ppf", np.array([0.1, 0.5, 0.9])).tolist()]
        return sorted(time for time in times if 0 < time < math.inf)

    def _mttf(self) -> float:
        with np.errstate(all="ignore"):
            return self._moment(1, float(self.distribution.mean()))

    def _std(self) -> float:
        with np.errstate(all="ignore"):
            mean, variance = self._mttf(), float(self.distribution.var())
        is_finite = variance >= 0 and self._moment(2, variance + mean**2) < math.inf
        return math.sqrt(variance) if is_finite else math.inf

    def _moment(self, order: int, claimed: float) -> float:
        """scipy's value, unless it breaks Markov's inequality.

        Where a moment is infinite, scipy may give NaN, or carry on with a formula that is void.
        """
        works = np.array([0.5, 1e-6, 1e-14])
        times = self._call("isf", works)
        known = np.isfinite(times)
        with np.errstate(over="ignore"):
            least = (times[known] ** order * works[known]).max()
        return claimed if claimed >= least else math.inf

    def __repr__(self) -> str:
        frozen = self.distribution
        arguments = [*map(str, frozen.args), *(f"{k}={v}" for k, v in frozen.kwds.items())]
        return f"scipy.stats.{frozen.dist.name}({', '.join(arguments)})"
