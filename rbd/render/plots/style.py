"""The look that all plots share. Nothing here touches pyplot or the user's settings."""

import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rbd.errors import ModelError
from rbd.render.plots.files import rendered
from rbd.render.plots.text import lend_fonts, literal

#: Okabe and Ito's colours, which stay apart in every common kind of colour blindness.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
#: Dashes tell curves apart on a black-and-white print. With the colours they make 42 looks.
DASHES = ("solid", "dashed", "dashdot", "dotted", (0, (8, 2)), (0, (5, 1.5, 1, 1.5, 1, 1.5)))
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
GREY = "#5b6470"
GRID = "#e3e6ea"


class _OwnAxes(Axes):
    """Axes that a notebook shows, although pyplot does not know of their figure."""

    #: The inches that the figure has grown by to make room for the legend.
    _legend_height = 0.0

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        return {"image/svg+xml": rendered(self, "svg").decode()}


def new_axes(width: float = 6.4, height: float = 4.0) -> Axes:
    """Axes on a figure of their own, so many inches in size."""
    return Figure(figsize=(width, height), layout="constrained").add_subplot(axes_class=_OwnAxes)


def axes_or_new(ax: Axes | None, height: float = 4.0) -> Axes:
    if ax is None:
        return new_axes(height=height)
    if not isinstance(ax, Axes):
        raise ModelError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")
    return ax


def next_look(ax: Axes) -> dict[str, Any]:
    """The colour and dashes of the next curve on these axes."""
    index = len(ax.get_lines())
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def labelled(ax: Axes, x: str, y: str) -> Axes:
    """Name both axes, and give them a light grid and an open frame."""
    lend_fonts(ax.set_xlabel(literal(x)), ax.set_ylabel(literal(y)))
    ax.grid(True, color=GRID, linewidth=0.8)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def with_caption(ax: Axes, text: str) -> Axes:
    """A remark in small print above the right end of the axes."""
    ax.set_title(literal(text), loc="right", color=GREY, size=8, pad=3)
    return ax


def with_legend(ax: Axes, title: str | None = None) -> Axes:
    """List what has a name. Left to itself, matplotlib would drop a name such as `_spare`."""
    named = [
        each
        for each in (*ax.get_lines(), *ax.collections, *ax.patches)
        if not str(each.get_label()).startswith(("_child", "_nolegend_"))
    ]
    if not named:
        return ax
    labels = [str(each.get_label()) for each in named]
    # Only on a figure of its own is there sure to be room below, where no curve is hidden.
    place: dict[str, Any] = _below(ax, labels, title) if isinstance(ax, _OwnAxes) else {}
    legend = ax.legend(named, [" "] * len(named), title=title and literal(title), **place)
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)
    lend_fonts(*legend.get_texts(), legend.get_title())
    return ax


def _below(ax: _OwnAxes, labels: list[str], title: str | None) -> dict[str, Any]:
    """Make room for a legend under the axis, and give the options that put it there."""
    figure = ax.get_figure(root=True)
    assert figure is not None
    lines = [label.split("\n") for label in labels]
    longest = max(len(line) for each in lines for line in each)
    letters = int(11 * figure.get_figwidth())
    columns = len(labels) if sum(len(each) + 8 for each in labels) <= letters else 0
    columns = columns or max(1, letters // (longest + 8))
    height = 0.2 * (math.ceil(sum(map(len, lines)) / columns) + bool(title))
    figure.set_figheight(figure.get_figheight() + height - ax._legend_height)
    ax._legend_height = height
    return {
        "loc": "upper center",
        "bbox_to_anchor": (0.5, 0),
        "borderaxespad": 4.2,
        "borderpad": 0,
        "ncols": columns,
        "fontsize": 9,
        "title_fontsize": 9,
        "handlelength": 2.8,
        "frameon": False,
    }
