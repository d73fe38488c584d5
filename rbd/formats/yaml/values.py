"""The plain kinds of value: text, truth values, counts, and quantities with their uncertainty."""

from functools import partial
from typing import Any

from rbd.errors import ModelError, UnsupportedError, about, quoted
from rbd.formats.literals import NUMBER, decimal
from rbd.formats.yaml.arithmetic import Quantity, pin, traced
from rbd.formats.yaml.expressions import Vocabulary, check_dimension
from rbd.formats.yaml.fields import Kind, Reading, Writing, ref
from rbd.formats.yaml.layout import Data, scalar
from rbd.formats.yaml.nodes import Node
from rbd.formats.yaml.traces import number_text
from rbd.laws.deviates import Uncertain
from rbd.laws.parameters import Value, as_fraction, is_symbolic
from rbd.laws.traced import Traced

#: The arguments of each method of `Uncertain`, and whether each is in the unit of the value.
DISTRIBUTIONS = {
    "uniform": {"low": True, "high": True},
    "normal": {"mean": True, "std": True},
    "lognormal": {"mean": True, "error_factor": False, "level": False},
    "gamma": {"shape": False, "scale": True},
    "beta": {"alpha": False, "beta": False},
    "histogram": {"boundaries": True, "weights": False},
}
OPTIONAL = {"level": 0.95}
_T_IS_TAKEN = 't is the time here, so the parameter "t" needs another name'


def evaluated(node: Node, key: str, vocabulary: Vocabulary) -> Quantity:
    """A number, an expression or a distribution."""
    if isinstance(node.value, dict):
        return _read_distribution(node, key, vocabulary)
    return _expression(node, key, vocabulary)


def _expression(node: Node, key: str, vocabulary: Vocabulary) -> Quantity:
    text = node.text(key, "a number")
    with about(f"{node.place}: {key}"):
        return node.cell.quantity(vocabulary) if node.cell else vocabulary.evaluate(text)


def _read_distribution(node: Node, key: str, vocabulary: Vocabulary) -> Quantity:
    wanted = "a number or one distribution, such as {lognormal: {mean: 1e-4, error_factor: 3}}"
    chosen = node.entries(key, wanted, DISTRIBUTIONS)
    if len(chosen) != 1:
        raise node.mismatch(key, wanted)
    kind, node = chosen.popitem()
    names = DISTRIBUTIONS[kind]
    entries = node.entries(kind, f"a mapping with {', '.join(names)}", names)
    if missing := [each for each in names if each not in entries and each not in OPTIONAL]:
        raise node.error(f"{kind} needs the key {quoted(missing[0])}")
    arguments, dimensions = {}, set()
    for name, entry in entries.items():
        subject = f"{name} of {key}"
        nodes = entry.numbers(subject) if kind == "histogram" else [entry]
        quantities = [_expression(each, subject, vocabulary) for each in nodes]
        if names[name]:
            dimensions |= {each.dimension for each in quantities if each.value != 0}
        elif any(each.dimension for each in quantities):
            raise entry.error(f"{subject} cannot have a unit")
        numbers = [each.number for each in quantities]
        arguments[name] = numbers if kind == "histogram" else numbers[0]
    if len({each or 0 for each in dimensions}) > 1:
        raise node.error(f"the values of {kind} need units of the same kind, or none")
    with about(f"{node.place}: {key}"):
        number = getattr(Uncertain, kind)(**arguments)
    dimension = next((each for each in dimensions if each is not None), None)
    return traced(number, as_fraction(float(number)), dimension)


def _quantity(dimension: int, node: Node, key: str, reading: Reading) -> Quantity:
    quantity = evaluated(node, key, reading.vocabulary)
    text = f"{node.value} {node.cell.unit}".strip() if node.cell else node.value
    with about(node.place):
        check_dimension(quantity, dimension, key, text if node.is_scalar else next(iter(text)))
    return quantity


def _read_quantity(dimension: int, node: Node, key: str, reading: Reading) -> Value:
    if node.cell is None and node.is_scalar and NUMBER.fullmatch(node.value):
        with about(f"{node.place}: {key}"):
            return decimal(node.value)
    return _quantity(dimension, node, key, reading).number


