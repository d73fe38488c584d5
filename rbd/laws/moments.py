"""Moments of a time to failure, from its reliability curve alone.

The curve never rises, so its values on a coarse ladder of times bound what lies between the
rungs. That finds the range that matters, whatever the scale; quadrature does the rest.
"""

import math

import numpy as np

from rbd.errors import LimitError
from rbd.laws.chance import TINY, Array
from rbd.laws.law import Law
from rbd.laws.quadrature import integrate_in_log_time

_TOLERANCE = 1e-12
#: The share of the result that the ends of the range may leave out.
_NEGLIGIBLE = 1e-14
#: Rung i of the ladder is the time 16**i; floats reach about 250 rungs each way.
_RATIO = 16.0
_REACH = 250


def mean_life(law: Law) -> float:
    """The integral of the reliability over all time."""
    return moment(law, 1)


def standard_deviation(law: Law) -> float:
    mean = law._mttf()
    if mean in (0, math.inf):
        return mean
    variance = moment(law, 2) - mean**2
    if variance > 1e-3 * mean**2:
        return math.sqrt(variance)

    # So narrow a law loses its variance in that difference; each side of the mean keeps it.
    def spread(times: Array) -> Array:
        with np.errstate(over="ignore"):
            works, fails = law._chance(times)
        return 2 * times * np.abs(times - mean) * np.where(times < mean, fails, works)

    steps = 1 + 4.0 ** np.arange(-20, 30)
    edges = mean * np.concatenate([1 / steps[::-1], [1], steps])
    return math.sqrt(integrate_in_log_time(spread, edges, max(1e-10, law._error)))


def moment(law: Law, order: int) -> float:
    """The mean of T**order, where T is the time to failure; infinite where it has none."""
    at_start, in_the_end = _reliability(law, np.array([0, np.inf]))
    if in_the_end > 0:
        return math.inf
    if at_start == 0:
        return 0.0
    times, works = _ladder(law, order, at_start)
    powers = times**order
    negligible = _NEGLIGIBLE * (powers * works).max()
    tail = _tail(powers, works, negligible)
    if tail == math.inf:
        return tail
    # Up to the first rung the curve counts as flat, and after the last as 0 or as the tail.
    flat = np.flatnonzero(powers * (at_start - works) <= negligible)
    if not (flat.size and negligible):
        raise _out_of_range()
    weighty = np.flatnonzero(powers[1:] * works[:-1] > negligible)
    last = np.flatnonzero(works > TINY)[-1] if tail else weighty[-1] + 1
    first = min(flat[-1], last - 1)
    body = integrate_in_log_time(
        lambda t: order * t**order * _reliability(law, t),
        times[first : last + 1],
        max(_TOLERANCE, law._error),
    )
    return float(powers[first] * works[first] + body + tail)


def _reliability(law: Law, times: Array) -> Array:
    # At the far rungs a rate times a time may overflow, which rightly gives a reliability of 0.
    with np.errstate(over="ignore", under="ignore"):
        works = law._chance(times).works
    if not np.isfinite(works).all():
        time = times[~np.isfinite(works)][0]
        raise LimitError(f"the mean life needs the reliability at t = {time:g}, which has no value")
    return works


def _ladder(law: Law, order: int, at_start: float) -> tuple[Array, Array]:
    """Times and reliabilities, from where the curve is still flat to where it is 0.

    It starts around the landmarks, since far times can be costly for a law to evaluate.
    """
    reach = _REACH // order
    marks = np.asarray(law._landmarks(), dtype=np.float64)
    marks = np.log(marks[(marks > 0) & np.isfinite(marks)]) / math.log(_RATIO)
    low, high = (int(marks.min()), int(marks.max())) if marks.size else (0, 0)
    low, high = np.clip([low - 12, high + 4], [-reach, 2 - reach], [reach - 2, reach])
    rungs, works = np.empty(0), np.empty(0)
    fresh = np.arange(low, high + 1)
    while fresh.size:
        rungs = np.concatenate([rungs, fresh])
        works = np.concatenate([works, _reliability(law, _RATIO**fresh)])
        rising = np.argsort(rungs)
        rungs, works = rungs[rising], works[rising]
        powers = _RATIO ** (rungs * order)
        flat = powers[0] * (at_start - works[0]) <= _NEGLIGIBLE * (powers * works).max()
        below = np.arange(max(rungs[0] - len(rungs), -reach), rungs[0])
        above = np.arange(rungs[-1], min(rungs[-1] + len(rungs), reach)) + 1
        fresh = np.concatenate([[] if flat else below, above if works[-1] > 0 else []])
    return _RATIO**rungs, works


def _tail(powers: Array, works: Array, negligible: float) -> float:
    """What lies beyond the last rung at which floats can hold the reliability.

    Only a tail like a power of t leaves anything there, and that has a closed form.
    """
    held = np.flatnonzero(works > TINY)
    if 0 < len(held) < len(works) and works[held[-1]] > 1e-250:
        return 0.0  # It falls by fifty orders within one rung: the life ends there.
    if len(held) < 3:
        raise _out_of_range()
    last = held[-1]
    heights = (powers * works)[last - 2 : last + 1]
    if heights[-1] <= negligible:
        return 0.0
    step = math.log(powers[last] / powers[last - 1])
    earlier, decay = np.log(heights[:-1] / heights[1:]) / step
    if decay < 1e-13 and decay < earlier + 1e-13:
        return math.inf
    if decay > 0:
        tail = heights[-1] / decay
        if tail * abs(decay - earlier) / decay**2 <= 1e-10 * (tail + negligible / _NEGLIGIBLE):
            return float(tail)
    raise _out_of_range()


def _out_of_range() -> LimitError:
    return LimitError(
        "the mean life depends on times or reliabilities beyond the range of floating-point "
        "numbers; check the parameters, or ask for the reliability at given times instead"
    )
