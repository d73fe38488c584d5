"""What the tables are made of: keys, and the kinds of value that they hold."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from rbd.errors import quoted
from rbd.formats.yaml.expressions import Vocabulary
from rbd.formats.yaml.layout import Data
from rbd.formats.yaml.nodes import Node
from rbd.formats.yaml.traces import Traces
from rbd.laws.traced import Traced
from rbd.model.part import Part


class Reading(NamedTuple):
    """What the reader of a value may consult."""

    vocabulary: Vocabulary
    is_part: Callable[[str], bool]
    #: The part, or the copies, that a name or an inline block stands for.
    parts_at: Callable[[Node], list[Part]]


@dataclass
class Writing:
    """What the writer of a value may consult, and the symbols and traces that it has met."""

    part: Callable[[Part], Data]
    part_names: Container[str]
    symbols: dict[str, Any] = field(default_factory=dict)
    traced: list[Traced] = field(default_factory=list)
    #: None in a first pass, which only finds out what is traced.
    traces: Traces | None = None


class Kind(NamedTuple):
    """One kind of value. The readers take its node, and what messages call it."""

    read: Callable[[Node, str, Reading], Any]
    write: Callable[[Any, Writing], Data]
    #: The nodes in the value that stand for parts, which must be built before it is read.
    needs: Callable[[Node, str, Reading], Iterable[Node]] = lambda node, key, reading: ()
    #: Its JSON Schema.
    schema: Mapping[str, Any] = {}


def ref(definition: str) -> dict[str, Any]:
    return {"$ref": f"#/definitions/{definition}"}


def row_of(*items: Mapping[str, Any]) -> dict[str, Any]:
    return {"type": "array", "items": list(items), "minItems": len(items), "maxItems": len(items)}


class Field(NamedTuple):
    key: str
    kind: Kind
    #: The value that the writer leaves out.
    default: Any = None
    required: bool = False
    #: The name of the argument and attribute in Python, where it is not the key.
    python: str | None = None
    #: How the constructor takes the value: by name, by position, or as `*values`.
    passing: Literal["name", "position", "star"] = "name"

    @property
    def attribute(self) -> str:
        return self.python or self.key


class Form(NamedTuple):
    """A row of a table: the key that selects a class, and its arguments in Python's order."""

    key: str
    builds: type
    fields: tuple[Field, ...]


def read_fields(
    fields: Iterable[Field], entries: Mapping[str, Node], reading: Reading, owner: str
) -> tuple[list[Any], dict[str, Any]]:
    """The positional and named arguments that the entries give. Messages name the `owner`."""
    positional: list[Any] = []
    named = {}
    for each in fields:
        if each.key in entries:
            value = each.kind.read(entries[each.key], f"{each.key} of {owner}", reading)
            if each.passing == "name":
                named[each.attribute] = value
            else:
                positional.extend(value if each.passing == "star" else [value])
    return positional, named


def require_fields(form: Form, entries: Container[str], node: Node) -> None:
    for each in form.fields:
        if each.required and each.key not in entries:
            raise node.error(f"{form.key} needs the key {quoted(each.key)}")


def write_fields(
    fields: Iterable[Field], value_of: Callable[[str], Any], writing: Writing
) -> dict[str, Data]:
    """The entries for the values that differ from their defaults."""
    entries = {}
    for each in fields:
        value = value_of(each.attribute)
        if value is not None and (isinstance(value, Traced) or value != each.default):
            data = each.kind.write(value, writing)
            if data or each.required:
                entries[each.key] = data
    return entries
