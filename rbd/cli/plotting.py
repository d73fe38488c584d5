"""The `--plot` option of commands whose result can also be plotted."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _checked(_: click.Context, __: click.Parameter, path: str | None) -> str | None:
    """A wrong name is refused before the work, and not after it."""
    if path is not None:
        from rbd.render.plots.files import format_of

        format_of(path)
    return path


plot_option = click.option(
    "--plot", metavar="FILE", callback=_checked, help="Also plot it, as .svg, .png or .pdf."
)


def save_plot(path: str | None, plot: Callable[[], Axes]) -> None:
    """Write the plot, if the option asks for one. Only then is matplotlib imported."""
    if path is not None:
        from rbd.render.plots.files import write_plot

        write_plot(plot(), path)
