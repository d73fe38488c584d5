"""The look that all plots share. Nothing here touches pyplot or the user's settings."""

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
#: A legend with more entries, or a longer one, would hide the curves, so it goes below them.
_MOST_INSIDE = 6
_LONGEST_INSIDE = 32


class _OwnAxes(Axes):
    """Axes that a notebook shows, although pyplot does not know of their figure."""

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
    longest = max(len(line) for label in labels for line in label.split("\n"))
    place: dict[str, Any] = {"framealpha": 0.85, "edgecolor": "none", "fancybox": False}
    if len(named) > _MOST_INSIDE or longest > _LONGEST_INSIDE:
        place = _below(ax, len(named), longest)
    legend = ax.legend(named, [" "] * len(named), title=title and literal(title), **place)
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)
    lend_fonts(*legend.get_texts(), legend.get_title())
    return ax


def _below(ax: Axes, entries: int, longest: int) -> dict[str, Any]:
    """The options of a legend under the axis and its name."""
    columns = max(1, min(entries, 4, 72 // (longest + 8)))
    if isinstance(ax, _OwnAxes) and isinstance(ax.figure, Figure):
        ax.figure.set_figheight(4.0 + 0.2 * -(-entries // columns))
    return {
        "loc": "upper center",
        "bbox_to_anchor": (0.5, 0),
        "borderaxespad": 4.5,
        "ncols": columns,
        "fontsize": "small",
        "frameon": False,
    }
