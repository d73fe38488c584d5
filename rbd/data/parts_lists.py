"""Reading a parts list and a table of rates, from files or from Python."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from rbd.data.columns import read, refuse_columns
from rbd.data.estimates import File, each_of, fields, is_file
from rbd.data.handbook import RateTable, words_of
from rbd.errors import ModelError, about, quoted
from rbd.formats.tables import Cell, Row, Table
from rbd.laws.parameters import is_symbolic, non_negative, whole

_RATE = {
    "rate": [
        "failure rate",
        "rate per hour",
        "lambda",
        "λ",
        "интенсивность",
        "интенсивность отказов",
    ],
    "fit": ["fits", "rate fit", "failure rate fit"],
}
_KIND = ["type", "category", "тип"]
_NAME = ["name", "component", "элемент", "наименование"]
_REMARKS = {"note": ["notes", "comment", "remarks"], "description": [], "source": []}
_COLUMNS = {
    "part": _NAME,
    "quantity": ["qty", "qty.", "count", "n", "pcs", "количество", "кол-во"],
    "kind": _KIND,
    **_RATE,
    # Known only to be refused: passing over them would change the answer.
    "factor": ["multiplier", "pi"],
    "environment": [],
    "duty": ["duty cycle"],
    **_REMARKS,
}
_MOST_PARTS = 10**15


class Entry(NamedTuple):
    part: str
    quantity: int
    kind: str | None
    rate: float


def read_parts(parts: Any, rates: RateTable) -> list[Entry]:
    if not is_file(parts):
        return each_of(parts, "parts", lambda line: _given_entry(line, rates))
    labels = ["part", "kind", *_REMARKS]
    table = read(parts, _COLUMNS, required=["quantity"], labels=labels)
    refuse_columns(
        table,
        ("factor", "environment", "duty"),
        "is not applied; put it into the rates, or give one environment for the whole list",
    )
    return [_entry(table, row, rates) for row in table.rows]


def _given_entry(line: Any, rates: RateTable) -> Entry:
    part, quantity, rate = fields(line, "part", "quantity", "rate or kind")
    if isinstance(rate, str):
        return Entry(str(part), _quantity(quantity), *rates.look_up(rate))
    return Entry(str(part), _quantity(quantity), None, _rate(rate))


def _entry(table: Table, row: Row, rates: RateTable) -> Entry:
    part = row["part"].text or row["kind"].text or row["description"].text or f"row {row.line}"
    number = row["quantity"].whole()
    with about(f"{row.place}: {row['quantity'].subject}"):
        quantity = _quantity(number)
    if (rate := _rate_in(row)) is not None:
        return Entry(part, quantity, None, rate)
    # A part may be named by its kind, and must be if the table has nothing else to go by.
    cell = row["kind"]
    if not cell and (part in rates or table.columns.keys().isdisjoint(("kind", *_RATE))):
        cell = row["part"]
    if not cell:
        raise row.error(f'{quoted(part)} needs a value in the column "rate" or "kind"')
    with about(f"{cell.place}: {cell.subject}"):
        return Entry(part, quantity, *rates.look_up(cell.text))


def _rate_in(row: Row) -> float | None:
    if row["rate"] and row["fit"]:
        raise row.error("the row has two rates; keep one")
    cell: Cell = row["rate"] or row["fit"]._replace(unit="FIT")
    if not cell:
        return None
    value = cell.rate("h")
    with about(f"{cell.place}: {cell.subject}"):
        return _rate(value)


def _quantity(value: Any) -> int:
    quantity = whole(value, "the quantity", least=0)
    if quantity > _MOST_PARTS:
        raise ModelError(f"the quantity must be {_MOST_PARTS:.0e} at most")
    return quantity


def _rate(value: Any) -> float:
    if is_symbolic(value):
        raise ModelError(f"the rate must be a number, not {value}")
    return float(non_negative(value, "the rate"))


def rate_table(rates: Any) -> RateTable:
    if rates is None:
        return RateTable()
    if is_file(rates):
        entries = _read_rates(rates)
    elif isinstance(rates, Mapping):
        entries = [(f"rates[{kind!r}]", str(kind), rate) for kind, rate in rates.items()]
    else:
        raise ModelError("rates must be a table's file, or a mapping from kinds to rates")
    found: dict[tuple[str, ...], tuple[str, float]] = {}
    for place, kind, rate in entries:
        with about(place):
            if twin := found.get(words_of(kind)):
                raise ModelError(f"{quoted(kind)} already has a rate, as {quoted(twin[0])}")
            found[words_of(kind)] = kind, _rate(rate)
    return RateTable(dict(found.values()))


def _read_rates(path: File) -> list[tuple[str, str, Any]]:
    columns = {"kind": [*_KIND, "part", *_NAME], **_RATE, **_REMARKS}
    table = read(path, columns, required=["kind"], labels=["kind", *_REMARKS])
    entries = []
    for row in table.rows:
        if (rate := _rate_in(row)) is None or not row["kind"]:
            raise row["rate" if row["kind"] else "kind"].error("the cell is empty")
        entries.append((row.place, row["kind"].text, rate))
    return entries
