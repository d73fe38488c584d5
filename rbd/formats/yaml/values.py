"""The plain kinds of value: text, truth values, counts and quantities."""

from decimal import Decimal
from functools import partial

from rbd.errors import UnsupportedError, about, quoted
from rbd.formats.literals import NUMBER, decimal
from rbd.formats.yaml.arithmetic import simplest
from rbd.formats.yaml.fields import Kind, Reading, Writing
from rbd.formats.yaml.layout import scalar
from rbd.formats.yaml.nodes import Node
from rbd.laws.parameters import Value, as_fraction, is_symbolic

_DIMENSIONS: dict[object, str] = {0: "a plain number", 1: "a time", -1: "a rate"}


def _read_truth(node: Node, key: str, reading: Reading) -> bool:
    word = node.text(key, "true or false").lower()
    if word not in ("true", "false"):
        raise node.mismatch(key, "true or false")
    return word == "true"


def _read_quantity(dimension: int, node: Node, key: str, reading: Reading) -> Value:
    text = node.text(key, "a number").strip()
    with about(f"{node.place}: {key}"):
        if NUMBER.fullmatch(text):
            return decimal(text)
        value, found = reading.vocabulary.evaluate(text)
    if found not in (None, dimension):
        actual = _DIMENSIONS.get(found, f"a time to the power {found}")
        raise node.error(f"{key} must be {_DIMENSIONS[dimension]}, but {quoted(text)} is {actual}")
    return simplest(value)


def _read_count(node: Node, key: str, reading: Reading) -> int:
    value = _read_quantity(0, node, key, reading)
    if is_symbolic(value) or value != int(value):
        raise node.mismatch(key, "a whole number")
    return int(value)


def quantity_text(value: Value, writing: Writing) -> str:
    """The number or expression, with every digit that it was given."""
    if is_symbolic(value):
        from rbd.formats.yaml.symbols import expression_text

        for symbol in value.free_symbols:
            if writing.symbols.setdefault(symbol.name, symbol) != symbol:
                raise UnsupportedError(f"two different symbols are named {quoted(symbol.name)}")
        return expression_text(value)
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    number = value if isinstance(value, Decimal) else simplest(as_fraction(value))
    if isinstance(number, Decimal) and Decimal(repr(float(number))) == number:
        return repr(float(number)).removesuffix(".0")
    return str(number).lower()


def _write_quantity(value: Value, writing: Writing) -> str:
    text = quantity_text(value, writing)
    return scalar(text) if is_symbolic(value) else text


def quantity(dimension: int) -> Kind:
    """A number or expression whose unit, if it has one, is this power of time."""
    return Kind(partial(_read_quantity, dimension), _write_quantity)


TEXT = Kind(lambda node, key, reading: node.text(key), lambda value, writing: scalar(value))
TRUTH = Kind(_read_truth, lambda value, writing: str(value).lower())
COUNT = Kind(_read_count, lambda value, writing: str(value))
PLAIN = quantity(0)
TIME = quantity(1)
RATE = quantity(-1)
