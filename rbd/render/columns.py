"""Ordering the cells in a network's columns, and giving each its height."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from itertools import pairwise
from statistics import fmean

from rbd.render.figure import Figure

_ROW_GAP = 16
_RUNG_GAP = 26
_SWEEPS = 12
_RELAXATIONS = 12
#: A wire that would step by less than this is made level, if there is room.
_SMALL_STEP = 12


@dataclass(eq=False)
class Cell:
    """A node (in an even column), or a link's stretch across one column."""

    figure: Figure
    is_node: bool = False
    column: int = 0
    x: float = 0
    y: float = 0
    left: list[Cell] = field(default_factory=list)
    right: list[Cell] = field(default_factory=list)
    #: The neighbour from which an arrow points at this cell.
    fed_by: Cell | None = None
    #: On the upper end of an upright link: that link, and its lower end.
    rung: tuple[Cell, Cell] | None = None

    @property
    def stack(self) -> tuple[Cell, ...]:
        """This cell and those that hang below it."""
        return (self, *self.rung) if self.rung else (self,)


def arranged(columns: list[list[Cell]]) -> list[list[Cell]]:
    """Every cell of each column, from the top down, with its `y` set."""
    rows = [[each for cell in column for each in cell.stack] for column in _untangled(columns)]
    _set_heights(rows)
    return rows


def _untangled(columns: list[list[Cell]]) -> list[list[Cell]]:
    """Order each column by where its neighbours are, to and fro; keep the fewest crossings.

    A sweep keeps the order of stretches that follow each other, so two links never swap places.
    """
    tried = []
    for sweep in range(_SWEEPS):
        side = "right" if sweep % 2 else "left"
        for column in columns[::-1] if sweep % 2 else columns:
            pull = {}
            for cell in column:
                others = [other.y for each in cell.stack for other in getattr(each, side)]
                pull[cell] = fmean(others) if others else cell.y
            if sweep % 3 == 2 and column and column[0].column % 2 == 0:
                # Ties go the other way now and then, or the sweeps would stay stuck on them.
                column.reverse()
            column.sort(key=pull.__getitem__)
            rows = [each for cell in column for each in cell.stack]
            for index, cell in enumerate(rows):
                cell.y = index - (len(rows) - 1) / 2
        tried.append((sum(map(_crossings, columns)), [list(column) for column in columns]))
        if not tried[-1][0]:
            break
    return min(tried, key=lambda each: each[0])[1]


def _crossings(column: list[Cell]) -> int:
    """How often the wires from this column to the next cross."""
    ends: list[float] = []
    count = 0
    for _, end in sorted((a.y, b.y) for cell in column for a in cell.stack for b in a.right):
        place = bisect_right(ends, end)
        count += len(ends) - place
        ends.insert(place, end)
    return count


@dataclass(eq=False)
class _Track:
    """Cells at one height: a node, or all the stretches of a link, which so runs straight."""

    cells: list[Cell]
    y: float = 0
    #: The tracks next to it, each with the least distance to keep.
    over: list[tuple[_Track, float]] = field(default_factory=list)
    under: list[tuple[_Track, float]] = field(default_factory=list)

    def room(self) -> tuple[float, float]:
        return (
            max((other.y + gap for other, gap in self.over), default=-float("inf")),
            min((other.y - gap for other, gap in self.under), default=float("inf")),
        )


def _set_heights(columns: list[list[Cell]]) -> None:
    track_of = _tracks(columns)
    tracks = list(dict.fromkeys(track_of.values()))
    above = {track: [other for other, _ in track.over] for track in tracks}
    downwards = list(TopologicalSorter(above).static_order())
    # Halfway between packed to the top and packed to the bottom is symmetric, and has room too.
    for track in downwards:
        track.y = max(0, track.room()[0])
    highest = {track: track.y for track in tracks}
    for track in reversed(downwards):
        track.y = min(0, track.room()[1])
    for track in tracks:
        track.y = (track.y + highest[track]) / 2

    for turn in range(_RELAXATIONS + 2):
        for track in tracks[::-1] if turn % 2 else tracks:
            if wanted := [track_of[cell].y for cell in _guides(track)]:
                low, high = track.room()
                track.y = min(max((min(wanted) + max(wanted)) / 2, low), high)
                if turn >= _RELAXATIONS:
                    _level(track, [y for y in wanted if low <= y <= high])

    # Wires meet the figure at y = 0, so both terminals lie there. Each has its column to itself.
    source, target = track_of[columns[0][0]], track_of[columns[-1][0]]
    origin = source.y = target.y = (source.y + target.y) / 2
    for cell, track in track_of.items():
        cell.y = track.y - origin


def _tracks(columns: list[list[Cell]]) -> dict[Cell, _Track]:
    track_of: dict[Cell, _Track] = {}
    for column in columns:
        for cell in column:
            goes_on = not cell.is_node and cell.left and not cell.left[0].is_node
            track_of[cell] = track_of[cell.left[0]] if goes_on else _Track([])
            track_of[cell].cells.append(cell)
        upright = {cell.rung[0] for cell in column if cell.rung}
        for upper, lower in pairwise(column):
            gap: float = _RUNG_GAP if upper in upright or lower in upright else _ROW_GAP
            gap += upper.figure.below + lower.figure.above
            track_of[upper].under.append((track_of[lower], gap))
            track_of[lower].over.append((track_of[upper], gap))
    return track_of


def _guides(track: _Track) -> list[Cell]:
    """The cells that a track should be level with: for a link, the ends where it is alone."""
    left, right = track.cells[0].left, track.cells[-1].right
    if track.cells[0].is_node:
        return left + right
    alone = [end for end in left if len(end.right) == 1]
    return alone + [end for end in right if len(end.left) == 1] or left + right


def _level(track: _Track, heights: list[float]) -> None:
    """One clear step in a wire looks better than a slight one, or than two."""
    nearest = min(heights, key=lambda y: abs(y - track.y), default=track.y)
    if abs(nearest - track.y) < _SMALL_STEP or not track.cells[0].is_node:
        track.y = nearest
