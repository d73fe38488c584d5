"""A plot as a picture file. No display is needed, and the same plot gives the same bytes."""

import io
import os
import re
import warnings
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes

from rbd.errors import ModelError, ModelWarning, listed
from rbd.output import write_atomically

#: Each format, with the stamps that would make one run's file differ from the next.
_STAMPS = {"svg": ("Date", "Creator", "Format", "Type"), "png": (), "pdf": ("CreationDate",)}
_SHARP_DPI = 200
_NO_GLYPH = re.compile(r"Glyph (\d+) .*missing|Matplotlib currently does not support")


def format_of(path: str | os.PathLike[str]) -> str:
    kind = Path(path).suffix.lower()[1:]
    if kind not in _STAMPS:
        raise ModelError(f"{path}: the name of a plot must end in .svg, .png or .pdf")
    return kind


def write_plot(ax: Axes, path: str | os.PathLike[str]) -> None:
    """Write the figure of these axes in the format that the file's extension names."""
    write_atomically(path, rendered(ax, format_of(path)))


def rendered(ax: Axes, kind: str, salt: str = "rbd") -> bytes:
    """The figure as "svg", "png" or "pdf". `salt` keeps the ids in an SVG its own."""
    file, figure = io.BytesIO(), ax.get_figure(root=True)
    assert figure is not None
    # In SVG text stays text, so the viewer's fonts supply the scripts that are lacking here.
    settings: Any = {"svg.fonttype": "none", "svg.hashsalt": salt, "pdf.fonttype": 42}
    with rc_context(settings), warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", _NO_GLYPH.pattern)
        figure.savefig(file, format=kind, dpi=_SHARP_DPI, metadata=dict.fromkeys(_STAMPS[kind]))
    lacking: dict[str, None] = {}
    for each in caught:
        if not (found := _NO_GLYPH.match(str(each.message))):
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
        elif found[1]:
            lacking[chr(int(found[1]))] = None
    if lacking and kind != "svg":
        warnings.warn(
            f"no installed font has {listed(lacking)}, so the plot shows boxes instead; "
            "install one, or write an .svg file",
            ModelWarning,
            stacklevel=2,
        )
    return file.getvalue()
