"""Plain tables of aligned text."""

import math
import sys
from collections.abc import Sequence

from rbd.cli.console import printable, width
from rbd.render.numbers import lower_bound, number, upper_bound

#: Stands in a cell whose value is undefined or out of reach.
MISSING = "n/a"
_GAP = "   "


def table(rows: Sequence[Sequence[str]], right: Sequence[int] = ()) -> list[str]:
    """The lines of a table. Columns are aligned left, but for those whose index is in `right`."""
    cells = [[printable(cell, sys.stdout) for cell in row] for row in rows]
    widths = [max(map(width, column)) for column in zip(*cells, strict=True)]

    def padded(column: int, cell: str) -> str:
        if column in right:
            return " " * (widths[column] - width(cell)) + cell
        is_last = column == len(widths) - 1
        return cell if is_last else cell + " " * (widths[column] - width(cell))

    return [_GAP.join(padded(*each) for each in enumerate(row)).rstrip(" ") for row in cells]


def paragraphs(*groups: Sequence[str]) -> list[str]:
    """The groups of lines that are not empty, with a blank line between them."""
    return [line for group in groups if group for line in ("", *group)][1:]


def amount(value: float | None) -> str:
    """The cell for a number that may be missing or infinite."""
    return MISSING if value is None else "infinite" if math.isinf(value) else number(value)


def interval(ends: Sequence[float], opposite: Sequence[float]) -> str:
    """Bounds on a probability, rounded outward, given those on its opposite too."""
    return f"{lower_bound(ends[0], opposite[1])} .. {upper_bound(ends[1], opposite[0])}"
