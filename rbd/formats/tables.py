"""Tables as people save them, and CSV that a spreadsheet cannot take for formulas.

table = read_table(path, {"time": ["hours"], "status": []}, required=["time"])
times = [row["time"].time("h") for row in table.rows]
"""

import os
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from rbd.errors import ModelError, listed, quoted
from rbd.formats.cells import Cell, Row
from rbd.formats.grids import Grid, Line, grids
from rbd.formats.headers import (
    Heading,
    check_headings,
    check_remark,
    check_unused,
    find_header,
    heading_names,
    known,
    no_header,
    stripped,
)
from rbd.formats.literals import TYPED, decimal_mark, tidied
from rbd.formats.references import warn
from rbd.formats.workbook import Stored, Unusable
from rbd.output import write_atomically

_LEADING_NUMBER = re.compile(rf"[-+]?({TYPED})(?:\s*[%/].*|\s+\w+)?")
_FORMULA = re.compile(r"\s*'*[=+\-@＝＋－＠]|[\t\r]")


class Table(NamedTuple):
    file: str
    #: The columns that were found, by the caller's names.
    columns: dict[str, Heading]
    rows: list[Row]
    #: The texts in each column that was passed over, by its heading.
    unused: dict[str, set[str]]


def read_table(
    path: str | os.PathLike[str],
    columns: Mapping[str, Iterable[str]],
    *,
    required: Collection[str] = (),
    headerless: str | None = None,
    sheet: str | None = None,
    labels: Collection[str] = (),
) -> Table:
    """The rows under the header, which is the first row that names the required columns.

    `columns` gives each column's name and the other headings that it may have. Any further column
    is passed over with a warning. A file that is just a list of numbers is the column `headerless`.
    The columns in `labels` hold text, so their cells say nothing about the decimal mark.
    """
    file = os.fsdecode(path)
    names = heading_names(columns)
    readings = grids(file, sheet)
    found = [(grid, *header) for grid in readings if (header := find_header(grid, names, required))]
    if not found:
        if headerless and (table := _list_of_numbers(readings, headerless)):
            return table
        raise no_header(file, readings, names, required or columns)
    if len(found) > 1 and found[0][0].delimiter is None:
        raise ModelError(
            f"{file}: several sheets hold such a table: {listed(each[0].file for each in found)}; "
            "name one, or keep one"
        )
    grid, start, headings = max(found, key=lambda each: known(each[2].values()))
    check_headings(f"{grid.file}:{start}", headings.values(), names)
    for line, cells in grid.head:
        if line < start and _looks_like_data(cells, headings, labels):
            warn(f"{grid.file}:{line}", "this row is above the header, so it is not used")
        elif line < start or _is_remark(cells):
            check_remark(f"{grid.file}:{line}", cells.values(), headings.values())
    typed = {index: each.text for index, each in headings.items()}
    lines = [
        (line, cells)
        for line, cells in grid.lines()
        if line > start and not _is_remark(cells) and stripped(cells) != typed
    ]
    if not lines:
        raise ModelError(f"{grid.file}:{start}: there are no rows under the header")
    table = _table(grid, headings, lines, labels)
    check_unused(f"{grid.file}:{start}", table.unused)
    return table


def _is_remark(cells: dict[int, str]) -> bool:
    return cells.get(0, "").lstrip().startswith("# ") and sum(map(bool, cells.values())) == 1


def _looks_like_data(
    cells: dict[int, str], headings: dict[int, Heading], labels: Collection[str]
) -> bool:
    under = {each.name: cells.get(i, "").strip() for i, each in headings.items() if each.name}
    return 2 * sum(map(bool, under.values())) > len(under) and any(
        _LEADING_NUMBER.fullmatch(text[:100]) for name, text in under.items() if name not in labels
    )


