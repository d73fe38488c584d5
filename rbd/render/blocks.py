"""Block diagrams, left to right: each figure is built from the figures of its parts."""

from collections.abc import Sequence
from itertools import pairwise

from rbd.errors import UnsupportedError
from rbd.laws.parameters import Value
from rbd.model.blocks import KofN, Parallel, Series, Standby, Voter
from rbd.model.capacity import Capacity
from rbd.model.component import Component
from rbd.model.network import Network
from rbd.model.part import Part
from rbd.render.figure import (
    FONT,
    SMALL_FONT,
    Figure,
    Symbol,
    Wire,
    bus_starts,
    extent,
    junction,
    note,
)
from rbd.render.network import network_figure
from rbd.render.numbers import given

_GAP = 22
_ROW_GAP = 14
_PADDING = 10


def block_figure(part: Part, inner: list[Figure]) -> Figure:
    """The figure of a block, given that of each of its parts."""
    match part:
        case Series():
            return _chain(inner)
        case Parallel():
            return _branches(inner, junction(), junction()) if len(inner) > 1 else inner[0]
        case KofN():
            return _vote(part, part.k, inner)
        case Voter() if part.voter is None:
            return _vote(part, part.k, inner)
        case Voter():
            return _chain([_vote(part, part.k, inner[:-1]), _captioned(inner[-1], "voter")])
        case Standby():
            return _standby(part, inner)
        case Capacity():
            shares = zip(inner, part.capacities, strict=True)
            branches = [_captioned(figure, f"gives {given(share)}") for figure, share in shares]
            return _branches(branches, junction(), _circle(part, f"≥ {given(part.demand)}"))
        case Network():
            return network_figure(part, inner)
    raise UnsupportedError(f"{part._title} has no symbol to be drawn with")


def between_terminals(figure: Figure) -> Figure:
    source, target = (Figure.of(Symbol(f"terminal {end}", 9, 9)) for end in ("source", "target"))
    return _chain([source, figure, target])


def framed(figure: Figure, text: str, frame: Symbol) -> Figure:
    """The figure in the frame, which is sized to fit and carries the text."""
    caption = note(text, "caption", FONT)
    outer = figure.widened(max(figure.width, caption.width) + 2 * _PADDING)
    top, bottom = -figure.above - caption.height - _PADDING, figure.below + _PADDING
    frame.width, frame.height = outer.width, bottom - top
    outer.put(frame, outer.width / 2, (top + bottom) / 2)
    outer.put(caption, outer.width / 2, top + 4 + caption.height / 2)
    return outer


def _chain(figures: Sequence[Figure]) -> Figure:
    chain = Figure(figures[0].first, figures[-1].last, inlet=figures[0].inlet)
    previous = None
    for figure in figures:
        x = chain.width + _GAP if previous else 0
        if previous:
            points = [(chain.outlet, 0), (x + figure.inlet, 0)]
            chain.wires.append(Wire(previous.last, figure.first, points))
        chain.nest(figure, x, 0)
        chain.outlet, previous = x + figure.outlet, figure
    return chain


def _branches(
    figures: Sequence[Figure], fork: Symbol, join: Symbol, running: int | None = None
) -> Figure:
    """Figures stacked between two symbols. Those after the first `running` wait as spares."""
    rows = [0.0]
    for upper, lower in pairwise(figures):
        rows.append(rows[-1] + upper.below + _ROW_GAP + lower.above)
    rows = [y - rows[-1] / 2 for y in rows]
    widest = max(figure.width for figure in figures)
    # Branches meet at a dot, but beside any larger symbol.
    left = fork.width / 2 if fork.classes == "junction" else fork.width + 12
    right = left + widest + 2 * _GAP
    end = right + (0 if join.classes == "junction" else 22 + join.width / 2)
    stack = Figure(fork, join, outlet=end + join.width / 2)
    stack.put(fork, fork.width / 2, 0)
    stack.put(join, end, 0)
    for index, (figure, y, start) in enumerate(
        zip(figures, rows, bus_starts(rows, 0), strict=True)
    ):
        x = left + _GAP + (widest - figure.width) / 2
        stack.nest(figure, x, y)
        way_in = [(left, start), (left, y), (x + figure.inlet, y)]
        if index == 0 and fork.classes != "junction":
            way_in[:1] = [(fork.width, 0), (left, 0)]
        classes = "wire waiting" if running is not None and index >= running else "wire"
        # A vote counts its inputs, so they must not merge before they reach it.
        last = (right, start) if join.classes == "junction" else _rim(join, right, y)
        way_out = [(x + figure.outlet, y), (right, y), last]
        stack.wires.append(Wire(fork, figure.first, way_in, classes))
        stack.wires.append(Wire(figure.last, join, way_out))
    return stack


def _rim(circle: Symbol, x: float, y: float) -> tuple[float, float]:
    """Where the line from (x, y) to the centre of a circle meets it."""
    share = circle.width / 2 / abs(complex(x - circle.x, y - circle.y))
    return circle.x + (x - circle.x) * share, circle.y + (y - circle.y) * share


def _vote(part: Part, k: int, figures: Sequence[Figure]) -> Figure:
    return _branches(figures, junction(), _tally(part, k, len(figures)))


def _tally(part: Part, k: int, count: int) -> Symbol:
    return _circle(part, f"{k}/{count}")


def _circle(part: Part, text: str) -> Symbol:
    size = max(32, extent(text, SMALL_FONT)[0] + 12)
    return Symbol("vote", size, size, text, part=part)


def _captioned(figure: Figure, text: str) -> Figure:
    caption = note(text)
    outer = figure.widened(caption.width)
    outer.put(caption, outer.width / 2, -figure.above - 2 - caption.height / 2)
    return outer


def _standby(group: Standby, inner: list[Figure]) -> Figure:
    units = [
        figure if index < group.active else _captioned(figure, spare_kind(unit, group.dormancy))
        for index, (unit, figure) in enumerate(zip(group.units, inner, strict=False))
    ]
    switch = Symbol("switch", 26, 26, part=group)
    join = junction() if group.active == 1 else _tally(group, group.active, len(units))
    stack = _branches(units, switch, join, group.active)
    for stroke in ([(0, 0), (8, 0), (21, -7)], [(19, 0), (26, 0)]):
        stack.wires.append(Wire(switch, switch, stroke, "outline"))

    if isinstance(group.switch, Part):
        sign, lift = _captioned(inner[-1], "switch"), 14
    else:
        text = "switch" if group.switch == 1 else f"switch\n{given(group.switch)}"
        sign, lift = Figure.of(note(text)), 2
    # The sign ends where the switch does, to keep clear of the branches.
    shift = max(0, sign.width - switch.width - 6)
    outer = Figure(switch, stack.last, inlet=shift, outlet=shift + stack.outlet)
    outer.nest(stack, shift, 0)
    bottom = -switch.height / 2 - lift
    outer.nest(sign, 0, bottom - sign.below)
    if isinstance(group.switch, Part):
        x, y = _rim(switch, sign.width / 2 - shift, bottom)
        points = [(sign.width / 2, bottom), (x + shift, y)]
        outer.wires.append(Wire(sign.last, switch, points, "control"))
    return outer


def spare_kind(unit: Part, usual: Value) -> str:
    own = unit.dormancy if isinstance(unit, Component) else None
    dormancy = usual if own is None else own
    if dormancy in (0, 1):
        return "hot spare" if dormancy else "cold spare"
    return f"warm spare ({given(dormancy)})"
