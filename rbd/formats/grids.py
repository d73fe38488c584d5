"""The rows and columns of a CSV, TSV or xlsx file, before anything is known of their meaning."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple, TypeAlias

from rbd.errors import LimitError, ModelError, listed, quoted
from rbd.formats.decoding import decode, read_bytes

#: A row's number, and its cells by column from 0. A workbook's row has only those that are filled.
Line: TypeAlias = tuple[int, dict[int, str]]

#: How far down the header may be.
HEAD = 50
_MOST_COLUMNS = 2000
_MOST_CELLS = 2_000_000


class Grid(NamedTuple):
    """One sheet of a workbook, or a text file as it reads with one delimiter."""

    #: What messages call it.
    file: str
    delimiter: str | None
    #: The first rows that are not empty.
    head: list[Line]
    source: str | list[Line]

    def lines(self) -> Iterator[Line]:
        if isinstance(self.source, str):
            return _split(self.source, self.delimiter or ",", self.file, strict=True)
        return iter(self.source)


def grids(file: str, sheet: str | None) -> list[Grid]:
    """Every way to read the file."""
    data = read_bytes(file)
    if data.startswith(b"PK\3\4") or file.lower().endswith(".xlsx"):
        return _sheets(data, file, sheet)
    if sheet is not None:
        raise ModelError(f"{file}: only a workbook has sheets")
    text = decode(data, file)
    # Without a delimiter in the header, the first wins, and a comma is then a decimal mark.
    delimiters = [";", "\t", ",", "|"]
    if told := re.match(r'(?i)"?sep=(.)"?[ ;,\t]*(?=\n)', text):
        text, delimiters = text[told.end() :], [told[1]] if told[1] not in '" ' else delimiters
    if sum(map(text.count, {*delimiters, "\n"})) > 2 * _MOST_CELLS:
        raise LimitError(f"{file}: a table may have {_MOST_CELLS:,} cells at most")
    return [
        Grid(file, each, list(islice(_split(text, each, file, strict=False), HEAD)), text)
        for each in delimiters
    ]


def _sheets(data: bytes, file: str, sheet: str | None) -> list[Grid]:
    from rbd.formats.workbook import sheets

    found = {name: lines for name, lines in sheets(data, file).items() if lines}
    chosen = [name for name in found if sheet is None or name.lower() == sheet.strip().lower()]
    if not found:
        raise ModelError(f"{file}: the workbook is empty")
    if not chosen:
        raise ModelError(f"{file}: it has no sheet {quoted(sheet)}, only {listed(found)}")
    return [
        Grid(f"{file}#{name}" if len(found) > 1 else file, None, found[name][:HEAD], found[name])
        for name in chosen
    ]


def _split(text: str, delimiter: str, file: str, strict: bool) -> Iterator[Line]:
    if strict:
        # The csv module takes a space after a closing quote for an error.
        text = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
    rows = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict)
    line, count = 1, 0
    try:
        for cells in rows:
            count += len(cells)
            if count > _MOST_CELLS:
                raise LimitError(f"{file}:{line}: a table may have {_MOST_CELLS:,} cells at most")
            if strict and len(cells) > _MOST_COLUMNS:
                raise LimitError(
                    f"{file}:{line}: a table may have {_MOST_COLUMNS:,} columns at most"
                )
            if any(map(str.strip, cells)):
                yield line, dict(enumerate(cells[:_MOST_COLUMNS]))
            line = rows.line_num + 1
    except csv.Error as error:
        if strict:
            raise ModelError(f"{file}:{line}: not valid CSV: {error}; check its quotes") from None
