"""The mean unavailability over a mission (PFDavg), and its safety integrity level."""

import math

import numpy as np

from rbd.budget import checkpoint
from rbd.errors import ModelError
from rbd.laws.chance import Array, as_times
from rbd.laws.quadrature import integrate_in_log_time
from rbd.laws.share import Share
from rbd.laws.timed import Unavailability
from rbd.measures.availability import unavailability
from rbd.solvers.solution import Solution

#: The mean unavailability that each of SIL 1 to 4 stays below, in low-demand mode (IEC 61508).
SIL_LIMITS = (1e-1, 1e-2, 1e-3, 1e-4)
_TOLERANCE = 1e-9
#: Shares of a stretch between two tests. A repair may be over within the smallest of them.
_EDGES = np.array([1e-13, 1e-8, 1e-5, 1e-3, 1e-1, 1.0])
_BATCH = 20_000


def mean_unavailability(solution: Solution, t: float) -> float:
    """The average of the unavailability from 0 to t.

    The curve jumps at each test and is smooth between them. The stretches are laid over each
    other, and their sum is integrated over the logarithm of the share of a stretch that has passed.
    """
    if np.ndim(t):
        raise ModelError("the mean unavailability takes one time, the length of the mission")
    end = float(as_times(t)[0])
    if not solution.timed or end in (0, math.inf):
        return float(unavailability(solution, end))
    # Whatever the model lacks is reported here, before its test times are looked at.
    unavailability(solution, 0.0)
    edges = _breaks(solution, end)
    starts, widths = edges[:-1], np.diff(edges)
    # Rounding must not carry a time across the test at either end of its stretch.
    margins = np.minimum(16 * np.spacing(edges[1:]), widths / 2)
    earliest, latest = np.where(starts > 0, starts + margins, 0), edges[1:] - margins

    def weighted(shares: Array) -> Array:
        total, step = np.zeros(len(shares)), max(_BATCH // len(shares), 1)
        for first in range(0, len(starts), step):
            checkpoint("averaging the unavailability", first / len(starts))
            some = slice(first, first + step)
            times = np.clip(
                starts[some] + np.outer(shares, widths[some]), earliest[some], latest[some]
            )
            total += unavailability(solution, times) @ (widths[some] / end)
        return shares * total

    head = weighted(_EDGES[:1])[0]
    return min(float(head + integrate_in_log_time(weighted, _EDGES, _TOLERANCE)), 1.0)


def _breaks(solution: Solution, end: float) -> Array:
    """0, each time at which a test begins or ends, and `end`."""
    laws = {
        each.law.law if isinstance(each.law, Share) else each.law
        for each in solution.model.components
    }
    times = np.array([0.0, end])
    for law in laws:
        if isinstance(law, Unavailability):
            jumps = law._jumps(end)
            times = np.union1d(times, jumps[jumps < end])
    return times


def sil_band(mean: float) -> int:
    """The highest low-demand SIL that the mean unavailability allows, or 0 for none."""
    # A mean that is on a limit but for the error of its integral must not get the better band.
    return sum(mean * (1 + _TOLERANCE) < limit for limit in SIL_LIMITS)
