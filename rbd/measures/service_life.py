"""The first time at which a failure flow, which may rise and fall, reaches a limit."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

import numpy as np

from rbd.errors import LimitError
from rbd.laws.chance import Array
from rbd.laws.exponential import Exponential
from rbd.laws.law import Law
from rbd.laws.renewal_sums import Estimate

Flow: TypeAlias = Callable[[Array], Estimate]

#: The chances of failure and of survival that bound the times where a part's flow has features.
_FAILS = np.array([1e-12, 0.16, 0.84, 0.999])
#: A flow must clear a limit by this share, or it only tends to it.
_ROUNDING = 1e-13


def first_time_at(limit: float, flow: Flow, long_run: float, laws: Sequence[Law]) -> float:
    if flow(np.zeros(1)).value[0] >= limit:
        return 0.0
    ageing = [law for law in laws if not isinstance(law, Exponential)]
    marks = np.array([law._inverse(_FAILS, 1 - _FAILS) for law in ageing]).reshape(-1, 4)
    finite = marks[np.isfinite(marks) & (marks > 0)]
    if not finite.size:
        return math.inf
    # The steps must resolve the peaks of the narrowest law, which blur as renewals go by.
    is_whole = np.isfinite(marks[:, 2]) & (marks[:, 1] > 0)
    spread = np.log(marks[is_whole, 2] / marks[is_whole, 1]).min(initial=1) / 2
    step = max(min(spread / 8, max(spread**2 / 8, 1e-3)), 1e-5)
    horizon = math.inf if long_run > limit * (1 + 1e-7) else 16 * finite.max()
    before = 0.0
    for times in _stretches(finite.min(), horizon, step):
        times = np.append(before, times)
        if (found := _first_in(limit, flow, times)) is not None:
            return found
        before = times[-3]
    return math.inf


def _stretches(start: float, end: float, step: float) -> Iterator[Array]:
    """Rising times, a stretch at a time. Each begins with the last two of the one before."""
    ratios = np.exp(step * np.arange(math.ceil(math.log(4) / step) + 2))
    while start < min(end, 1e300):
        yield start * ratios
        start *= ratios[-2]


def _first_in(limit: float, flow: Flow, times: Array) -> float | None:
    """Look closer wherever the flow reaches the limit, or has a peak that nearly does."""
    pending = [times]
    while pending:
        times = pending.pop()
        values, errors = flow(times)
        reached = np.flatnonzero(values > limit * (1 + _ROUNDING))
        end = reached[0] if reached.size else len(times)
        if (errors[: end + 1] > np.maximum(1e-4 * limit, limit - values[: end + 1])).any():
            raise LimitError(
                f"the failure flow near t = {times[-1]:g} cannot be found well enough to compare "
                "with the limit; gamma and DN laws have closed forms"
            )
        if reached.size:
            low, high = times[max(end - 1, 0)], times[end]
            if high - low <= 1e-13 * high + 1e-300:
                return float(high)
            pending = [np.linspace(low, high, 17)]
        rise, fall = values[1:-1] - values[:-2], values[1:-1] - values[2:]
        # Between samples, a smooth peak rises by less than it does from one to the next.
        room = np.maximum(rise, fall)
        is_peak = (np.minimum(rise, fall) >= 0) & (room > errors[1:-1] + 1e-10 * limit)
        peaks = 1 + np.flatnonzero(is_peak & (values[1:-1] + room >= limit))
        pending += [np.linspace(times[i - 1], times[i + 1], 17) for i in peaks[peaks < end][::-1]]
    return None
