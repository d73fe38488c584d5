"""Networks in columns, left to right: nodes in the even columns, and links between them.

Wires change height only in the gaps between columns, so none runs through a block.
"""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from itertools import pairwise

from rbd.errors import LimitError
from rbd.model.network import Network
from rbd.render.columns import Cell, arranged
from rbd.render.figure import Figure, Wire, anchor, junction, note

_GAP = 44
_MOST_PASSES = 20_000


class MixedNetwork(Network):
    """A network in which only some links are one way, as the reduction leaves them."""

    one_way: tuple[bool, ...]


@dataclass(eq=False)
class _Link:
    tail: Cell
    head: Cell
    cell: Cell


def network_figure(network: Network, inner: list[Figure]) -> Figure:
    """The figure of a network, given one for each part on a link, and then on a node."""
    figures = iter(inner)
    one_way = getattr(network, "one_way", None) or [network.directed] * len(network._links)
    stretches = [Cell(next(figures) if part else Figure.of(anchor())) for *_, part in network.links]
    nodes = {
        node: Cell(next(figures) if part else Figure.of(junction()), is_node=True)
        for node, part in network.nodes.items()
    }
    links = []
    for (u, v, _), cell, directed in zip(network._links, stretches, one_way, strict=True):
        tail, head = nodes[u], nodes[v]
        cell.fed_by = tail if directed else None
        if tail is head:
            head = Cell(Figure.of(junction()), is_node=True)
            links.append(_Link(head, tail, Cell(Figure.of(anchor()))))
        links.append(_Link(tail, head, cell))

    source, target = nodes[network.source], nodes[network.target]
    cells = _into_columns(source, target, list(nodes.values()), links)
    if not isinstance(network, MixedNetwork):
        lower_ends = {cell.rung[1] for cell in cells if cell.rung}
        for node, cell in nodes.items():
            _name(node, cell, beneath=cell in lower_ends)
    columns: list[list[Cell]] = [[] for _ in range(target.column + 1)]
    for cell in cells:
        columns[cell.column].append(cell)
    return _assembled(arranged(columns), source, target)


def _name(node: Hashable, cell: Cell, beneath: bool) -> None:
    """Write a node's name clear of its wires, unless its part already says the same."""
    figure = cell.figure
    if figure.first.text == str(node):
        return
    text = note(str(node))
    cell.figure = figure.widened(text.width)
    y = figure.below + 2 + text.height / 2 if beneath else -figure.above - 2 - text.height / 2
    cell.figure.put(text, cell.figure.width / 2, y)


def _into_columns(source: Cell, target: Cell, nodes: list[Cell], links: list[_Link]) -> list[Cell]:
    """Give each cell its column and neighbours. Returns all but those that hang on a rung."""
    near: dict[Cell, list[Cell]] = {node: [] for node in nodes}
    for link in links:
        near.setdefault(link.tail, []).append(link.head)
        near.setdefault(link.head, []).append(link.tail)
    distance = {target: -1}
    order: list[Cell] = []
    for start in (source, *near):
        queue = [] if start in distance else [start]
        distance.setdefault(start, 0 if start is source else 1)
        for node in queue:
            for other in near[node]:
                if other not in distance:
                    distance[other] = distance[node] + 1
                    queue.append(other)
        order += queue

    # A lone link between two junctions equally far from the source stands upright: a bridge.
    count = Counter(frozenset((link.tail, link.head)) for link in links)
    mate: dict[Cell, Cell] = {}
    lying = []
    for link in links:
        ends = (link.tail, link.head)
        if (
            distance[link.tail] == distance[link.head]
            and count[frozenset(ends)] == 1
            and all(end not in mate and _is_dot(end) for end in ends)
        ):
            mate[link.tail], mate[link.head] = link.head, link.tail
            link.tail.rung = (link.cell, link.head)
        else:
            lying.append(link)

    placed = {source}
    cells = [source]
    for node in order[1:]:
        if node not in placed:
            pair = [node, mate[node]] if node in mate else [node]
            before = [other.column for end in pair for other in near[end] if other in placed]
            for end in pair:
                end.column = max(before, default=0) + 2
            placed.update(pair)
            cells += [end for end in pair if end.rung or end not in mate]
    target.column = max(node.column for node in placed) + 2
    cells.append(target)

    if sum(abs(link.head.column - link.tail.column) - 2 for link in lying) > _MOST_PASSES:
        raise LimitError(
            f"a network of {len(links):,} links is too tangled to draw; draw a part of the system"
        )
    for link in lying:
        left, right = sorted((link.tail, link.head), key=lambda end: end.column)
        passes = [Cell(Figure.of(anchor())) for _ in range(right.column - left.column - 2)]
        if link.cell.fed_by is right and passes:
            link.cell.fed_by = passes[0]
        for column, cell in enumerate((link.cell, *passes), left.column + 1):
            cell.column = column
            cells.append(cell)
        for a, b in pairwise((left, link.cell, *passes, right)):
            a.right.append(b)
            b.left.append(a)
    return cells


