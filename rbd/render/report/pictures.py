"""the diagram of a report, laid out once for each depth to which the reader can fold it."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from markupsafe import Markup

from rbd.errors import LimitError
from rbd.render.graphviz import rendered
from rbd.render.marks import add_probabilities, drawn_names, holders
from rbd.render.outline import Outline, sizes
from rbd.render.report.study import Study
from rbd.render.sheet import Marks, sheet_dot

#: A browser pans a picture of so many places smoothly.
_MOST_PLACES = 5000
#: So many places can still be read at the width of a page.
_PLACES_AT_FIRST = 30
# Beyond the first few, a depth is kept only if it is this much smaller than the next one kept.
_GROWTH = 1.5
_ALWAYS_KEPT = 3
# Names cannot match: Graphviz escapes every angle bracket and quote in them.
_NEEDLESS = re.compile(r'<!--.*?-->|<title>.*?</title>| id="[^"]*"| font-family="[^"]*"', re.DOTALL)


class Level(NamedTuple):
    caption: str
    svg: Markup


class Spots(NamedTuple):
    """Where a set is in the diagram, by the numbers of parts."""

    #: Each name to highlight, with its number.
    members: list[tuple[str, int]]
    #: What hides a member while it is folded.
    holders: list[int]


class Diagram:
    def __init__(self, study: Study, has_numbers: bool) -> None:
        self._study = study
        model = study.model
        totals = sizes(model.top)
        depths = _depths(totals)
        self._outlines = outlines = [
            Outline(model.top, model.rules, None if depth == len(totals) else depth)
            for depth in depths
        ]
        if depths[-1] < len(totals):
            study.omit(
                "diagram",
                f"the levels below {depths[-1]}",
                "they are too large for a page; `rbd draw --part NAME` draws any part",
            )
        marks = None
        if has_numbers:
            marks = study.attempt("diagram", "the probabilities", self._numbers, 6)
        self.levels = [
            Level(f"Depth {depth} of {len(totals)}", _svg(outline, marks or Marks()))
            for depth, outline in zip(depths, outlines, strict=True)
        ]
        #: The level that the page opens with.
        self.first = max(0, sum(totals[depth - 1] <= _PLACES_AT_FIRST for depth in depths) - 1)

    def _numbers(self) -> Marks:
        marks, study = Marks(), self._study
        add_probabilities(marks, self._outlines[-1], study.solution, study.t, is_whole=True)
        return marks

    def spots(self, members: Iterable[str]) -> Spots:
        names = drawn_names(members, self._study.model, self._study.solve)
        whole = self._outlines[-1]
        numbered = list(enumerate(whole.everything, 1))
        hiding = holders(whole, names) & set().union(*(each.folded for each in self._outlines))
        return Spots(
            sorted((part.name, number) for number, part in numbered if part.name in names),
            [number for number, part in numbered if part in hiding],
        )


def _depths(totals: list[int]) -> list[int]:
    fitting = [depth for depth, size in enumerate(totals, 1) if size <= _MOST_PLACES]
    if not fitting:
        raise LimitError(
            f"its first level alone has {totals[0]:,} symbols; `rbd draw` writes it as a file"
        )
    kept = [fitting.pop()]
    for depth in reversed(fitting):
        is_cheap = depth <= _ALWAYS_KEPT and totals[depth - 1] <= _MOST_PLACES / 10
        if is_cheap or totals[depth - 1] * _GROWTH <= totals[kept[-1] - 1]:
            kept.append(depth)
    return kept[::-1]


def _svg(outline: Outline, marks: Marks) -> Markup:
    svg = rendered(sheet_dot(outline, None, marks), "svg").decode()
    return Markup(re.sub(r">\n+<", "><", _NEEDLESS.sub("", svg[svg.index("<svg") :])))
