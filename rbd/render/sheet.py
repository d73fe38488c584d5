"""An outline as one page: blocks as a block diagram, gates as a fault tree, and then the rules."""

import math
from dataclasses import dataclass, field

from rbd.errors import LimitError
from rbd.model.blocks import Series
from rbd.model.chain import MarkovChain
from rbd.model.gates import Gate
from rbd.model.house import HouseEvent
from rbd.model.network import Network
from rbd.model.part import Part
from rbd.render.blocks import between_terminals, block_figure, framed
from rbd.render.dot import as_dot
from rbd.render.figure import FONT, Figure, Symbol, anchor, badge, box, described, note
from rbd.render.numbers import counted
from rbd.render.outline import Outline, is_leaf, places
from rbd.render.rules import rule_figure
from rbd.render.tree import event_figure, event_sign, gate_figure, transfer, transferred

_MOST_PLACES = 250_000
_PANEL_GAP = 40


@dataclass
class Marks:
    """What a picture says besides the structure."""

    #: Further classes, and so a look, for the box of a part.
    classes: dict[Part, list[str]] = field(default_factory=dict)
    #: Lines of text under a part's name.
    lines: dict[Part, list[str]] = field(default_factory=dict)
    #: The rows of the legend: the classes of a swatch, if there is one, and what it means.
    legend: list[tuple[str, str]] = field(default_factory=list)
    #: Whether a part that has several places stands out.
    sharing: bool = True


def sheet_dot(outline: Outline, title: str | None, marks: Marks) -> str:
    if outline.size > _MOST_PLACES:
        raise LimitError(
            f"the system is too large to draw: it has {outline.size:,} symbols, and a picture "
            f"holds {_MOST_PLACES:,}; fold it with depth, or draw one named part"
        )
    numbers = {part: number for number, part in enumerate(outline.everything, 1)}
    sheet = _Sheet(outline, marks)
    page = _page(sheet.panels(), title, sheet.legend())
    return as_dot(page, "TB" if isinstance(outline.top, Gate) else "LR", numbers)


