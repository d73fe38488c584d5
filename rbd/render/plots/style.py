"""The look that all plots share. Nothing here touches pyplot or the user's settings."""

import io
import warnings

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

#: Okabe and Ito's colours, which stay apart in every common kind of colour blindness.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
#: Dashes tell curves apart on a black-and-white print.
DASHES = ("solid", "dashed", "dashdot", "dotted")
GREY = "#5b6470"
_GRID = "#e3e6ea"


def new_axes(width: float = 6.4, height: float = 4.0) -> Axes:
    """Axes on a figure of their own, so many inches in size."""
    return Figure(figsize=(width, height), layout="constrained").add_subplot()


def literal(text: str) -> str:
    """Text that matplotlib shows as typed, and never reads as a formula."""
    return text.replace("$", r"\$")


def with_unit(quantity: str, unit: str) -> str:
    return f"{quantity} ({unit})"


def per(unit: str) -> str:
    """The unit of a rate."""
    return f"per {unit}"


def next_look(ax: Axes) -> dict[str, str]:
    """The colour and dashes of the next curve on these axes."""
    index = len(ax.get_lines())
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def labelled(ax: Axes, x: str, y: str) -> Axes:
    """Name both axes, and give them a light grid and an open frame."""
    ax.set_xlabel(literal(x))
    ax.set_ylabel(literal(y))
    ax.grid(True, color=_GRID, linewidth=0.8)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def with_legend(ax: Axes) -> Axes:
    """List what has a name. Left to itself, matplotlib would drop a name such as `_spare`."""
    named = [
        each
        for each in (*ax.get_lines(), *ax.collections, *ax.patches)
        if not str(each.get_label()).startswith(("_child", "_nolegend_"))
    ]
    if named:
        legend = ax.legend(named, [" "] * len(named), frameon=False)
        for text, artist in zip(legend.get_texts(), named, strict=True):
            text.set_text(str(artist.get_label()))
    return ax


def as_svg(ax: Axes, salt: str = "rbd") -> str:
    """The figure of these axes as SVG, the same every time. `salt` keeps its ids its own."""
    file = io.StringIO()
    # Text stays text, so the viewer's fonts supply the scripts that matplotlib's lack.
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": salt}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        unsigned = dict.fromkeys(("Date", "Creator", "Format", "Type"))
        figure = ax.get_figure(root=True)
        assert figure is not None
        figure.savefig(file, format="svg", metadata=unsigned)
    return file.getvalue()
