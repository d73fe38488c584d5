"""The integral of any hazard, kept on a ladder of times that grows as far as it is asked."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from rbd.budget import OutOfTime
from rbd.errors import LimitError, ModelError
from rbd.laws.chance import Array
from rbd.laws.quadrature import integrate_spans

TOLERANCE = 1e-13
#: Beyond this the reliability is 0 in floating point, and the hazard is not looked at.
_CERTAIN = 750.0
#: Where real lives lie. Rungs are close there, and what lies between them is searched for bursts.
_NEAR = 2.0**-20, 2.0**40
_LADDER = 2.0 ** np.concatenate(
    [np.arange(-200, -20, 2), np.arange(-20, 40, 0.25), np.arange(40, 101, 2)]
)
_LEAST_PIECES, _MOST_PIECES = 16, 20_000


class _Climb(NamedTuple):
    """The rising times that have been reached, and the integral up to each."""

    times: Array
    totals: Array


class HazardIntegral:
    """∫ hazard from `age` to `age + t`. The hazard may jump at `corners`."""

    def __init__(
        self, hazard: Callable[[Array], Array], corners: Sequence[float], age: float = 0
    ) -> None:
        self._hazard, self._age = hazard, age
        self._rungs = np.union1d(_LADDER, [each - age for each in corners if each > age])
        self._known = _Climb(self._rungs[:1], self._from_start(self._rungs[:1]))
        #: When the last burst was found that wide pieces miss, and the width that found it.
        self._burst = 0.0, math.inf

    def up_to(self, times: Array) -> Array:
        self.extend(times.max(initial=0), _CERTAIN)
        reached, known = self._known
        below = np.searchsorted(reached, times, "right") - 1
        totals = np.where(times > 0, np.inf, 0.0)
        early = (times > 0) & (below < 0)
        if early.any():
            totals[early] = self._from_start(times[early])
        alive = (below >= 0) & (known[below] < _CERTAIN)
        beyond = alive & (times > self._rungs[-1])
        inside = alive & ~beyond
        starts = reached[below[inside]]
        totals[inside] = known[below[inside]] + self._over(starts, times[inside] - starts)
        if beyond.any():
            totals[beyond] = known[-1] + self._past_the_ladder(times[beyond])
        return totals

    def extend(self, time: float, enough: float) -> None:
        """Climb to `time`, or until the integral is large enough."""
        reached, known = self._known
        while (start := reached[-1]) < min(time, self._rungs[-1]) and known[-1] < enough:
            # Late in life, rung by rung: what the hazard does after its end does not matter.
            stride = 1 if known[-1] > 1e-3 and start < _NEAR[1] else 4
            edges = np.r_[start, self._rungs[self._rungs > start][:stride]]
            try:
                # To a whole rung, so that no digit depends on the questions asked before.
                ends, gains = self._pieces(edges, known[-1])
            except OutOfTime:
                raise
            except Exception:  # The user's function need not have a value after `time`.
                if edges[-1] <= time:
                    raise
                ends, gains = self._pieces(np.r_[edges[edges < time], time], known[-1])
            reached, known = np.r_[reached, ends], np.r_[known, known[-1] + np.cumsum(gains)]
            self._known = _Climb(reached, known)

    def landmarks(self) -> list[float]:
        """The time by which the integral so far has reached 1, or half of all that it does."""
        reached, known = self._known
        level = min(1, known[-1] / 2)
        return [float(reached[np.searchsorted(known, level)])] if level else []

    def _pieces(self, edges: Array, so_far: float) -> tuple[Array, Array]:
        """Ends and integrals of pieces between the edges, cut finer until nothing new turns up.

        A burst is likely to come again, as a monthly test run does, and ever wider pieces would
        miss it. So they stay narrow for a while after one.
        """
        widths = np.diff(edges)
        gains = self._over(edges[:-1], widths)
        if not _NEAR[0] < edges[-1] <= _NEAR[1]:
            return edges[1:], gains
        found_at, narrow = self._burst
        count = max(_LEAST_PIECES, math.ceil(widths.max() / narrow) * (edges[0] < 4 * found_at))
        while count <= _MOST_PIECES:
            cuts = np.r_[np.linspace(edges[:-1], edges[1:], count, False).T.ravel(), edges[-1]]
            before = so_far + gains.sum()
            gains = self._over(cuts[:-1], np.diff(cuts), before)
            if math.isclose(so_far + gains.sum(), before, rel_tol=1e-10, abs_tol=1e-18):
                return cuts[1:], gains
            self._burst = edges[-1], widths.max() / count
            count = 2 * count + 1
        raise LimitError(
            f"the hazard has too many short bursts near t = {self._age + edges[0]:g} to be "
            "integrated; give its average over a cycle"
        )

    def _over(self, starts: Array, widths: Array, total: float = 0) -> Array:
        totals, wide = np.zeros(len(starts)), widths > 0
        totals[wide] = integrate_spans(
            self._hazard, self._age + starts[wide], widths[wide], TOLERANCE, total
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
