"""A model as a picture: blocks as a block diagram, and gates as a fault tree.

Each block and gate is drawn once. One that is used in several places, or inside the other
notation, gets a panel of its own below, and its places refer to that panel by name.
"""

import math
from collections import Counter
from itertools import count

from rbd.errors import LimitError
from rbd.model.gates import Gate
from rbd.model.model import Model
from rbd.model.network import Network
from rbd.model.part import Part, walk
from rbd.render.blocks import between_terminals, block_figure, framed
from rbd.render.dot import as_dot
from rbd.render.figure import FONT, Figure, Symbol, anchor, box, described, note
from rbd.render.tree import event_figure, gate_figure, transfer, transferred

_MOST_PLACES = 250_000
_PANEL_GAP = 40


def to_dot(model: Model) -> str:
    return part_to_dot(model.top, model.name)


def part_to_dot(top: Part, title: str | None = None, marks: dict[Part, str] | None = None) -> str:
    """The DOT of a part. `marks` gives components a further class, and so a look."""
    sheet = _Sheet(top, marks or {})
    numbers = {part: number for number, part in enumerate(sheet.parts, 1)}
    return as_dot(sheet.figure(title), "TB" if isinstance(top, Gate) else "LR", numbers)


def _places(part: Part) -> list[Part]:
    """The parts directly inside, once for each time that they are drawn."""
    if isinstance(part, Network):
        inside = (*(link[2] for link in part.links), *part.nodes.values())
        return [each for each in inside if each is not None]
    return list(part.parts)


def _is_leaf(part: Part) -> bool:
    return not part.parts and not isinstance(part, Network)


class _Sheet:
    def __init__(self, top: Part, marks: dict[Part, str]) -> None:
        self.top = top
        self.marks = marks
        self.parts = walk([top])
        self.uses = Counter(each for part in self.parts for each in _places(part))
        size = self.uses.total() + sum(
            len(part._links) for part in self.parts if isinstance(part, Network)
        )
        if size > _MOST_PLACES:
            raise LimitError(
                f"the system is too large to draw: it has {size:,} symbols, and a picture holds "
                f"{_MOST_PLACES:,}; draw one of its blocks or gates as a system of its own"
            )
        self.panels = self._panels()

    def _panels(self) -> dict[Part, str]:
        """The parts that are drawn apart, outermost first, with the names that lead to them."""
        apart = {
            each
            for part in self.parts
            for each in part.parts
            if not _is_leaf(each)
            and (self.uses[each] > 1 or isinstance(each, Gate) != isinstance(part, Gate))
        }
        taken = {part.name for part in self.parts}
        unused = (name for number in count(1) if (name := f"part {number}") not in taken)
        order = [self.top]
        seen = {self.top}
        for part in order:
            order += [each for each in dict.fromkeys(part.parts) if each not in seen]
            seen.update(part.parts)
        return {part: part.name or next(unused) for part in order if part in apart}

    def figure(self, title: str | None) -> Figure:
        drawn: dict[Part, Figure] = {}
        for part in self.parts:
            if _is_leaf(part):
                continue
            in_tree = isinstance(part, Gate)
            inner = [
                self._box(each, in_tree) if _is_leaf(each) or each in self.panels else drawn[each]
                for each in _places(part)
            ]
            shown = self.panels.get(part, part.name)
            if in_tree:
                drawn[part] = gate_figure(part, shown, inner)
            elif shown or part.label:
                drawn[part] = framed(block_figure(part, inner), part, shown)
            else:
                drawn[part] = block_figure(part, inner)

        top = drawn.get(self.top) or self._box(self.top, in_tree=False)
        panels = [top if isinstance(self.top, Gate) else between_terminals(top)]
        for part in self.panels:
            is_tree = isinstance(part, Gate)
            panels.append(
                transferred(drawn[part], part) if is_tree else between_terminals(drawn[part])
            )
        return _page(panels, title, legend=any(uses > 1 for uses in self.uses.values()))

    def _box(self, part: Part, in_tree: bool) -> Figure:
        """One place of a component, or of a part that has its own panel."""
        shared = " shared" * (self.uses[part] > 1)
        if part in self.panels:
            text = described(self.panels[part], part.label)
            if in_tree:
                return event_figure(box("description" + shared, text, part), transfer(part))
            return Figure.of(box("reference" + shared, text, part))
        classes = f"component{shared} {self.marks.get(part, '')}".strip()
        symbol = box(classes, described(part.name, part.label), part)
        if in_tree:
            return event_figure(symbol, Symbol("event" + shared, 24, 24, part=part))
        return Figure.of(symbol)


def _legend() -> Figure:
    legend = Figure.of(Symbol("legend shared", 18, 11))
    text = note("one and the same wherever its name appears")
    legend.put(text, legend.width + 2 + text.width / 2, 0)
    return legend


def _page(panels: list[Figure], title: str | None, legend: bool) -> Figure:
    """The first panel on top, and the others below it in rows that make a page of fair shape."""
    area = sum((each.width + _PANEL_GAP) * (each.above + each.below) for each in panels)
    width = max(math.sqrt(1.5 * area), *(each.width for each in panels))
    page = Figure(anchor(), anchor())
    x = y = 0.0
    if title:
        heading = note(title, "title", FONT * 1.1)
        page.put(heading, heading.width / 2, heading.height / 2)
        y = heading.height + 12
    for index, panel in enumerate(panels):
        if index == 1 or x + panel.width > width:
            x, y = 0, page.below + _PANEL_GAP
        page.nest(panel, x, y + panel.above)
        x += panel.width + _PANEL_GAP
    if legend:
        page.nest(_legend(), 0, page.below + 24)
    return page


def system_dot(model: Model, solution: object) -> str:
    return to_dot(model)
