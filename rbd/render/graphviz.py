"""Turning DOT into a picture file, with the `dot` program or else pygraphviz."""

import math
import os
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from rbd.errors import LimitError, ModelError, UnsupportedError, about
from rbd.output import write_atomically

_SECONDS = 120
_SHARP_DPI = 144
_LEAST_DPI = 48
_MOST_PIXELS = 60e6
_LONGEST_SIDE = 32_000
# In a process of its own, because a call into the library could not be stopped.
_PYGRAPHVIZ = """
import sys, pygraphviz
graph = pygraphviz.AGraph(string=sys.stdin.buffer.read().decode())
graph.graph_attr.update(option[2:].split("=") for option in sys.argv[2:])
layout = graph.graph_attr.get("layout") or "dot"
sys.stdout.buffer.write(graph.draw(format=sys.argv[1][2:], prog=layout))
"""


def write_picture(dot: str, path: str | os.PathLike[str]) -> None:
    """Write the graph in the format that the file's extension names."""
    kind = Path(path).suffix.lower()[1:]
    with about(str(path)):
        if kind not in ("svg", "png", "pdf", "dot", "gv"):
            raise ModelError("the name of a picture must end in .svg, .png, .pdf, .dot or .gv")
        content = dot if kind in ("dot", "gv") else rendered(dot, kind)
    write_atomically(path, content)


def rendered(dot: str, kind: str) -> bytes:
    """The graph as "svg", "png" or "pdf"."""
    options = [f"-Gdpi={_resolution(dot)}"] if kind == "png" else []
    if kind == "pdf":
        # Viewers cut a page off at 200 inches, so a larger drawing is scaled down to fit.
        options.append("-Gsize=198,198")
    way_out = "write a .dot file instead"
    try:
        done = subprocess.run(
            [*_program(), f"-T{kind}", *options],
            input=dot.encode(),
            capture_output=True,
            timeout=_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise LimitError(f"Graphviz did not finish in {_SECONDS} s; {way_out}") from None
    except OSError as error:
        raise UnsupportedError(f"Graphviz did not start: {error.strerror}; {way_out}") from None
    if done.returncode or not done.stdout:
        lines = done.stderr.decode(errors="replace").strip().splitlines()
        cause = lines[-1][:200] if lines else f"exit status {done.returncode}"
        raise UnsupportedError(f"Graphviz failed ({cause}); {way_out}")
    return done.stdout


def _program() -> list[str]:
    if program := shutil.which("dot"):
        return [program]
    if find_spec("pygraphviz"):
        # -P keeps files in the current folder from being imported.
        return [sys.executable, "-P", "-c", _PYGRAPHVIZ]
    raise UnsupportedError(
        "drawing needs Graphviz; run `pip install pygraphviz`, or write a .dot file instead"
    )


def _resolution(dot: str) -> int:
    """The sharpest resolution at which a PNG fits in memory and in the format."""
    size = re.search(r'^bb="0,0,(\d+),(\d+)"', dot, re.MULTILINE)
    if not size:
        return _SHARP_DPI
    width, height = (int(points) / 72 for points in size.groups())
    dpi = min(_LONGEST_SIDE / max(width, height), math.sqrt(_MOST_PIXELS / (width * height)))
    if dpi < _LEAST_DPI:
        raise LimitError("the picture is too large to be read as a PNG; write an .svg file instead")
    return min(_SHARP_DPI, int(dpi))
