"""How an axis is scaled and numbered."""

from decimal import Decimal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.lines import Line2D
from matplotlib.ticker import Formatter, MaxNLocator, NullFormatter

from rbd.laws.chance import Array
from rbd.render.numbers import number

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Ticks(Formatter):
    """Each tick in full, to the same place. An offset at the end of an axis is easily missed."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return number(x, 15 if 0.999 < x < 1.001 else 10)

    def format_ticks(self, values: list[float]) -> list[str]:
        values = [float(each) for each in values]
        if len(values) < 2 or values[0] == values[1]:
            return [self(each) for each in values]
        step = Decimal(f"{values[1] - values[0]:.1e}").normalize()
        largest = Decimal(f"{max(map(abs, values[1:-1] or values)):.9e}")
        power = 0 if -3 <= largest.adjusted() < 7 else largest.adjusted()
        places = max(power - int(step.as_tuple().exponent), 0)
        ending = f"×10{str(power).translate(_RAISED)}" if power else ""
        return [
            f"{Decimal(each).scaleb(-power):.{places}f}{ending}"
            if abs(each) > abs(step) / 1000
            else "0"
            for each in values
        ]


def in_full(axis: Axis) -> None:
    axis.set_major_formatter(Ticks())
    if axis.axis_name == "x":  # type: ignore[attr-defined]
        # Numbers in full are wider than matplotlib allows for.
        axis.set_major_locator(MaxNLocator(7, steps=[1, 2, 2.5, 5, 10]))


def spans_decades(values: Array) -> bool:
    """Whether the values are better shown on a log scale."""
    finite = values[np.isfinite(values)]
    return bool(finite.size and finite.min() > 0 and finite.max() >= 50 * finite.min())


def as_probability(ax: Axes) -> Axes:
    in_full(ax.yaxis)
    ax.autoscale(axis="y")
    low, high = ax.get_ylim()
    low = max(low, 0) if low > 0.15 * high else 0
    ax.set_ylim(low, min(high, 1 + 0.02 * (1 - low)))
    return ax


def from_zero(ax: Axes) -> Axes:
    in_full(ax.yaxis)
    highest = max(map(_height, _curves(ax)), default=0)
    ax.set_ylim(0, 1.08 * highest if highest > 0 else 1)
    return ax


def _height(values: Array) -> float:
    """The top of a curve; where it comes down from infinity, of the part that can be read."""
    if not (finite := values[np.isfinite(values)]).size:
        return 0
    return float(finite.max() if np.isfinite(values[0]) else np.quantile(finite, 0.9))


def logarithmic(ax: Axes) -> Axes:
    """A probability on a log scale."""
    lows = [low for low in map(_depth, ax.get_lines()) if low]
    if not lows:
        # A curve that is 0 throughout has no place on a log scale.
        return from_zero(ax)
    ax.set_yscale("log", nonpositive="mask")
    high = max(map(_height, _curves(ax)))
    bottom, top = np.floor(np.log10(min(lows)) - 0.02), np.ceil(np.log10(high) + 0.02)
    ax.set_ylim(10.0 ** max(bottom, -307), min(10.0**top, 1.2))
    ax.yaxis.set_minor_formatter(NullFormatter())
    return ax


def _depth(line: Line2D) -> float:
    """How far down a curve is worth following: from 0 it crosses endless decades at once."""
    values = _evenly(line)
    return float(np.quantile(values[values > 0], 0.02)) if (values > 0).any() else 0


def as_it_needs(ax: Axes) -> Axes:
    """From 0, which shows saw teeth as they are, unless that would flatten most of a curve."""
    middles = [np.median(_evenly(line)) for line in ax.get_lines()]
    levels = np.array([*middles, *map(_height, _curves(ax))])
    return logarithmic(ax) if spans_decades(levels) else from_zero(ax)


def _evenly(line: Line2D) -> Array:
    """A curve's values at equal steps, as the eye weighs them."""
    times, values = np.asarray(line.get_xydata()).T
    return np.interp(np.linspace(times[0], times[-1], 500), times, values)


def _curves(ax: Axes) -> list[Array]:
    return [np.asarray(line.get_ydata(), dtype=float) for line in ax.get_lines()]
