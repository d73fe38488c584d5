"""Adaptive Chebyshev interpolation, which turns a flow into a `Table`."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from rbd.budget import checkpoint
from rbd.errors import LimitError
from rbd.laws.chance import Array
from rbd.solvers.convolution.panels import cuts
from rbd.solvers.convolution.table import NARROW, NONE, SLIVER, Table, log_ratio

#: Gives t·f(t) and its absolute error.
Flow: TypeAlias = Callable[[Array], tuple[Array, Array]]

#: Flows below this are not followed. Times are kept to where they leave the density a float.
FLOOR = 1e-180
EARLIEST, LATEST = 1e-150, 1e100

_TOLERANCE = 1e-9
_DEGREE = 16
#: Far below a sliver, so that a table can follow the slivers of those that it is made from.
_NARROWEST = 1e-13
_MOST_PANELS = 6000
_UNDERFLOW = 1e-305
_SHARES = (1 + chebyshev.chebpts2(_DEGREE + 1)) / 2
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(2 * _SHARES - 1, _DEGREE)).T
_TO_POWERS = np.array(
    [np.pad(chebyshev.cheb2poly([0] * n + [1]), (0, _DEGREE - n)) for n in range(_DEGREE + 1)]
)


def tabulate(
    flow: Flow, seeds: Array, mass: Callable[[Array, Array], Array] | None = None
) -> Table:
    """The table from the first of the rising `seeds` to the last; no peak may hide between two.

    `mass` gives the probability between two times. It fills in the last sliver around a pole,
    where floats are too coarse to follow the density.
    """
    if len(seeds) < 2:
        raise LimitError(f"a life lies outside the times from {EARLIEST:g} to {LATEST:g}")
    starts, ends = seeds[:-1], seeds[1:]
    kept: list[Array] = []
    rounds, count, error = 0, 0, 0.0
    while starts.size:
        checkpoint("tabulating a standby group")
        if (count := count + len(starts)) > _MOST_PANELS:
            raise LimitError("a density is too rough to tabulate")
        widths = log_ratio(starts, ends)
        times = _spread(starts, ends, _SHARES)
        times[:, -1] = np.nextafter(ends, 0)  # The end itself belongs to the next panel.
        values, errors = (each.reshape(times.shape) for each in flow(times.ravel()))
        series, misfits, is_resolved = _fitted(values, errors, widths)
        highest = values.max(axis=1)
        is_sliver = widths < (SLIVER if mass else np.maximum(SLIVER / (1 + highest), _NARROWEST))
        is_resolved &= ~is_sliver
        if is_sliver.any():
            level = np.median(values[is_sliver], axis=1)
            if mass is not None:
                level = mass(starts[is_sliver], ends[is_sliver]) / widths[is_sliver]
            series[is_sliver] = 0
            series[is_sliver, 0] = np.log(np.maximum(level, _UNDERFLOW))
        is_empty = (highest < FLOOR) | (is_sliver & (series[:, 0] < np.log(FLOOR)))
        series[is_empty] = np.r_[NONE, np.zeros(_DEGREE)]
        done = is_resolved | is_sliver | is_empty
        # Next to a break or to the floor, a misfit counts by the probability that it touches.
        is_ordinary = (widths > NARROW) & (highest > FLOOR * 1e30)
        weights = np.where(is_ordinary, 1, np.minimum(highest * widths, 1))
        error = max(error, (misfits * weights)[is_resolved].max(initial=0))
        kept.append(np.column_stack([starts, ends, series])[done])
        edges = _spread(starts[~done], ends[~done], cuts(series[~done], rounds))
        starts, ends = edges[:, :-1].ravel(), edges[:, 1:].ravel()
        starts, ends = starts[starts < ends], ends[starts < ends]
        rounds += 1
    panels = np.vstack(kept)
    return _table(panels[np.argsort(panels[:, 0])], error)


def _spread(starts: Array, ends: Array, shares: Array) -> Array:
    times = starts[:, None] * np.exp(log_ratio(starts, ends)[:, None] * shares)
    times[:, -1] = ends
    return times


def _fitted(values: Array, errors: Array, widths: Array) -> tuple[Array, Array, NDArray[np.bool_]]:
    """Each panel's Chebyshev series, its error, and whether finer panels would gain nothing."""
    values = np.maximum(values, _UNDERFLOW)
    logs = np.log(values)
    series = (logs - logs[:, :1]) @ _TO_CHEBYSHEV
    series[:, 0] += logs[:, 0]
    misfits = np.abs(series[:, -3:]).max(axis=1)
    given = (np.minimum(errors, values) / values).max(axis=1)
    rounding = 1e-15 * (10 + np.ptp(logs, axis=1)) / widths
    noise = np.minimum(np.median(errors / values, axis=1) + rounding, 1e-3)
    noise += np.minimum(100 * FLOOR / values.max(axis=1), 1e-3)
    is_resolved = (misfits <= _TOLERANCE + noise) & (values.min(axis=1) > _UNDERFLOW)
    return series, np.maximum(misfits, np.minimum(given, 10 * misfits)), is_resolved


def _table(panels: Array, error: float) -> Table:
    """Without the empty panels at the ends, and going on past an end that is no real stop."""
    live = np.flatnonzero(panels[:, 2] > NONE)
    panels = panels[live[0] : live[-1] + 1] if live.size else panels[:1]
    edges, series = np.r_[panels[:, 0], panels[-1, 1]], panels[:, 2:]
    slopes = np.zeros(2)
    for end, side, limit in [(0, -1, EARLIEST), (-1, 1, LATEST)]:
        width = log_ratio(panels[end, 0], panels[end, 1])
        slope = chebyshev.chebval(side, chebyshev.chebder(series[end])) * 2 / width
        fades = chebyshev.chebval(side, series[end]) < np.log(FLOOR * 1e30)
        if (fades or edges[end] == limit) and slope * side < 0 and width > NARROW:
            slopes[end] = slope
    return Table(edges, series @ _TO_POWERS, slopes, error)


def seeds_around(times: Array, earliest: float, latest: float) -> Array:
    """The ends, the times between them, and ever wider steps from the outermost of those."""
    earliest, latest = max(earliest, EARLIEST), min(latest, LATEST)
    latest = max(latest, 2 * earliest) if latest <= earliest else latest
    times = np.clip(times if times.size else np.ones(1), earliest, latest)
    steps = np.exp([1.5, 5, 15, 40, 120])
    ladder = np.r_[times.min() / steps, times, times.max() * steps]
    return np.unique(np.r_[earliest, np.clip(ladder, earliest, latest), latest])