def _list_of_numbers(readings: list[Grid], name: str) -> Table | None:
    grid = readings[0]
    if grid.delimiter is None and len(readings) > 1:
        return None
    lines = [(line, cells) for line, cells in grid.lines() if not _is_remark(cells)]
    filled = [[(i, text) for i, text in stripped(cells).items() if text] for _, cells in lines]
    starts = [i for i, cells in enumerate(filled) if _LEADING_NUMBER.fullmatch(cells[0][1])]
    if not starts or any(len(cells) > 1 for cells in filled[starts[0] :]):
        return None
    # A line of text above the numbers may be a heading with a unit, which must not be lost.
    for (line, _), cells in zip(lines[: starts[0]], filled, strict=False):
        warn(f"{grid.file}:{line}", f"{quoted(cells[0][1][:60])} is taken for a title")
    column, texts = filled[starts[0]][0][0], [cells[0][1] for cells in filled[starts[0] :]]
    if grid.delimiter and all(re.fullmatch(r"[\d.]+,[01]", text) for text in texts):
        raise ModelError(
            f"{grid.file}:{lines[starts[0]][0]}: {quoted(texts[0])} may be one number or two "
            f"columns; add a header, such as {quoted(name)}"
        )
    return _table(grid, {column: Heading(name, name)}, lines[starts[0] :], ())


def _table(
    grid: Grid, headings: dict[int, Heading], lines: list[Line], labels: Collection[str]
) -> Table:
    numeric = {i for i, each in headings.items() if each.name and each.name not in labels}
    evidence = {
        decimal_mark(found[1])
        for _, cells in lines
        for index, text in cells.items()
        if index in numeric and not isinstance(text, Stored)
        if (found := _LEADING_NUMBER.fullmatch(text.strip()[:100]))
    }
    # Semicolons come from countries where 12.000 may well be twelve thousand.
    has_semicolons = grid.delimiter == ";" and len(headings) > 1
    marks = "".join(sorted(evidence)) or (",." if has_semicolons else "")
    rows = []
    for line, cells in lines:
        _check_width(grid, line, cells, headings)
        row = {}
        for index, text in cells.items():
            name, typed, unit = headings.get(index, (None, "", ""))
            if name and isinstance(text, Unusable):
                raise Cell(text, grid.file, line, typed).error(f"the cell holds {text}")
            if name and tidied(text):
                own = "." if isinstance(text, Stored) else marks
                row[name] = Cell(_unguarded(tidied(text)), grid.file, line, typed, unit, own)
        rows.append(Row(grid.file, line, row))
    unused = {
        each.text: {cells.get(index, "").strip() for _, cells in lines}
        for index, each in headings.items()
        if each.text and not each.name
    }
    columns = {each.name: each for each in headings.values() if each.name}
    return Table(grid.file, columns, rows, unused)


def _check_width(
    grid: Grid, line: int, cells: dict[int, str], headings: dict[int, Heading]
) -> None:
    is_long = grid.delimiter == "," and len(cells) > len(headings)
    if is_long and (split := re.search(r"(?:^|,)(\d+,\d[^,]*)", ",".join(cells.values()))):
        raise ModelError(
            f"{grid.file}:{line}: the row has more cells than the header; if {split[1]} is one "
            "number, write it with a point or in quotes"
        )
    for index, text in cells.items():
        # A first column without a heading numbers the rows, as pandas and R write it.
        has_heading = index in headings and (headings[index].text or index == 0)
        if text.strip() and not has_heading:
            raise ModelError(
                f"{grid.file}:{line}: {quoted(text.strip()[:60])} has no heading above"
            )


def _unguarded(text: str) -> str:
    return text[1:] if text[0] == "'" and _FORMULA.match(text, 1) else text


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """Numbers with all their digits, None as an empty cell, and text that stays text."""
    return "".join(",".join(map(_spelled, row)) + "\n" for row in rows)


def _spelled(value: object) -> str:
    if not isinstance(value, str):
        return (
            "" if value is None else repr(float(value)) if isinstance(value, float) else str(value)
        )
    # In much of Europe a semicolon starts a new cell, whatever quotes stand before it.
    text = re.sub(r"(?<=[;\t])(?=[ \"]*[=+\-@])", "'", value)
    text = f"'{text}" if _FORMULA.match(text) else text
    return '"' + text.replace('"', '""') + '"' if re.search('[",;\t\r\n]', text) else text


def write_csv(path: str | os.PathLike[str], rows: Iterable[Sequence[object]]) -> None:
    text = csv_text(rows)
    # Without the mark, Excel reads UTF-8 as a code page.
    write_atomically(path, text if text.isascii() else f"\ufeff{text}")
