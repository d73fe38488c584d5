"""A figure as DOT. Every place is given, so Graphviz only paints."""

import math
import re
from collections.abc import Mapping
from itertools import pairwise

import pydot

from rbd.model.part import Part
from rbd.render.figure import BADGE_FONT, FONT, SMALL_FONT, Figure, Point, Symbol, Wire

_INK = "#222222"
_GREY = "#5b6470"
_MARGIN = 8
_ARROW = 8
_TEXT = {"shape": "none", "style": "solid"}
_NOTE = _TEXT | {"fontsize": str(SMALL_FONT), "fontcolor": _GREY}
_RED = "#b3200e"
#: From light to dark, which every kind of colour blindness and a grey print keep apart.
SHADES = ("#fffde8", "#fff0b3", "#fed976", "#feb24c", "#f98a3c")
#: What each class adds to the look of a symbol or wire. A later class wins.
_LOOKS: dict[str, dict[str, str]] = {
    "component": {"fillcolor": "#eaf1f8"},
    "shared": {"fillcolor": "#fde9c4", "penwidth": "2.2"},
    "reference": {"style": "filled,diagonals"},
    "stack": {"shape": "box3d"},
    "mention": {"color": _GREY},
    "rule": {"fillcolor": "#f1ecf7"},
    "badge": {
        "style": "filled,rounded",
        "color": "#5e3c99",
        "fillcolor": "#5e3c99",
        "fontcolor": "white",
        "fontsize": str(BADGE_FONT),
    },
    **{f"shade-{index}": {"fillcolor": colour} for index, colour in enumerate(SHADES)},
    "unshaded": {"fillcolor": "white"},
    "highlight": {"color": _RED, "fillcolor": "#ffc9bf", "penwidth": "3"},
    "holding": {"color": _RED, "penwidth": "2.2", "style": "filled,dashed"},
    "outlined": {"color": _RED, "penwidth": "2.2"},
    "result": {"fillcolor": "#cdebdc", "penwidth": "2.2"},
    "junction": {"shape": "circle", "fillcolor": _INK},
    "terminal": {"shape": "circle"},
    "vote": {"shape": "circle", "fontsize": str(SMALL_FONT)},
    "switch": {"shape": "circle", "style": "solid"},
    "event": {"shape": "circle"},
    "transfer": {"shape": "triangle"},
    "undeveloped": {"shape": "diamond"},
    "house": {"shape": "house", "fontsize": str(SMALL_FONT)},
    "chain": {"fontsize": str(SMALL_FONT)},
    "frame": {"style": "dashed,rounded", "color": "#8a94a0"},
    "gate": _TEXT | {"fontsize": str(SMALL_FONT)},
    "boxed": {"shape": "box"},
    "anchor": {"shape": "none", "style": "invis"},
    "note": _NOTE,
    "caption": _TEXT | {"fontcolor": _GREY},
    "title": _TEXT | {"fontname": "Helvetica-Bold"},
    "waiting": {"style": "dashed"},
    "control": {"style": "dotted"},
}
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def as_dot(figure: Figure, direction: str, numbers: Mapping[Part, int]) -> str:
    """The DOT of a figure. Each symbol of a part gets the class `part-<its number>`."""
    height = figure.above + figure.below + 2 * _MARGIN
    graph = pydot.Dot(
        "rbd",
        graph_type="digraph",
        bb=f'"0,0,{figure.width + 2 * _MARGIN:.0f},{height:.0f}"',
        layout="nop2",
        rankdir=direction,
        outputorder="edgesfirst",
    )
    graph.set_node_defaults(
        shape="box",
        fixedsize="shape",
        style="filled",
        fillcolor="white",
        color=_INK,
        fontname="Helvetica",
        fontsize=FONT,
        margin=0,
    )
    graph.set_edge_defaults(color=_INK, dir="none", arrowsize=_ARROW / 10)

    ids: dict[Symbol, str] = {}
    wires: list[tuple[Wire, list[Point]]] = []
    pending = [(figure, float(_MARGIN), figure.below + _MARGIN)]
    while pending:
        # From here on y grows upwards, as it does in Graphviz.
        each, x, y = pending.pop()
        for symbol in each.symbols:
            ids[symbol] = f"n{len(ids) + 1}"
            graph.add_node(_node(symbol, ids[symbol], (x + symbol.x, y - symbol.y), numbers))
        wires += [(wire, [(x + u, y - v) for u, v in wire.points]) for wire in each.wires]
        pending += [(inner, x + u, y - v) for inner, u, v in reversed(each.inner)]
    for wire, points in wires:
        look = _look(wire.classes) | ({"dir": "forward"} if wire.arrow else {})
        look["pos"] = f'"{_spline(wire, points)}"'
        graph.add_edge(pydot.Edge(ids[wire.tail], ids[wire.head], **look))  # type: ignore[arg-type]
    return graph.to_string()


def _node(symbol: Symbol, name: str, at: Point, numbers: Mapping[Part, int]) -> pydot.Node:
    classes = symbol.classes
    if symbol.part is not None:
        classes += f" part-{numbers[symbol.part]}"
    label = _literal(symbol.text)
    if "flush" in classes.split():
        # Graphviz sets a line that ends so against the left edge of its node.
        label = label[:-1] + '\\l"'
    node = pydot.Node(
        name,
        id=name,
        label=label,
        pos=f'"{_pair(at)}"',
        width=f"{symbol.width / 72:.3f}",
        height=f"{symbol.height / 72:.3f}",
    )
    node.get_attributes().update(_look(classes))
    return node


def _look(classes: str) -> dict[str, str]:
    look = {"class": f'"{classes}"'}
    words = classes.split()
    for word in words:
        look |= _LOOKS.get(word, {})
    if "highlight" in words:
        # A shade tells a value, so only the border is left to the highlight.
        look |= next((_LOOKS[word] for word in words if word.startswith("shade-")), {})
    return look


def _spline(wire: Wire, points: list[Point]) -> str:
    if wire.curved:
        return " ".join(map(_pair, points))
    corners = points[:1] + [b for a, b in pairwise(points) if math.dist(a, b) > 0.01]
    if len(corners) == 1:
        corners *= 2
    words = []
    if wire.arrow:
        # The line stops where the arrowhead starts.
        (u, v), (x, y) = corners[-2:]
        share = _ARROW / max(_ARROW, math.hypot(x - u, y - v))
        words.append(f"e,{_pair((x, y))}")
        corners[-1] = (x + (u - x) * share, y + (v - y) * share)
    words.append(_pair(corners[0]))
    for a, b in pairwise(corners):
        words += [_pair(a), _pair(b), _pair(b)]
    return " ".join(words)


def _pair(point: Point) -> str:
    return f"{point[0]:.1f},{point[1]:.1f}"


def printable(text: str) -> str:
    """The text with its control characters spelt out, because XML cannot hold them."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def _literal(text: str) -> str:
    """A DOT string that shows as this text: Graphviz would expand both `\\N` and `&amp;`."""
    text = printable(text)
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": "\\n"})
    # Older Graphviz reads at most 16 kB of a string without a break.
    pieces = [text[at : at + 2000].translate(escapes) for at in range(0, len(text), 2000)]
    return '"' + "\\\n".join(pieces) + '"'