def _assembled(columns: list[list[Cell]], source: Cell, target: Cell) -> Figure:
    figure = Figure(source.figure.first, target.figure.last)
    edges = []
    x = 0.0
    for cells in columns:
        width = max((cell.figure.width for cell in cells), default=0)
        for cell in cells:
            cell.x = x + (width - cell.figure.width) / 2
            figure.nest(cell.figure, cell.x, cell.y)
        edges.append(x + width)
        x += width + _GAP
    for cells, edge in zip(columns, edges, strict=True):
        figure.wires += _across(cells, edge)
        figure.wires += [wire for cell in cells for wire in _upright(cell)]
    figure.inlet, figure.outlet = source.x + source.figure.inlet, target.x + target.figure.outlet
    return figure


def _across(cells: list[Cell], edge: float) -> list[Wire]:
    """The wires from a column to the next: square, unless two fans would then share a line."""
    pairs = [(a, b) for a in cells for b in a.right]
    fans: dict[Cell, list[float]] = {}
    for a, b in pairs:
        fans.setdefault(b if a.column % 2 else a, []).extend((a.y, b.y))
    spans = sorted((min(heights), max(heights)) for heights in fans.values())
    square = all(upper[1] + 4 < lower[0] for upper, lower in pairwise(spans))
    wires = []
    for a, b in pairs:
        start, end = (a.x + a.figure.outlet, a.y), (b.x + b.figure.inlet, b.y)
        hub = b if a.column % 2 else a
        # Wires that merged before a node's block would seem to bypass it.
        if square and _is_dot(hub):
            turn = back = _GAP / 2
        else:
            # The stretch next to a link is level, to carry its arrow.
            turn, back = (10, _GAP) if a.column % 2 else (0, _GAP - 10)
        points = [start, (edge + turn, a.y), (edge + back, b.y), end]
        if a.fed_by is b:
            wires.append(Wire(b.figure.first, a.figure.last, points[::-1], arrow=True))
        else:
            wires.append(Wire(a.figure.last, b.figure.first, points, arrow=b.fed_by is a))
    return wires


def _is_dot(cell: Cell) -> bool:
    return cell.figure.first is cell.figure.last and cell.figure.first.part is None


def _upright(upper: Cell) -> list[Wire]:
    if not upper.rung:
        return []
    link, lower = upper.rung
    figure = link.figure
    x = link.x + figure.width / 2
    top, bottom = link.y - figure.above, link.y + figure.below
    down, on = [(x, upper.y), (x, top)], [(x, bottom), (x, lower.y)]
    if figure.inner:
        # A whole block still runs left to right, so the wires go round to its ends.
        left, right = link.x - 12, link.x + figure.width + 12
        down[1:] = [
            (x, top - 10),
            (left, top - 10),
            (left, link.y),
            (link.x + figure.inlet, link.y),
        ]
        on[:1] = [(link.x + figure.outlet, link.y), (right, link.y), (right, bottom + 10)]
        on.insert(-1, (x, bottom + 10))
    return [
        Wire(upper.figure.first, figure.first, down, arrow=link.fed_by is not None),
        Wire(figure.last, lower.figure.first, on),
    ]
