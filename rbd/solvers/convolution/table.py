"""A density held as polynomials: the logarithm of t·f(t) over the logarithm of time.

In these coordinates a power of t is a straight line and a steep tail a gentle curve, and an
absolute error is a relative error of the density, however small that is. We call t·f(t), the
probability per unit of log time, the flow.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from rbd.laws.chance import Array

#: The logarithm that stands for a flow of 0.
NONE = -2000.0
#: A panel narrower than this, in log time, is part of the closing in on a kink, jump or pole.
NARROW = 1e-5
#: And one narrower than this holds too few floats for anything but a constant.
SLIVER = 1e-9
_NODES, _WEIGHTS = legendre.leggauss(12)
#: The most that the log flow may change over one cell, for these nodes to integrate it exactly.
_CELL_RISE = 2.0
_MARKED_SHARES = np.array([1e-13, 1e-4])
_MOST_PEAKS = 12
_HEAVY, _LEAST_KNOWN = -5, 1e-165


class _Cells(NamedTuple):
    edges: Array
    #: The probability before and after each edge.
    before: Array
    after: Array


class Table:
    """`powers[i]` are the coefficients, lowest first, on the panel from `edges[i]` to the next.

    Each panel is mapped to [−1, 1]. Beyond the ends the flow goes on as a power of t, with the
    exponents `slopes`; an exponent of 0 means that it stops there.
    """

    def __init__(self, edges: Array, powers: Array, slopes: Array, error: float) -> None:
        self.edges, self._slopes = edges, slopes
        #: Estimated relative error.
        self.error = error
        self._widths = log_ratio(edges[:-1], edges[1:])
        tails = np.zeros((2, powers.shape[1]))
        ends = powers[0, ::2].sum() - powers[0, 1::2].sum(), powers[-1].sum()
        tails[:, 0], tails[:, 1] = np.where(slopes, ends, NONE), slopes
        self._powers = np.ascontiguousarray(np.vstack([tails[0], powers, tails[1]]).T)
        self._centres = np.r_[edges[0], edges[:-1] * np.exp(self._widths / 2), edges[-1]]
        self._scales = np.r_[1, 2 / self._widths, 1]

    def flow(self, times: Array) -> Array:
        """t·f(t), for an array of any shape."""
        return np.exp(self._log_flow(times))

    def _log_flow(self, times: Array) -> Array:
        panels = np.searchsorted(self.edges, times, side="right")
        with np.errstate(over="ignore"):
            x = np.log(np.clip(times / self._centres[panels], 5e-324, 1e308))
        x *= self._scales[panels]
        values: Array = self._powers[-1].take(panels)
        for row in self._powers[-2::-1]:
            values *= x
            values += row.take(panels)
        return values

    def density(self, times: Array) -> Array:
        inside = (times > 0) & (times < np.inf)
        values = np.zeros(len(times))
        with np.errstate(over="ignore"):
            values[inside] = np.exp(self._log_flow(times[inside]) - np.log(times[inside]))
        if self._slopes[0]:
            first = self.flow(self.edges[:1])[0] / self.edges[0]
            values[times == 0] = power_at_zero(first, self._slopes[0] - 1)
        return values

    def split(self, times: Array) -> tuple[Array, Array]:
        """The probability before and after each time. Neither is found from the other."""
        edges, before, after = self._cells
        within = np.clip(times, edges[0], edges[-1])
        cells = np.minimum(np.searchsorted(edges, within, side="right"), len(edges) - 1)
        earlier = before[cells - 1] + self._between(edges[cells - 1], within)
        later = after[cells] + self._between(within, edges[cells])
        early, late = times < edges[0], times > edges[-1]
        earlier[early], later[late] = self._tail(times[early], 0), self._tail(times[late], 1)
        later[early] += before[0] - earlier[early]
        earlier[late] += after[-1] - later[late]
        return earlier, later

    def _tail(self, times: Array, end: int) -> Array:
        """The probability beyond times that lie outside the panels."""
        if not self._slopes[end]:
            return np.zeros(len(times))
        beyond = self.flow(times) / abs(self._slopes[end])
        return np.where((times > 0) & (times < np.inf), beyond, 0)

    def _between(self, starts: Array, ends: Array) -> Array:
        halves = log_ratio(starts, ends) / 2
        times = starts[:, None] * np.exp(np.outer(halves, 1 + _NODES))
        return halves * (self.flow(times) @ _WEIGHTS)

    @cached_property
    def _cells(self) -> _Cells:
        rises = 2 * np.arange(len(self._powers)) @ np.abs(self._powers[:, 1:-1])
        counts = np.clip(np.ceil(rises / _CELL_RISE), 2, 2000).astype(int)
        counts[rises == 0] = 1
        panels = np.repeat(np.arange(len(counts)), counts)
        steps = np.arange(len(panels)) - (np.cumsum(counts) - counts)[panels]
        starts = self.edges[panels] * np.exp(self._widths[panels] * steps / counts[panels])
        edges = np.unique(np.r_[starts, self.edges[-1]])
        masses = self._between(edges[:-1], edges[1:])
        # An edge belongs to the panel on its right, so the first tail is read just before it.
        early, late = self._tail(np.nextafter(edges[:1], 0), 0), self._tail(edges[-1:], 1)
        return _Cells(
            edges, np.cumsum(np.r_[early, masses]), np.cumsum(np.r_[late, masses[::-1]])[::-1]
        )

    @property
    def mass(self) -> float:
        return float(self._cells.before[-1] + self._cells.after[-1])

    @cached_property
    def horizon(self) -> float:
        """Where a light tail stops being known. Only a heavy one really goes on as a power."""
        edges, _, after = self._cells
        if self._slopes[1] > _HEAVY:
            return np.inf
        return float(edges[np.count_nonzero(after[:-1] > _LEAST_KNOWN)])

    @cached_property
    def peaks(self) -> Array:
        """The times of the highest local maxima of the flow, highest first."""
        edges = self._cells.edges
        middles = edges[:-1] * np.exp(log_ratio(edges[:-1], edges[1:]) / 2)
        logs = np.r_[NONE, self._log_flow(middles), NONE]
        tops = np.flatnonzero((logs[1:-1] > logs[:-2]) & (logs[1:-1] >= logs[2:]))
        return middles[tops[np.argsort(-logs[1:-1][tops])][:_MOST_PEAKS]]

    @cached_property
    def breaks(self) -> Array:
        """The times at which the density is not smooth."""
        narrow = np.flatnonzero(self._widths < NARROW)
        runs = np.split(narrow, np.flatnonzero(np.diff(narrow) > 1) + 1) if narrow.size else []
        inner = [self.edges[run[self._widths[run].argmin()]] for run in runs]
        stops = self.edges[[0, -1]][self._slopes == 0]
        return np.unique(np.r_[inner, stops]) if self.mass else np.empty(0)

    @cached_property
    def slivers(self) -> Array:
        """The edges of the slivers at poles, whose steps carry probability that matters."""
        is_flat = (self._widths < SLIVER) & ~self._powers[1:, 1:-1].any(axis=0)
        panels = np.flatnonzero(is_flat & (np.exp(self._powers[0, 1:-1]) * self._widths > SLIVER))
        return self.edges[np.r_[panels, panels + 1]]

    @cached_property
    def marks(self) -> Array:
        """Times between which the flow is smooth and holds no surprise."""
        if not self.mass:
            return np.empty(0)
        edges, before, after = self._cells
        early = np.searchsorted(before, self.mass * _MARKED_SHARES) - 1
        late = np.searchsorted(-after, -self.mass * _MARKED_SHARES)
        shares = edges[np.clip(np.r_[early, late], 0, len(edges) - 1)]
        return np.unique(np.r_[shares, self.peaks, self.breaks, self.slivers])


def log_ratio(starts: Array, ends: Array) -> Array:
    """ln(end/start), with all its digits where the two are close."""
    return np.log1p((ends - starts) / starts)


def power_at_zero(value: float, exponent: float) -> float:
    """The limit at 0 of a power of t that has this value at some early time."""
    if abs(exponent) < 1e-7:
        return value
    return 0.0 if exponent > 0 else np.inf
