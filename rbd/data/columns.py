"""What the tables of data have in common: units of time, and words for a unit's fate."""

import os
import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from rbd.data.estimates import File, duration
from rbd.errors import ModelError, about, quoted
from rbd.formats.tables import Cell, Table, read_table

_TIME_UNITS = ("hours", "hrs", "h", "days", "weeks", "months", "years", "minutes", "seconds")
_OTHER_UNITS = ("cycles", "km", "miles", "revolutions", "operations", "starts", "demands")
#: Headings that are a unit and nothing else.
UNITS = (*_TIME_UNITS, "часы", *_OTHER_UNITS)
STATUS = ("state", "event", "outcome", "result", "f/s", "статус", "состояние")
#: Columns that only tell rows apart. They are known so that they draw no warning.
REMARKS = {
    "id": ["no", "no.", "№"],
    "unit": ["item", "specimen", "sample", "name", "period", "cycle"],
    "serial": ["serial number", "serial no", "sn", "s/n"],
    "note": ["notes", "comment", "comments", "remark", "remarks", "примечание"],
}
_SUMMARIES = frozenset(
    ("total", "totals", "subtotal", "grand total", "sum", "mean", "average", "итого", "всего")
)
_TRUTHS = {
    **dict.fromkeys(("1", "1.0", "1,0", "true", "yes", "y", "да", "истина"), True),
    **dict.fromkeys(("0", "0.0", "0,0", "false", "no", "n", "нет", "ложь"), False),
}
_FAILED = {
    **dict.fromkeys(("f", "failed", "fail", "failure", "broken", "dead", "отказ"), True),
    **dict.fromkeys(("s", "suspended", "suspension", "susp", "c", "censored"), False),
    **dict.fromkeys(
        ("survived", "running", "working", "ok", "alive", "in service", "приостановка"), False
    ),
}


def with_units(*headings: str) -> list[str]:
    """The headings, and each with a unit as its last word, as in "life_hours"."""
    return [*headings, *(f"{heading} {unit}" for heading in headings for unit in UNITS)]


def read(
    path: File, known: Mapping[str, Iterable[str]], *, labels: Collection[str], **options: Any
) -> Table:
    """As `read_table`, but "tests.xlsx#Pumps" names a sheet, and a row of totals is refused."""
    name = os.fsdecode(path)
    if name.lower().endswith((".yaml", ".yml", ".dft")):
        raise ModelError(f"{name}: this is a model file; give a table of data, as .csv or .xlsx")
    found = re.fullmatch(r"(?i)(.+\.xlsx)#(.+)", name)
    file, sheet = found.groups() if found else (name, None)
    table = read_table(file, known, sheet=sheet, labels=labels, **options)
    for cell in (row[label] for row in table.rows for label in labels):
        if _is_summary(cell.text):
            raise cell.error(f"{quoted(cell.text)} would count the other rows twice; remove it")
    for heading, texts in table.unused.items():
        if summary := min(filter(_is_summary, texts), default=None):
            raise ModelError(
                f"{table.file}: column {quoted(heading)}: the row {quoted(summary)} would count "
                "the other rows twice; remove it"
            )
    return table


def _is_summary(text: str) -> bool:
    return text.lower().rstrip(": ") in _SUMMARIES


def _unit_in(heading: str, bracketed: str) -> str:
    last = re.split(r"[\s_-]", heading.strip().lower())[-1]
    return bracketed or (last if last in UNITS else "")


def unit_of(table: Table, time_unit: str | None) -> str:
    """The unit of the results: hours, unless asked otherwise or the table counts, say, cycles."""
    # The column "unit" names specimens, of which one may well be "H".
    cells = [row["unit"] for row in table.rows if row["unit"].text.lower() in UNITS]
    if cells and (len(cells) == len(table.rows) or any(len(each.text) > 1 for each in cells)):
        raise cells[0].error("put the unit of time in the heading of the times, or in their cells")
    units = (_unit_in(each.text, each.unit).lower() for each in table.columns.values())
    return time_unit or next((each for each in units if each in _OTHER_UNITS), "h")


def time_in(cell: Cell, time_unit: str) -> float:
    unit = _unit_in(cell.column, cell.unit)
    if unit.lower() == time_unit.lower():
        unit = ""
    value = cell._replace(unit=unit).time(time_unit)
    with about(f"{cell.place}: {cell.subject}"):
        return duration(value, "a time")


def has_failed(cell: Cell, *, yes_means: bool = True) -> bool:
    """`yes_means` is False under a heading such as "censored", where 1 is a suspension."""
    word = cell.text.lower()
    if word in _TRUTHS:
        return _TRUTHS[word] == yes_means
    if word in _FAILED:
        return _FAILED[word]
    cause = f"{quoted(cell.text[:60])} is no status" if cell else "the cell is empty"
    digits = "1 or 0" if yes_means else "0 or 1"
    raise cell.error(f"{cause}; write failed or suspended, F or S, or {digits}")


def refuse_hidden_status(table: Table) -> None:
    """For a table without a status, whose suspensions would otherwise count as failures."""
    others = dict(table.unused)
    if "note" in table.columns:
        others[table.columns["note"].text] = {row["note"].text for row in table.rows}
    for heading, texts in others.items():
        words = {text.lower() for text in texts} - {""}
        is_coded = bool(words) and (words <= _TRUTHS.keys() or words <= {"f", "s"})
        # "Failure" beside "overhaul" tells as much as "suspended" does.
        fates = {_FAILED.get(word) if len(word) > 1 else None for word in words}
        if is_coded or False in fates or fates == {True, None}:
            raise ModelError(
                f"{table.file}: column {quoted(heading)} seems to tell which units failed; "
                'give that in a column "status", as failed or suspended'
            )


def refuse_columns(table: Table, names: tuple[str, ...], cause: str) -> None:
    """For columns that would change the answer, and have no meaning in this kind of table."""
    for name in names:
        if name in table.columns:
            raise ModelError(f"{table.file}: column {quoted(table.columns[name].text)} {cause}")
