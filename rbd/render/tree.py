"""Fault trees, top down, in the symbols of IEC 61025."""

from rbd.errors import UnsupportedError
from rbd.model.chain import MarkovChain
from rbd.model.dynamic import PriorityAnd, PriorityGate, PriorityOr, Spare
from rbd.model.gates import And, AtLeast, Not, Or, Xor
from rbd.model.house import HouseEvent
from rbd.model.part import Part
from rbd.render.blocks import spare_kind
from rbd.render.figure import SMALL_FONT, Figure, Point, Symbol, Wire, bus_starts, extent, note
from rbd.render.tiers import Tier, side_by_side, stacked

_GAP = 14
_STEM = 10
_GATE_HEIGHT = 38
_NEAR_MISS = 24

# Graphviz has no gate shapes, so they are Bézier curves: x from -1 to 1, y from 0 to 1.
_AND: list[Point] = [
    *[(-1, 1), (-1, 1), (-1, 0.5), (-1, 0.5), (-1, 0.22), (-0.55, 0), (0, 0)],
    *[(0.55, 0), (1, 0.22), (1, 0.5), (1, 0.5), (1, 1), (1, 1), (1, 1), (-1, 1), (-1, 1)],
]
_OR: list[Point] = [
    *[(-1, 1), (-1, 0.5), (-0.8, 0.2), (0, 0), (0.8, 0.2), (1, 0.5), (1, 1)],
    *[(0.5, 0.76), (-0.5, 0.76), (-1, 1)],
]
_XOR: list[Point] = [(-1, 1.14), (-0.5, 0.9), (0.5, 0.9), (1, 1.14)]
_NOT: list[Point] = [
    *[(0, 0.2), (0, 0.2), (1, 1), (1, 1), (1, 1), (-1, 1), (-1, 1), (-1, 1), (0, 0.2), (0, 0.2)],
    *[(-0.17, 0.2), (-0.17, 0), (0, 0), (0.17, 0), (0.17, 0.2), (0, 0.2)],
]
_BAR: list[Point] = [(-1, 0.84), (-1, 0.84), (1, 0.84), (1, 0.84)]
_ARC: list[Point] = [(-0.98, 0.84), (-0.5, 0.64), (0.5, 0.64), (0.98, 0.84)]
_BOX: list[Point] = [
    *[(-1, 0), (-1, 0), (1, 0), (1, 0), (1, 0), (1, 1), (1, 1)],
    *[(1, 1), (-1, 1), (-1, 1), (-1, 1), (-1, 0), (-1, 0)],
]
#: For each gate: its word, its curves, and the height at which its inputs leave it.
_GATES: dict[type[Part], tuple[str, list[list[Point]], float]] = {
    And: ("AND", [_AND], 1),
    Or: ("OR", [_OR], 0.82),
    AtLeast: ("", [_OR], 0.82),
    Xor: ("XOR", [_OR, _XOR], 0.96),
    Not: (" \nNOT", [_NOT], 1),
    PriorityAnd: ("PAND", [_AND, _BAR], 1),
    PriorityOr: ("POR", [_OR, _ARC], 0.82),
    Spare: ("SPARE", [_BOX, _BAR], 1),
}


def event_figure(description: Symbol, sign: Symbol) -> Figure:
    """A description box, and below it the symbol of a gate, a basic event or a transfer."""
    middle = max(description.width, sign.width) / 2
    figure = Figure(description, sign, inlet=middle)
    figure.put(description, middle, description.height / 2)
    top = description.height + _STEM
    figure.put(sign, middle, top + sign.height / 2)
    figure.wires.append(Wire(description, sign, [(middle, description.height), (middle, top)]))
    return figure


def event_sign(leaf: Part, classes: str) -> Symbol:
    if isinstance(leaf, HouseEvent):
        return Symbol("house" + classes, 38, 32, "true" if leaf.failed else "false", part=leaf)
    if isinstance(leaf, MarkovChain):
        return Symbol("event chain" + classes, 24, 24, "M", part=leaf)
    return Symbol("event" + classes, 24, 24, part=leaf)


def transfer(part: Part, classes: str = "") -> Symbol:
    return Symbol(f"transfer {classes}".strip(), 30, 26, part=part)