def _read_count(node: Node, key: str, reading: Reading) -> int:
    quantity = _quantity(0, node, key, reading)
    if is_symbolic(quantity.value) or quantity.value != int(quantity.value):
        raise node.mismatch(key, "a whole number")
    with about(node.place):
        pin(quantity, key)
    return int(quantity.value)


def _read_rate_of_time(node: Node, key: str, reading: Reading) -> Value:
    import sympy

    known, time = reading.vocabulary.parameters, sympy.Symbol("t")
    if "t" in known:
        raise node.error(f"{key}: {_T_IS_TAKEN}")
    try:
        # In an expression without units, t has none either.
        known["t"] = Quantity(time)
        try:
            return _read_quantity(-1, node, key, reading)
        except ModelError:
            known["t"] = Quantity(time, 1)
            return _read_quantity(-1, node, key, reading)
    finally:
        del known["t"]


def _read_truth(node: Node, key: str, reading: Reading) -> bool:
    if node.cell:
        return node.cell.truth()
    word = node.text(key, "true or false").strip().lower()
    if word not in ("true", "false"):
        raise node.mismatch(key, "true or false")
    return word == "true"


def quantity_text(value: Value, writing: Writing) -> str:
    """The number or expression, with every digit that it was given."""
    if is_symbolic(value):
        from rbd.formats.yaml.symbols import expression_text

        for symbol in value.free_symbols:
            if writing.symbols.setdefault(symbol.name, symbol) != symbol:
                raise UnsupportedError(f"two different symbols are named {quoted(symbol.name)}")
        return expression_text(value)
    if isinstance(value, Traced):
        writing.traced.append(value)
        if writing.traces:
            return writing.traces.text(value)
    return number_text(value)


def write_quantity(value: Value, writing: Writing) -> Data:
    if isinstance(value, Uncertain) and writing.traces and not writing.traces.is_declared(value):
        return write_distribution(value, writing)
    text = quantity_text(value, writing)
    return text if NUMBER.fullmatch(text) else scalar(text)


def write_distribution(number: Uncertain, writing: Writing) -> Data:
    values: list[Any] = [write_quantity(each, writing) for each in number.arguments]
    if number.operation == "histogram":
        middle = len(values) // 2 + 1
        values = [values[:middle], values[middle:]]
    pairs = zip(DISTRIBUTIONS[number.operation], values, strict=True)
    return {number.operation: {key: x for key, x in pairs if x != str(OPTIONAL.get(key, ""))}}


def _write_rate_of_time(value: Value, writing: Writing) -> Data:
    if writing.traces and "t" in writing.traces.declared:
        raise UnsupportedError(_T_IS_TAKEN)
    if not is_symbolic(value):
        return write_quantity(value, writing)
    other = writing.symbols.pop("t", None)
    data = write_quantity(value, writing)
    writing.symbols.pop("t", None)
    writing.symbols.update({"t": other} if other else {})
    return data


def quantity(dimension: int) -> Kind:
    """A number, expression or distribution whose unit, if it has one, is this power of time."""
    return Kind(partial(_read_quantity, dimension), write_quantity, schema=ref("quantity"))


def _read_text(node: Node, key: str, reading: Reading) -> str:
    return node.text(key)


TEXT = Kind(_read_text, lambda value, writing: scalar(value), schema=ref("text"))
TRUTH = Kind(_read_truth, lambda value, writing: str(value).lower(), schema={"type": "boolean"})
COUNT = Kind(_read_count, lambda value, writing: str(value), schema={"type": ["integer", "string"]})
PLAIN = quantity(0)
TIME = quantity(1)
RATE = quantity(-1)
#: A rate in which `t` is the time.
RATE_OF_TIME = Kind(_read_rate_of_time, _write_rate_of_time, schema=ref("quantity"))
FACTORS = Kind(
    lambda node, key, reading: [PLAIN.read(each, key, reading) for each in node.numbers(key)],
    lambda values, writing: [write_quantity(each, writing) for each in values],
    schema={"type": "array", "items": ref("quantity")},
)
