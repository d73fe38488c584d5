"""Adaptive Clenshaw–Curtis quadrature, one vectorised call to a round.

The rule samples the ends of its panels. A falling curve therefore cannot hide a drop from it, as
it can between the outer node of a Gauss rule and the panel's end.
"""

from collections.abc import Callable

import numpy as np

from rbd.budget import checkpoint
from rbd.errors import LimitError
from rbd.laws.chance import TINY, Array

_DEGREE = 32
_MOST_ROUNDS = 60
_MOST_POINTS = 400_000
#: How far above the tolerance an error may stay once finer panels no longer lower it. That is
#: rounding in the integrand: a product of 100,000 factors has only eleven good digits.
_NOISE = 100
_SPANS_AT_ONCE = 1024
_MOST_PANELS = 100_000
#: The absolute error in a cumulative hazard that is put down to rounding.
_ROUNDING = 1e-19


def _rule() -> tuple[Array, Array, Array]:
    """Nodes and weights on [0, 1], and the map from values to the last Chebyshev coefficients."""
    index = np.arange(_DEGREE + 1)
    angles = np.pi * index / _DEGREE
    halved = np.where(index % _DEGREE, 1.0, 0.5)
    transform = np.cos(np.outer(angles, index)) * np.outer(halved, halved) * 2 / _DEGREE
    weights = transform[:, ::2] @ (1 / (1 - index[::2] ** 2))
    return np.sin(angles / 2) ** 2, weights, transform[:, -4:]


_NODES, _WEIGHTS, _LAST_COEFFICIENTS = _rule()


def integrate_in_log_time(f: Callable[[Array], Array], edges: Array, tolerance: float) -> float:
    """The integral of f(t) d(ln t), for f ≥ 0, over the panels between the rising `edges`."""
    fresh = np.column_stack([edges[:-1], edges[1:]])
    kept = np.empty((0, 4))
    points, previous = 0, np.inf
    for done in range(_MOST_ROUNDS):
        checkpoint("integrating over time")
        points += len(fresh) * len(_NODES)
        if points > _MOST_POINTS:
            break
        panels = np.vstack([kept, _measured(f, fresh)])
        total, error = panels[:, 2:].sum(axis=0)
        allowed = tolerance * total
        if error <= allowed or previous / 1.5 < error <= _NOISE * allowed:
            return float(total)
        previous = error
        panels = panels[np.argsort(panels[:, 3])]
        good = np.cumsum(panels[:, 3]) <= allowed / 2
        # What two halvings leave unresolved is a kink or a cliff, which is closed in on faster.
        kept, fresh = panels[good], _split(panels[~good], 2 if done < 2 else 4)
    raise LimitError(
        f"the integral over time does not settle to a relative error of {tolerance:g}, because "
        "the reliability curve is too rough; ask for the reliability at given times instead"
    )


def integrate_smooth(f: Callable[[Array], Array], starts: Array | float, widths: Array) -> Array:
    """The integral of f(t) dt over each span, where f is known to vary little within one."""
    return widths * (f((starts + np.outer(_NODES, widths)).T) @ _WEIGHTS)


def integrate_spans(
    f: Callable[[Array], Array], starts: Array, widths: Array, tolerance: float, total: float = 0
) -> Array:
    """The integral of f(t) dt, for f ≥ 0, over each span, to a relative tolerance of its own.

    A span is given by its width, which start + width may be too coarse to hold. Spans that are
    small parts of a known `total` need not chase the rounding in f.
    """
    totals = np.zeros(len(starts))
    floor = max(min(_ROUNDING, _NOISE * tolerance * total), TINY)
    for first in range(0, len(starts), _SPANS_AT_ONCE):
        batch = slice(first, first + _SPANS_AT_ONCE)
        totals[batch] = _integrate_batch(f, starts[batch], widths[batch], tolerance, floor)
    return totals


def _integrate_batch(
    f: Callable[[Array], Array], starts: Array, widths: Array, tolerance: float, floor: float
) -> Array:
    count = len(starts)
    totals, spans = np.zeros(count), np.arange(count)
    while len(spans) <= _MOST_PANELS:
        checkpoint("integrating a hazard")
        times = starts[:, None] + np.outer(widths, _NODES)
        values = f(times.ravel()).reshape(times.shape)
        with np.errstate(invalid="ignore", over="ignore"):
            integrals = widths * (values @ _WEIGHTS)
            errors = widths * np.abs(values @ _LAST_COEFFICIENTS).max(axis=1)
        allowed = tolerance * (totals + np.bincount(spans, integrals, count))
        # A span that is rough all over shows the rounding in f, which no finer panel cures.
        allowed += _ROUNDING * (np.bincount(spans, minlength=count) > 64)
        rough = (errors > np.maximum(allowed[spans], floor)) & (widths > 4 * np.spacing(starts))
        totals += np.bincount(spans[~rough], integrals[~rough], count)
        if not rough.any():
            return totals
        quarters = widths[rough] / 4
        starts = (starts[rough, None] + np.outer(quarters, np.arange(4))).ravel()
        widths, spans = quarters.repeat(4), spans[rough].repeat(4)
    raise LimitError(
        f"the hazard is too rough near t = {starts[0]:g} to be integrated to a relative error of "
        f"{tolerance:g}; give a smoother one"
    )


def _measured(f: Callable[[Array], Array], panels: Array) -> Array:
    """Rows of start, end, integral and estimated error."""
    widths, times = _spread(panels, _NODES)
    values = f(times.ravel()).reshape(times.shape)
    errors = np.abs(values @ _LAST_COEFFICIENTS).max(axis=1)
    return np.column_stack([panels, widths * (values @ _WEIGHTS), widths * errors])


def _split(panels: Array, pieces: int) -> Array:
    _, edges = _spread(panels, np.linspace(0, 1, pieces + 1))
    return np.column_stack([edges[:, :-1].ravel(), edges[:, 1:].ravel()])


def _spread(panels: Array, shares: Array) -> tuple[Array, Array]:
    """Each panel's width in log time, and the times at the given shares of that width."""
    starts, ends = panels[:, 0], panels[:, 1]
    widths = np.log1p((ends - starts) / starts)
    times = starts[:, None] * np.exp(np.outer(widths, shares))
    times[:, -1] = ends
    return widths, times
