"""One number for each name, such as components by importance or designs by their MTTF."""

import math
from collections.abc import Mapping
from itertools import islice

import numpy as np
from matplotlib.axes import Axes

from rbd.render.numbers import number, probability
from rbd.render.plots.scales import in_full
from rbd.render.plots.style import COLOURS, GREY, axes_or_new, labelled
from rbd.render.plots.text import lend_fonts, literal, wrapped

#: More bars than this cannot be read.
MOST_BARS = 20
_NAME_WIDTH = 34


def bars(
    ax: Axes | None,
    values: Mapping[str, float],
    quantity: str,
    complements: Mapping[str, float] | None = None,
) -> Axes:
    """A bar for each name from the top down, with its value. The axis tells of any left out.

    With their `complements`, probabilities close to 1 are not written as 1.
    """
    shown = dict(islice(values.items(), MOST_BARS))
    names = [literal(wrapped(name, _NAME_WIDTH)) for name in shown]
    lines = max((name.count("\n") + 1 for name in names), default=1)
    ax = axes_or_new(ax, height=1.0 + max(len(names), 3) * (0.14 + 0.16 * lines))
    lengths = np.array([*shown.values()], dtype=float)
    # An infinite value has its word, but no bar.
    lengths[~np.isfinite(lengths)] = 0
    drawn = ax.barh(range(len(names)), lengths, height=0.62, color=COLOURS[0])
    texts = [_text(each, (complements or {}).get(name)) for name, each in shown.items()]
    ax.bar_label(drawn, texts, padding=3, color=GREY, size=9)
    ax.set_yticks(range(len(names)), names)
    lend_fonts(*ax.get_yticklabels())
    ax.set_ylim(len(names) - 0.4, -0.6)
    low, high = lengths.min(initial=0), lengths.max(initial=0)
    room = 0.17 * (high - low) or 1
    ax.set_xlim(low - room if low < 0 else 0, high + room)
    in_full(ax.xaxis)
    ax.locator_params(axis="x", nbins=5)
    if len(shown) < len(values):
        quantity += f"\n(the first {len(shown)} of {len(values):,})"
    labelled(ax, quantity, "").grid(False, axis="y")
    ax.tick_params(axis="y", length=0)
    return ax


def _text(value: float, complement: float | None) -> str:
    if math.isinf(value):
        return "infinite"
    return probability(value, complement, 3) if 0 <= value <= 1 else number(value, 3)