class _Sheet:
    def __init__(self, outline: Outline, marks: Marks) -> None:
        self.outline = outline
        self.marks = marks
        #: The numbers of the rules that name each part.
        self.footnotes: dict[Part, list[int]] = {}
        for number, rule in enumerate(outline.rules, 1):
            for part in rule.parts:
                self.footnotes.setdefault(part, []).append(number)

    def panels(self) -> list[Figure]:
        outline = self.outline
        drawn: dict[Part, Figure] = {}
        for part in outline.opened:
            inner = self._inner(part, drawn)
            text = self._text(part)
            if isinstance(part, Gate):
                head = self._box("description", part) if text else None
                drawn[part] = gate_figure(part, head, inner)
            else:
                figure = block_figure(part, inner)
                classes = " ".join(["frame", *self._highlight(part)])
                frame = Symbol(classes, 0, 0, part=part, badge=self._badge(part))
                drawn[part] = framed(figure, text, frame) if text else figure

        top = drawn.get(outline.top) or Figure.of(self._place(outline.top, in_tree=False))
        panels = [top if isinstance(outline.top, Gate) else between_terminals(top)]
        panels += [
            transferred(drawn[x], x) if isinstance(x, Gate) else between_terminals(drawn[x])
            for x in outline.panels
        ]
        for number, rule in enumerate(outline.rules, 1):
            panels.append(rule_figure(rule, number, {x: self._mention(x) for x in rule.parts}))
        return panels

    def _inner(self, part: Part, drawn: dict[Part, Figure]) -> list[Figure]:
        """The figure for each place in a block or gate."""
        in_tree = isinstance(part, Gate)
        inside = places(part)
        boxes = {
            index: self._place(each, in_tree)
            for index, each in enumerate(inside)
            if each not in drawn or each in self.outline.panels or each is self.outline.top
        }
        if not isinstance(part, Series | Network):
            # Boxes side by side are of one height, and boxes in a stack of one width.
            side = "height" if in_tree else "width"
            most = max((getattr(symbol, side) for symbol in boxes.values()), default=0)
            for symbol in boxes.values():
                setattr(symbol, side, most)
        figures = []
        for index, each in enumerate(inside):
            if index not in boxes:
                figures.append(drawn[each])
            elif in_tree:
                figures.append(event_figure(boxes[index], self._sign(each)))
            else:
                figures.append(Figure.of(boxes[index]))
        return figures

    def _place(self, part: Part, in_tree: bool) -> Symbol:
        """The box for one place of a leaf, of a folded part, or of a part with a panel."""
        if is_leaf(part):
            kind = "component"
        elif part in self.outline.folded:
            kind = "description folded" if in_tree else "stack folded"
        else:
            kind = "description link" if in_tree else "reference link"
        return self._box(kind + self._sharing(part), part, _summary(part, in_tree, kind))

    def _sign(self, part: Part) -> Symbol:
        if part in self.outline.folded:
            return Symbol("undeveloped folded", 40, 26, part=part)
        return event_sign(part, self._sharing(part)) if is_leaf(part) else transfer(part, "link")

    def _mention(self, part: Part) -> Symbol:
        """The box by which a rule names a part."""
        if part in self.outline.inside or part in self.outline.uses:
            classes = " ".join(["mention link", *self._highlight(part)])
            return box(classes, str(self.outline.name(part)), part)
        symbol = self._place(part, in_tree=False)
        symbol.badge = None
        return symbol

    def _box(self, kind: str, part: Part, summary: str | None = None) -> Symbol:
        classes = " ".join([kind, *self.marks.classes.get(part, ())])
        symbol = box(classes, self._text(part, summary), part)
        symbol.badge = self._badge(part)
        return symbol

    def _badge(self, part: Part) -> Symbol | None:
        return badge(self.footnotes[part]) if part in self.footnotes else None

    def _text(self, part: Part, summary: str | None = None) -> str:
        lines = described(self.outline.name(part), part.label), summary
        return "\n".join(filter(None, (*lines, *self.marks.lines.get(part, ()))))

    def _sharing(self, part: Part) -> str:
        return " shared" * (self.marks.sharing and self.outline.uses[part] > 1)

    def _highlight(self, part: Part) -> list[str]:
        return ["outlined"] * ("highlight" in self.marks.classes.get(part, ()))

    def legend(self) -> list[tuple[str, str]]:
        outline, rows = self.outline, list(self.marks.legend)
        if any(map(self._sharing, outline.uses)):
            is_shaded = any("shade" in classes for classes, _ in rows)
            swatch = "shared" + " unshaded" * is_shaded
            rows.append((swatch, "one and the same wherever its name appears"))
        if outline.hidden_rules:
            rows.append(("", f"Not shown: {counted(outline.hidden_rules, 'rule')} on folded parts"))
        return rows


def _summary(part: Part, in_tree: bool, kind: str) -> str | None:
    """What a box says of a part that is more than a plain component."""
    if isinstance(part, MarkovChain):
        return f"(Markov chain, {counted(len(part.states), 'state')})"
    if isinstance(part, HouseEvent) and not in_tree:
        return "(set to failed)" if part.failed else "(set to working)"
    if "folded" in kind:
        return f"({counted(len(part.parts), 'input' if isinstance(part, Gate) else 'part')})"
    return None


def _page(panels: list[Figure], title: str | None, legend: list[tuple[str, str]]) -> Figure:
    """The first panel on top, and the others below it in rows that make a page of fair shape."""
    area = sum((each.width + _PANEL_GAP) * (each.above + each.below) for each in panels)
    width = max(math.sqrt(1.5 * area), *(each.width for each in panels))
    page = Figure(anchor(), anchor())
    x = y = 0.0
    if title:
        heading = note(title, "title flush", FONT * 1.1)
        page.put(heading, heading.width / 2, heading.height / 2)
        y = heading.height + 12
    for index, panel in enumerate(panels):
        if index == 1 or x + panel.width > width:
            x, y = 0, page.below + _PANEL_GAP
        page.nest(panel, x, y + panel.above)
        x += panel.width + _PANEL_GAP
    y = page.below + 8
    for classes, meaning in legend:
        y += 17
        left = 0.0
        if classes:
            left = page.put(Symbol(f"legend {classes}", 18, 11), 9, y).width + 6
        text = note(meaning, "note flush")
        page.put(text, left + text.width / 2, y)
    return page
