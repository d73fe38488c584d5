"""The scalars, lists and mappings of a YAML file, as nodes that know their line."""

from __future__ import annotations

from collections.abc import Collection
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from rbd.errors import ModelError, RbdError, quoted, suggestion
from rbd.formats.literals import keyword
from rbd.formats.problems import as_one

if TYPE_CHECKING:
    from rbd.formats.cells import Cell

NULLS = ("", "~", "null")
_MOST_UNKNOWN = 5
_MEANT = dict.fromkeys(("count", "quantity", "qty", "number"), "copies") | {
    "lambda": "rate",
    "failure_rate": "rate",
}


class Node:
    """A scalar, list or mapping. An alias is the very node that it refers to."""

    __slots__ = ("cell", "file", "line", "plain", "value")

    def __init__(self, value: Any, file: str, line: int, plain: bool = False) -> None:
        #: Text, a list of nodes, or a dict from each key's text to its (key, value) nodes.
        self.value = value
        self.file = file
        self.line = line
        #: Whether it is a scalar without quotes.
        self.plain = plain
        #: The cell that it stands for, if it comes from a table.
        self.cell: Cell | None = None

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}"

    @property
    def is_scalar(self) -> bool:
        return isinstance(self.value, str)

    @property
    def is_null(self) -> bool:
        return self.plain and self.value.lower() in NULLS

    def error(self, cause: str) -> ModelError:
        return ModelError(f"{self.place}: {cause}")

    def mismatch(self, subject: str, wanted: str) -> ModelError:
        if self.is_scalar:
            found = quoted(self.value[:60]) if self.value else "empty"
        else:
            found = f"a list of {len(self.value)}" if isinstance(self.value, list) else "a mapping"
        return self.error(f"{subject} must be {wanted}, not {found}")

    def text(self, subject: str, wanted: str = "text") -> str:
        if not self.is_scalar or (self.plain and not self.value):
            raise self.mismatch(subject, wanted)
        return self.value

    def items(self, subject: str, wanted: str) -> list[Node]:
        if not isinstance(self.value, list):
            raise self.mismatch(subject, wanted)
        return self.value

    def one_or_more(self) -> list[Node]:
        return self.value if isinstance(self.value, list) else [self]

    def rows(self, subject: str, noun: str, *columns: str) -> list[list[Node]]:
        """The items of a list of lists, which all have these columns."""
        wanted = f"[{', '.join(columns)}]"
        rows = []
        for row in self.items(subject, f"a list of {noun}s, each {wanted}"):
            items = row.items(f"a {noun}", wanted)
            if len(items) == len(columns) + 1 and isinstance(items[-1], Decimals):
                items = [*items[:-2], items[-1].after(items[-2])]
            if len(items) != len(columns):
                raise row.mismatch(f"a {noun}", wanted)
            rows.append(items)
        return rows

    def numbers(self, subject: str) -> list[Node]:
        items = self.items(subject, "a list of numbers")
        for before, item in pairwise(items):
            if isinstance(item, Decimals) and before.value.isdigit():
                raise item.error(
                    f"{subject}: {item.after(before).value} may be one number or two; write a "
                    "decimal point, or a space after the comma"
                )
        return items

    def pairs(self, subject: str, wanted: str) -> Collection[tuple[Node, Node]]:
        """The keys and values of a mapping; none for an empty value."""
        if self.is_null:
            return ()
        if not isinstance(self.value, dict):
            raise self.mismatch(subject, wanted)
        return self.value.values()

    def entries(self, subject: str, wanted: str, known: Collection[str]) -> dict[str, Node]:
        """The values of a mapping that may have only the known keys."""
        entries = {}
        unknown: list[RbdError] = []
        for key, value in self.pairs(subject, wanted):
            word = key.value if key.value in known else keyword(key.value)
            if word not in known:
                hint = _key_hint(key.value, value, known)
                unknown.append(key.error(f"unknown key {quoted(key.value)} in {subject}{hint}"))
                if len(unknown) == _MOST_UNKNOWN:
                    break
            elif word in entries:
                raise key.error(f"duplicate key {quoted(key.value)} in {subject}")
            entries[word] = value
        if unknown:
            raise as_one(unknown)
        return entries


class Decimals(Node):
    """Digits just after a digit and a comma, where YAML sees two items and people one number."""

    __slots__ = ()

    def after(self, whole: Node) -> Node:
        return Node(f"{whole.value},{self.value}", self.file, whole.line, plain=True)


def _key_hint(key: str, value: Node, known: Collection[str]) -> str:
    if value.is_null and key[:1].isdigit():
        return "; write numbers with a decimal point and no commas"
    if value.is_null and ":" in key:
        return "; put a space after the colon"
    return (
        suggestion(_MEANT.get(keyword(key), key.lower()), known)
        or f"; the keys are {', '.join(known)}"
    )