def gate_figure(gate: Part, description: Symbol | None, inputs: list[Figure]) -> Figure:
    """The figure of a gate, given its description box and the figure of each of its inputs."""
    kind = next((kind for kind in _GATES if isinstance(gate, kind)), None)
    if kind is None:
        raise UnsupportedError(f"{gate._title} has no symbol to be drawn with")
    word, curves, foot = _GATES[kind]
    if isinstance(gate, AtLeast):
        word = f"{gate.k}/{len(inputs)}"
    width = max(38, extent(word, SMALL_FONT)[0] + 14) + 20 * (kind is Not)
    sign = Symbol(f"gate {kind.__name__.lower()}", width, _GATE_HEIGHT, word, part=gate)
    if description:
        head = event_figure(description, sign)
    else:
        head = Figure(sign, sign, inlet=width / 2)
        head.put(sign, width / 2, _GATE_HEIGHT / 2)
    top = head.below - _GATE_HEIGHT
    for curve in curves:
        points = [(head.inlet + x * width / 2, top + y * _GATE_HEIGHT) for x, y in curve]
        head.wires.append(Wire(sign, sign, points, "outline", curved=True))
    if isinstance(gate, PriorityGate) and not gate.inclusive:
        strict = note("no ties")
        head.put(strict, head.inlet + (width + strict.width) / 2 + 3, sign.y)
    return over_inputs(head, top + foot * _GATE_HEIGHT, inputs, _roles(gate))


def _roles(gate: Part) -> list[str]:
    """What each input is to a gate for which their order matters."""
    if isinstance(gate, Spare):
        return ["primary", *(spare_kind(each, gate.dormancy) for each in gate.parts[1:])]
    if isinstance(gate, PriorityOr):
        return ["first"]
    return [str(n + 1) for n in range(len(gate.parts))] if isinstance(gate, PriorityAnd) else []


def over_inputs(head: Figure, foot: float, inputs: list[Figure], roles: list[str]) -> Figure:
    """A gate above its inputs, whose wires leave it at the height `foot` and carry the roles."""
    captions = [note(role, "note flush") for role in roles]
    subtrees = [list(each.tiers or [_whole(each)]) for each in inputs]
    for tiers, each, caption in zip(subtrees, inputs, captions, strict=False):
        tiers[0] = tiers[0]._replace(right=max(tiers[0].right, each.inlet + 4 + caption.width))
    lefts, below = side_by_side(subtrees, _GAP)
    drops = [left + each.inlet for left, each in zip(lefts, inputs, strict=True)]
    middle = (drops[0] + drops[-1]) / 2
    # A stem that narrowly misses a wire below it looks like a slip of the pen.
    if abs((nearest := min(drops, key=lambda x: abs(x - middle))) - middle) < _NEAR_MISS:
        middle = nearest
    shift = max(head.inlet - middle, -min(lefts))
    middle += shift
    drops = [drop + shift for drop in drops]

    figure = Figure(head.first, head.last, inlet=middle)
    figure.nest(head, middle - head.inlet, 0)
    bus = head.below + 14
    row = bus + (22 if roles else 12)
    for each, left, drop, start in zip(
        inputs, lefts, drops, bus_starts(drops, middle), strict=True
    ):
        figure.nest(each, left + shift, row)
        stem = [(middle, foot)] * (drop == nearest + shift)
        points = [*stem, (start, bus), (drop, bus), (drop, row)]
        figure.wires.append(Wire(head.last, each.first, points))
    for caption, drop in zip(captions, drops, strict=False):
        figure.put(caption, drop + 4 + caption.width / 2, bus + 9)
    below = [tier.moved(shift, row) for tier in below]
    below[0] = below[0]._replace(top=bus)
    figure.tiers = stacked(_whole(head).moved(middle - head.inlet, 0), below)
    return figure


def _whole(figure: Figure) -> Tier:
    return Tier(0, figure.width, 0, figure.below)


def transferred(figure: Figure, part: Part) -> Figure:
    """A subtree under the triangle that marks it as the continuation of another."""
    sign = transfer(part)
    outer = Figure(sign, figure.last, inlet=figure.inlet)
    outer.put(sign, figure.inlet, sign.height / 2)
    outer.nest(figure, 0, sign.height + _STEM)
    # From the centre, because Graphviz's triangle does not reach the bottom of its box.
    points = [(figure.inlet, sign.height / 2), (figure.inlet, sign.height + _STEM)]
    outer.wires.append(Wire(sign, figure.first, points))
    return outer
