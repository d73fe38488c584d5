"""The integral of any hazard, kept on a ladder of times that grows as far as it is asked."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from rbd.errors import ModelError
from rbd.laws.chance import Array
from rbd.laws.quadrature import integrate_spans

TOLERANCE = 1e-13
#: Beyond this the reliability is 0 in floating point, and the hazard is not looked at.
_CERTAIN = 750.0
#: Close rungs where real lives lie, so that a short burst of hazard cannot slip between samples.
_LADDER = 2.0 ** np.concatenate(
    [np.arange(-200, -20, 2), np.arange(-20, 40, 0.25), np.arange(40, 101, 2)]
)


class HazardIntegral:
    """∫ hazard from `age` to `age + t`. The hazard may jump at `corners`."""

    def __init__(
        self, hazard: Callable[[Array], Array], corners: Sequence[float], age: float = 0
    ) -> None:
        self._hazard, self._age = hazard, age
        self._rungs = np.union1d(_LADDER, [each - age for each in corners if each > age])
        #: The integral up to each rung that has been reached.
        self._totals = self._from_start(self._rungs[:1])

    def up_to(self, times: Array) -> Array:
        self.extend(times.max(initial=0), _CERTAIN)
        known = self._totals
        below = np.minimum(np.searchsorted(self._rungs, times, "right"), len(known)) - 1
        totals = np.where(times > 0, np.inf, 0.0)
        early = (times > 0) & (below < 0)
        if early.any():
            totals[early] = self._from_start(times[early])
        alive = (below >= 0) & (known[below] < _CERTAIN)
        beyond = alive & (times > self._rungs[-1])
        inside = alive & ~beyond
        starts = self._rungs[below[inside]]
        totals[inside] = known[below[inside]] + self._over(starts, times[inside] - starts)
        if beyond.any():
            totals[beyond] = known[-1] + self._past_the_ladder(times[beyond])
        return totals

    def extend(self, time: float, enough: float) -> None:
        """Climb to the last rung before `time`, or until the integral is large enough."""
        last = int(np.searchsorted(self._rungs, time, "right"))
        while (done := len(self._totals)) < last and self._totals[-1] < enough:
            # Near the end of life, rung by rung: what the hazard does after it does not matter.
            stride = 1 if self._totals[-1] > 1 and self._rungs[done] < 2**40 else 4
            edges = self._rungs[done - 1 : min(done + stride, last)]
            fresh = self._totals[-1] + np.cumsum(self._over(edges[:-1], np.diff(edges)))
            self._totals = np.concatenate([self._totals[:done], fresh])

    def landmarks(self) -> list[float]:
        """The rung by which the integral so far has reached 1, or half of all that it does."""
        level = min(1, self._totals[-1] / 2)
        return [float(self._rungs[np.searchsorted(self._totals, level)])] if level else []

    def _over(self, starts: Array, widths: Array) -> Array:
        totals, wide = np.zeros(len(starts)), widths > 0
        totals[wide] = integrate_spans(
            self._hazard, self._age + starts[wide], widths[wide], TOLERANCE
        )
        return totals

    def _from_start(self, times: Array) -> Array:
        """Over so short a time the hazard is a power of t, which may be infinite at 0."""
        near, far = np.split(self._hazard(self._age + np.concatenate([times, 2 * times])), 2)
        with np.errstate(divide="ignore", invalid="ignore"):
            powers = np.where((near > 0) & (far > 0), 1 + np.log2(far / near), 1)
        if not (powers > 1e-9).all() or math.inf in near:
            raise ModelError(
                f"the hazard has no finite integral from t = {self._age:g}; it may be infinite "
                "there, but must grow more slowly than 1/t"
            )
        return times * near / powers

    def _past_the_ladder(self, times: Array) -> Array:
        """The hazard goes on as a power of t. Evaluated, t/(1 + t²) would overflow to 0."""
        end = self._rungs[-1]
        earlier, last = self._hazard(self._age + np.array([end / 2, end]))
        if not (earlier and last):
            return np.zeros(len(times))
        power, growth = 1 + math.log2(last / earlier), np.log(times / end)
        with np.errstate(over="ignore"):
            return last * end * (growth if abs(power) < 1e-9 else np.expm1(power * growth) / power)
