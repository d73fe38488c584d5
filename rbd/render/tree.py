"""Fault trees, top down, in the symbols of IEC 61025."""

from rbd.errors import UnsupportedError
from rbd.model.gates import And, AtLeast, Not, Or, Xor
from rbd.model.part import Part
from rbd.render.figure import SMALL_FONT, Figure, Point, Symbol, Wire, box, described, extent

_GAP = 14
_STEM = 10
_GATE_HEIGHT = 38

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
#: For each gate: its word, its curves, and the height at which its inputs leave it.
_GATES: dict[type[Part], tuple[str, list[list[Point]], float]] = {
    And: ("AND", [_AND], 1),
    Or: ("OR", [_OR], 0.82),
    AtLeast: ("", [_OR], 0.82),
    Xor: ("XOR", [_OR, _XOR], 0.96),
    Not: (" \nNOT", [_NOT], 1),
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


def transfer(part: Part) -> Symbol:
    return Symbol("transfer", 30, 26, part=part)


def gate_figure(gate: Part, name: str | None, inputs: list[Figure]) -> Figure:
    """The figure of a gate, given that of each of its inputs."""
    kind = next((kind for kind in _GATES if isinstance(gate, kind)), None)
    if kind is None:
        raise UnsupportedError(f"{gate._title} has no symbol to be drawn with")
    word, curves, foot = _GATES[kind]
    if isinstance(gate, AtLeast):
        word = f"{gate.k}/{len(inputs)}"
    width = max(38, extent(word, SMALL_FONT)[0] + 16) + 20 * (kind is Not)
    sign = Symbol(f"gate {kind.__name__.lower()}", width, _GATE_HEIGHT, word, part=gate)
    if text := described(name, gate.label):
        head = event_figure(box("description", text, gate), sign)
    else:
        head = Figure(sign, sign, inlet=width / 2)
        head.put(sign, width / 2, _GATE_HEIGHT / 2)
    top = head.below - _GATE_HEIGHT
    for curve in curves:
        points = [(head.inlet + x * width / 2, top + y * _GATE_HEIGHT) for x, y in curve]
        head.wires.append(Wire(sign, sign, points, "outline", curved=True))

    lefts = [0.0]
    for each in inputs[:-1]:
        lefts.append(lefts[-1] + each.width + _GAP)
    middle = (inputs[0].inlet + lefts[-1] + inputs[-1].inlet) / 2
    shift = max(0, head.inlet - middle)
    middle += shift
    figure = Figure(head.first, sign, inlet=middle)
    figure.nest(head, middle - head.inlet, 0)
    bus = head.below + 14
    for each, left in zip(inputs, lefts, strict=True):
        figure.nest(each, left + shift, bus + 12)
        x = left + shift + each.inlet
        points = [(middle, top + foot * _GATE_HEIGHT), (middle, bus), (x, bus), (x, bus + 12)]
        figure.wires.append(Wire(sign, each.first, points))
    return figure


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
