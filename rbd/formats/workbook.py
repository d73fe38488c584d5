"""The sheets of an xlsx workbook, as the text that each cell would be typed as.

Spreadsheet libraries allocate the whole rectangle up to the farthest cell, and show errors and
formulas that were never calculated as empty cells, which would pass for data left out.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import datetime, timedelta

from rbd.errors import LimitError, ModelError
from rbd.formats.decoding import decode
from rbd.formats.literals import number
from rbd.formats.markup import Element, elements

_MOST_UNPACKED = 50_000_000
_DAMAGE = (zipfile.BadZipFile, zlib.error, LookupError, ValueError, EOFError, OSError, RuntimeError)
#: The built-in number formats that change what a stored number means.
_FORMATS = {"9": "%", "10": "%", "46": "[h]"} | dict.fromkeys(
    map(str, [*range(14, 23), 45, 47]), "d"
)


class Stored(str):
    """A number that the workbook holds as a number, so that its point is a decimal point."""


class Unusable(str):
    """What a cell shows in place of a value: an error, or a formula without a result."""


def sheets(data: bytes, file: str) -> dict[str, list[tuple[int, dict[int, str]]]]:
    """The rows of each visible sheet: their numbers, and their filled cells by column from 0."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _Workbook(archive, file).sheets()
    except ModelError:
        raise
    except (*_DAMAGE, OverflowError):
        raise ModelError(
            f"{file}: not an xlsx workbook, or a damaged or encrypted one; save it again, or as CSV"
        ) from None


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile, file: str) -> None:
        self.archive = archive
        self.file = file
        self.unpacked = 0
        self.strings = [_text(each) for each in self._optional("xl/sharedStrings.xml", "si")]
        codes = dict(_FORMATS)
        self.formats = []
        for each in self._optional("xl/styles.xml", "numFmt", "xf"):
            if each.tag == "numFmt":
                codes[each.attributes["numFmtId"]] = each.attributes["formatCode"]
            elif each.parent == "cellXfs":
                code = codes.get(each.attributes.get("numFmtId", ""), "").lower()
                self.formats.append(re.sub(r'"[^"]*"|[\\_*].|\[(?!h+\])[^]]*\]', "", code[:255]))

    def sheets(self) -> dict[str, list[tuple[int, dict[int, str]]]]:
        members = {
            each.attributes["Id"]: posixpath.join("xl", each.attributes["Target"]).lstrip("/")
            for each in self._elements("xl/_rels/workbook.xml.rels", "Relationship")
        }
        return {
            each.attributes["name"]: list(self._rows(members[each.attributes["id"]]))
            for each in self._elements("xl/workbook.xml", "sheet")
            if each.attributes.get("state", "visible") == "visible"
        }

    def _optional(self, member: str, *tags: str) -> Iterator[Element]:
        return self._elements(member, *tags) if member in self.archive.namelist() else iter(())

    def _elements(self, member: str, *tags: str) -> Iterator[Element]:
        entry = self.archive.getinfo(member)
        self.unpacked += entry.file_size
        if self.unpacked > _MOST_UNPACKED:
            raise LimitError(
                f"{self.file}: a workbook may unpack to {_MOST_UNPACKED // 10**6} MB at most"
            )
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile
        with self.archive.open(entry) as stream:
            data = stream.read(entry.file_size)
        place = f"{self.file}: {member}"
        return elements(decode(data, place), place, tags)

    def _rows(self, member: str) -> Iterator[tuple[int, dict[int, str]]]:
        line = 0
        for row in self._elements(member, "row"):
            line, column, cells = int(row.attributes.get("r", line + 1)), -1, {}
            for cell in row.all("c"):
                letters = cell.attributes.get("r", "").rstrip("0123456789")[:3]
                place = sum(26**i * (ord(each) - 64) for i, each in enumerate(letters[::-1]))
                column = place - 1 if letters else column + 1
                if (text := self._shown(cell)).strip():
                    cells[column] = text
            if cells:
                yield line, cells

    def _shown(self, cell: Element) -> str:
        kind = cell.attributes.get("t", "n")
        value = "".join(each.text for each in cell.all("v"))
        if kind == "inlineStr":
            return "".join(map(_text, cell.all("is")))
        if not value:
            return Unusable("a formula without a result") if cell.all("f") and kind != "str" else ""
        if kind == "s":
            return self.strings[int(value)]
        if kind == "b":
            return "true" if value == "1" else "false"
        if kind != "n":
            return Unusable(f"the error {value}") if kind == "e" else value
        # The shortest digits that give the stored float are the ones that were typed.
        digits = repr(float(value)).removesuffix(".0")
        code = self.formats[int(cell.attributes.get("s", 0))] if self.formats else ""
        if "%" in code:
            return Stored(f"{number(digits).scaleb(2):f}%")
        if "[h" in code:
            return Stored(f"{digits} days")
        if re.search("[dmyhs]", code):
            return str(datetime(1899, 12, 30) + timedelta(float(value))).removesuffix(" 00:00:00")
        return Stored(digits)


def _text(string: Element) -> str:
    return "".join(each.text for run in (string, *string.all("r")) for each in run.all("t"))
