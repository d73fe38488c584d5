"""Reading a table of lives, or of counts per interval. Its columns tell which it is."""

import re
from typing import NamedTuple

from rbd.data import columns
from rbd.data.columns import has_failed, refuse_columns, time_in, with_units
from rbd.data.estimates import File
from rbd.data.sample import (
    Count,
    Life,
    Sample,
    checked_count,
    checked_life,
    sample_of_counts,
    sample_of_lives,
)
from rbd.errors import ModelError, about, listed, quoted
from rbd.formats.tables import Row, Table

_LIFE = ("time", "life", "lives", "lifetime", "age", "t", "ttf", "duration", "наработка", "время")
_SPANS = ("time to failure", "failure time", "operating time", "run time", "time in service")
_RUN = (
    f"{word} {unit}"
    for word in ("operating", "running", "run", "service")
    for unit in columns.UNITS
)
_TIME = [*with_units(*_LIFE, *_SPANS), *_RUN, *columns.UNITS]
_COLUMNS = {
    "time": [*_TIME, "times", "lifetimes", "hours to failure", "h to failure"],
    "status": columns.STATUS,
    "failed": ["failure"],
    "suspended": ["suspension", "suspensions", "censored", "withdrawn"],
    "quantity": ["count", "qty", "n", "frequency", "количество"],
    "start": with_units("start", "from", "interval start", "lower", "от"),
    "end": with_units("end", "to", "interval end", "upper", "до"),
    "interval": ["bin", "интервал"],
    "failures": ["number of failures", "number failed", "отказы", "число отказов"],
    "on_test": ["units on test", "number on test"],
    # Known only to be refused: passing over them would change the answer.
    "survivors": ["surviving", "survived", "at risk", "working", "running"],
    "censoring": ["censor", "cens"],
    "repair": ["repair time", "downtime", "down time"],
    "corrected": [],
    **columns.REMARKS,
}
_LABELS = ("status", "interval", *columns.REMARKS)
_RANGE = re.compile(r"(.+?)\s*(?:(?<![eE])[-–—]|\.\.+|…|\bto\b)\s*(.+)")


class Reading(NamedTuple):
    sample: Sample
    time_unit: str
    file: str = ""
    #: The number on test, where it was stated.
    on_test: int | None = None


def read_sample(path: File, on_test: int | None, time_unit: str | None) -> Reading:
    table = _table(path)
    unit = columns.unit_of(table, time_unit)
    refuse_columns(table, ("repair",), "belongs to a log of repairs; use rbd estimate")
    refuse_columns(table, ("corrected",), "belongs to tests of software; use rbd shooman")
    refuse_columns(table, ("survivors",), 'is not read; give "failures" and the number on test')
    refuse_columns(
        table, ("censoring",), 'does not say what 1 means; call it "failed" or "suspended"'
    )
    if table.columns.keys().isdisjoint(("start", "end", "interval")):
        lives = _lives(table, unit)
        with about(table.file):
            refuse_on_test(on_test)
            return Reading(sample_of_lives(lives), unit, table.file)
    counts, on_test = _counts(table, unit), _on_test(table, on_test)
    with about(table.file):
        return Reading(sample_of_counts(counts, on_test), unit, table.file, on_test)


def refuse_on_test(on_test: int | None) -> None:
    if on_test is not None:
        raise ModelError(
            "the number on test goes with counts per interval; among lives, list the survivors "
            "as suspended, with the time that they reached"
        )


def _table(path: File) -> Table:
    table = columns.read(path, _COLUMNS, headerless="time", labels=_LABELS)
    if table.columns.keys().isdisjoint(("time", "end", "interval", "repair")):
        found = listed([*table.unused, *(each.text for each in table.columns.values())], 12)
        raise ModelError(
            f'{table.file}: the table needs a column "time" for lives, or "start", "end" and '
            f'"failures" for counts per interval; it has {found}'
        )
    return table


def _one_of(table: Table, *names: str) -> str | None:
    found = [name for name in names if name in table.columns]
    if len(found) > 1:
        headings = listed(table.columns[name].text for name in found)
        raise ModelError(f"{table.file}: the columns {headings} say the same thing; keep one")
    return found[0] if found else None


def _lives(table: Table, unit: str) -> list[Life]:
    status = _one_of(table, "status", "failed", "suspended")
    refuse_columns(
        table,
        ("failures", "on_test") if status else ("failures", "on_test", "quantity"),
        'may count units at each time or since the time before; for intervals call the time "end", '
        'and for equal lives give "quantity" and "status"',
    )
    if not status:
        columns.refuse_hidden_status(table)
    lives = []
    for row in table.rows:
        cell = row["time"]
        if cell.text.endswith("+") or cell.text.startswith(">"):
            raise cell.error(
                f'{quoted(cell.text[:60])} seems to be a suspension; say that in a column "status"'
            )
        time = time_in(cell, unit)
        failed = not status or has_failed(row[status], yes_means=status != "suspended")
        units = row["quantity"].whole() if "quantity" in table.columns else 1
        with about(f"{cell.place}: {cell.subject}"):
            lives.append(checked_life(time, failed, units))
    return lives


def _counts(table: Table, unit: str) -> list[Count]:
    refuse_columns(table, ("time", "status"), "has no meaning among counts per interval")
    failures = _one_of(table, "failures", "failed", "quantity")
    if not failures or not _one_of(table, "end", "interval"):
        raise ModelError(f'{table.file}: counts per interval need the columns "end" and "failures"')
    _one_of(table, "start", "interval")
    counts: list[Count] = []
    for row in table.rows:
        after = counts[-1].end if counts else None
        start, end = _ends(table, row, unit, after or 0.0)
        numbers = row[failures].whole(), row["suspended"].whole() if row["suspended"] else 0
        with about(row.place):
            counts.append(checked_count(start, end, *numbers, after))
    return counts


def _ends(table: Table, row: Row, unit: str, after: float) -> tuple[float, float]:
    if "interval" not in table.columns:
        start = time_in(row["start"], unit) if "start" in table.columns else after
        return start, time_in(row["end"], unit)
    cell = row["interval"]
    found = _RANGE.fullmatch(cell.text[:200])
    # In "1-2 years" the unit would bind to the end alone.
    if not found or any(each[-1].isalpha() for each in found.groups()):
        raise cell.error(
            f"{quoted(cell.text[:60])} is not an interval such as 0-100; a unit goes in the heading"
        )
    start, end = (time_in(cell._replace(text=text), unit) for text in found.groups())
    return start, end


def _on_test(table: Table, on_test: int | None) -> int | None:
    for cell in (row["on_test"] for row in table.rows if row["on_test"]):
        if on_test not in (None, cell.whole()):
            raise cell.error(f"the number on test at the start is already given as {on_test}")
        on_test = cell.whole()
    return on_test
