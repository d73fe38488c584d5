"""Test data and fitted laws on probability paper, where the paper's own law is a straight line."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter, NullLocator
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from rbd.errors import ModelError, one_of
from rbd.laws.chance import Array
from rbd.render.numbers import number
from rbd.render.plots.scales import in_full
from rbd.render.plots.style import GRID, axes_or_new, labelled, next_look, with_legend
from rbd.render.plots.text import literal, with_unit


class _Paper(NamedTuple):
    title: str
    log_time: bool
    height: Callable[[Array], Array]
    share: Callable[[Array], Array]


def _exposure(share: Array) -> Array:
    return -np.log1p(-share)


def _failed(exposure: Array) -> Array:
    return -np.expm1(-exposure)


PAPERS = {
    "weibull": _Paper(
        "Weibull", True, lambda q: np.log(_exposure(q)), lambda y: _failed(np.exp(y))
    ),
    "lognormal": _Paper("lognormal", True, ndtri, ndtr),
    "normal": _Paper("normal", False, ndtri, ndtr),
    "exponential": _Paper("exponential", False, _exposure, _failed),
}
#: The percentages that get a line where there is room, the most wanted first.
_PERCENTS = (
    *(50, 10, 90, 1, 99, 0.1, 99.9, 1e-2, 99.99, 1e-3, 1e-4, 1e-5, 1e-6),
    *(5, 95, 20, 80, 30, 70, 2, 98, 0.5, 99.5, 0.2, 40, 60),
)
#: Neither end of the scale can be reached; a law that comes closer than this is off the paper.
_EDGE = 1e-15
_MOST_POINTS = 2000


def probability_paper(
    ax: Axes | None,
    times: ArrayLike,
    shares: ArrayLike,
    laws: Mapping[str, Callable[[Array], ArrayLike]],
    unit: str | None = None,
    *,
    paper: str = "weibull",
) -> Axes:
    """The share failed by each time as points, under each named law's unreliability as a line.

    A point that the paper has no place for, such as a share of 1, is counted in the legend.
    """
    one_of("paper", paper, [*PAPERS])
    sheet, ax = PAPERS[paper], axes_or_new(ax, height=4.6)
    at, failed = np.asarray(times, dtype=float), np.asarray(shares, dtype=float)
    fits = (failed > 0) & (failed < 1) & ((at > 0) | (not sheet.log_time))
    if not fits.any():
        raise ModelError(f"no failure in the data has a place on {sheet.title} paper")
    at, failed = at[fits], failed[fits]
    span = _time_scale(ax, sheet, at)
    for name, law in laws.items():
        ax.plot(span, law(span), linewidth=1.6, label=literal(name), **next_look(ax))
    ax.scatter(
        at,
        failed,
        s=22 if len(at) < 100 else 9,
        facecolors="white",
        edgecolors="black",
        linewidths=0.9,
        zorder=3,
        rasterized=len(at) > _MOST_POINTS,
        label="Data" if fits.all() else f"Data ({(~fits).sum():,} off the paper)",
    )
    _share_scale(ax, sheet, failed)
    labelled(ax, with_unit("Time", unit) if unit else "Time", f"Failed (%), {sheet.title} scale")
    return with_legend(ax)


def _time_scale(ax: Axes, sheet: _Paper, times: Array) -> Array:
    """Set the time axis a little wider than the data, and give times across it."""
    first, last = times.min(), times.max()
    if sheet.log_time:
        room = max((last / first) ** 0.08, 1.1)
        span = np.geomspace(first / room, last * room, 200)
        ax.set_xscale("log")
        decades = np.log10(span[-1] / span[0])
        if decades < 3:
            ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        if decades < 1:
            in_full(ax.xaxis)
            ax.xaxis.set_minor_locator(NullLocator())
        elif decades < 7:
            ax.xaxis.set_major_formatter(lambda x, _: number(x))
        ax.xaxis.set_minor_formatter(NullFormatter())
        ax.grid(True, which="minor", axis="x", color=GRID, linewidth=0.4)
    else:
        room = 0.08 * ((last - first) or last or 1)
        span = np.linspace(max(first - room, 0), last + room, 200)
        in_full(ax.xaxis)
    ax.set_xlim(span[0], span[-1])
    return span


def _share_scale(ax: Axes, sheet: _Paper, shares: Array) -> None:
    def height(share: ArrayLike) -> Array:
        return sheet.height(np.clip(np.asarray(share), _EDGE, 1 - _EDGE))

    def share(at: ArrayLike) -> Array:
        return sheet.share(np.clip(np.asarray(at), -700, 700))

    ends = np.array([shares.min() / 2, min(2.5 * shares.max(), (1 + 0.5 * shares.max()) / 1.5)])
    ax.set_yscale("function", functions=(height, share))
    ax.set_ylim(*ends)
    gap = np.ptp(height(ends)) / 18
    ticks: list[float] = []
    for tick in (each / 100 for each in _PERCENTS):
        if ends[0] <= tick <= ends[1] and all(abs(height(tick) - height(ticks)) > gap):
            ticks.append(tick)
    ticks.sort()
    ax.set_yticks(ticks, [number(100 * each) for each in ticks])
