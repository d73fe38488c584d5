"""Symbols and wires at fixed places. Lengths are in points, and y grows downwards."""

from __future__ import annotations

import textwrap
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from rbd.model.part import Part
from rbd.render.tiers import Tier

Point: TypeAlias = tuple[float, float]

FONT = 12
SMALL_FONT = 10
BADGE_FONT = 8


@dataclass(eq=False, slots=True)
class Symbol:
    """A node, placed by its centre. Its `classes` choose its look and reach the SVG."""

    classes: str
    width: float
    height: float
    text: str = ""
    x: float = 0
    y: float = 0
    #: The part that it stands for, if any.
    part: Part | None = None
    #: A small symbol that sits on its upper right corner.
    badge: Symbol | None = None

    def again(self) -> Symbol:
        """The same symbol, for another place."""
        return replace(self)


@dataclass(eq=False, slots=True)
class Wire:
    """An edge along straight lines, or along the Bézier curves that `points` control."""

    tail: Symbol
    head: Symbol
    points: Sequence[Point]
    classes: str = "wire"
    arrow: bool = False
    curved: bool = False


@dataclass(eq=False, slots=True)
class Figure:
    """A drawing that spans x from 0 to `width`, and y from `-above` to `below`.

    In a block diagram, wires meet it on y = 0: `first` at x = `inlet`, and `last` at `outlet`.
    In a fault tree, one wire meets `first` from above, at x = `inlet`.
    """

    first: Symbol
    last: Symbol
    width: float = 0
    above: float = 0
    below: float = 0
    inlet: float = 0
    outlet: float = 0
    symbols: list[Symbol] = field(default_factory=list)
    wires: list[Wire] = field(default_factory=list)
    #: In a fault tree, the room that each level takes.
    tiers: Sequence[Tier] = ()
    #: Inner figures keep their own coordinates, so that nesting costs nothing per level.
    inner: list[tuple[Figure, float, float]] = field(default_factory=list)

    @classmethod
    def of(cls, symbol: Symbol) -> Figure:
        figure = cls(symbol, symbol, outlet=symbol.width)
        figure.put(symbol, symbol.width / 2, 0)
        return figure

    def put(self, symbol: Symbol, x: float, y: float) -> Symbol:
        symbol.x, symbol.y = x, y
        self.symbols.append(symbol)
        if mark := symbol.badge:
            # It overhangs into the gaps, so that wires still meet the box and not the badge.
            mark.x, mark.y = x + (symbol.width - mark.width) / 2 + 4, y - symbol.height / 2
            self.symbols.append(mark)
        self._cover(x + symbol.width / 2, y - symbol.height / 2, y + symbol.height / 2)
        return symbol

    def nest(self, figure: Figure, x: float, y: float) -> None:
        self.inner.append((figure, x, y))
        self._cover(x + figure.width, y - figure.above, y + figure.below)

    def _cover(self, right: float, top: float, bottom: float) -> None:
        self.width = max(self.width, right)
        self.above = max(self.above, -top)
        self.below = max(self.below, bottom)

    def widened(self, width: float) -> Figure:
        """This figure in the middle of one that is at least so wide."""
        margin = max(0, width - self.width) / 2
        wider = Figure(self.first, self.last, self.width + 2 * margin)
        wider.inlet, wider.outlet = self.inlet + margin, self.outlet + margin
        wider.nest(self, margin, 0)
        return wider


def bus_starts(taps: Sequence[float], feed: float) -> list[float]:
    """For each tap along a bus, in rising order, where its own stretch from the feed begins.

    Wires drawn over each other would look heavier than the rest, and their dashes would merge.
    """
    before, after = [feed, *taps[:-1]], [*taps[1:], feed]
    return [
        max(low, feed) if tap >= feed else min(high, feed)
        for tap, low, high in zip(taps, before, after, strict=True)
    ]


def junction() -> Symbol:
    return Symbol("junction", 5, 5)


def anchor() -> Symbol:
    """An unseen place for a wire to end at."""
    return Symbol("anchor", 0, 0)


def note(text: str, classes: str = "note", font: float = SMALL_FONT) -> Symbol:
    return Symbol(classes, *extent(text, font), text)


def badge(numbers: Sequence[int]) -> Symbol:
    """Footnote marks, which lead to the rules of these numbers."""
    text = ",".join(map(str, numbers[:3])) + "…" * (len(numbers) > 3)
    return Symbol("badge", max(12, extent(text, BADGE_FONT)[0] + 5), 12, text)


def box(classes: str, text: str, part: Part | None) -> Symbol:
    width, height = extent(text, FONT)
    return Symbol(classes, max(48, width + 18), height + 16, text, part=part)


def described(name: str | None, label: str | None) -> str:
    """A name as typed, and below it the description in short lines."""
    lines = [name] if name else []
    for line in (label or "").splitlines():
        lines += textwrap.wrap(line, 26, break_long_words=False, break_on_hyphens=False)
    return "\n".join(lines)


def extent(text: str, font: float) -> Point:
    """A generous guess at the size of a text, whose font only the viewer knows."""
    lines = text.split("\n")
    return font * max(sum(map(_ems, line)) for line in lines), 1.25 * font * len(lines)


def _ems(character: str) -> float:
    if character in " iljtfrI.,:;'!|/\\()[]-":
        return 0.36
    if character in "mwMW@%" or unicodedata.east_asian_width(character) in "WF":
        return 1.05
    if character.isascii():
        return 0.76 if character.isupper() or character == "&" else 0.6
    return 0.9 if character.isupper() else 0.72
