"""Working traced numbers out again, without losing the digits of a probability near 1."""

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from decimal import Context, Decimal, DecimalException
from fractions import Fraction
from typing import Any

import numpy as np

from rbd.errors import UnsupportedError, quoted
from rbd.laws.parameters import Value, as_fraction
from rbd.laws.traced import Parameter, Traced, ancestry
from rbd.model.model import Model
from rbd.model.part import Part
from rbd.model.variation import PROBABILITIES, Swap, numbers_in

# As in a model file: three times 0.1 meets a demand of 0.3, and 1 - exp(-1e-30) fills a float.
_DIGITS = Context(60)
_IN_DECIMAL: dict[str, Callable[..., Decimal]] = {
    "parameter": _DIGITS.plus,
    "add": _DIGITS.add,
    "sub": _DIGITS.subtract,
    "mul": _DIGITS.multiply,
    "div": _DIGITS.divide,
    "pow": _DIGITS.power,
    "neg": _DIGITS.minus,
    "abs": _DIGITS.abs,
    "exp": _DIGITS.exp,
    "log": _DIGITS.ln,
    "log10": _DIGITS.log10,
    "sqrt": _DIGITS.sqrt,
    "min": _DIGITS.min,
    "max": _DIGITS.max,
}


class Traces:
    """The numbers of a model and of a question's time, and all that they are worked out from."""

    def __init__(self, model: Model, t: Value = None) -> None:
        found = ((part, list(numbers_in(part))) for part in (*model.parts, *model.rules))
        #: Each part that has numbers, with the name and the value of each.
        self.places = {part: numbers for part, numbers in found if numbers}
        values = [value for numbers in self.places.values() for _, value in numbers]
        #: Each after its arguments.
        self.order = ancestry([*values, t])

    def following(self, sources: Iterable[Traced]) -> list[Traced]:
        """The sources and all that depends on them, in order. Refuses what cannot be followed."""
        known = set(map(id, sources))
        found = []
        for each in self.order:
            if id(each) in known or any(id(argument) in known for argument in each.arguments):
                known.add(id(each))
                found.append(each)
        if pinned := [each for each in found if hasattr(each, "_pinned_by")]:
            named = next((each for each in pinned if isinstance(each, Parameter)), None)
            subject = "a varied value" if named is None else f"parameter {quoted(named.name)}"
            raise UnsupportedError(
                f"{subject} is also used in {vars(pinned[0])['_pinned_by']}, where it "
                "would keep its old value; give that use a number or a parameter of its own"
            )
        return found

    def holding(self, is_varied: Callable[[Value], bool]) -> set[Part]:
        """The parts with such a number."""
        places = self.places.items()
        return {part for part, numbers in places if any(is_varied(x) for _, x in numbers)}


def in_decimal(following: Iterable[Traced], sources: Mapping[int, Value]) -> dict[int, Value]:
    """By `id`, the new value of each number that follows from one value for each source."""
    new = dict(sources)
    for each in following:
        if id(each) not in new:
            new[id(each)] = _again(each, [new.get(id(x), x) for x in each.arguments])
    return new


def _again(number: Traced, arguments: list[Value]) -> Value:
    if operation := _IN_DECIMAL.get(number.operation):
        # What has no finite value is left to floats, and then to the checks of the model.
        with suppress(DecimalException, ValueError, OverflowError):
            return operation(*map(_decimal, arguments))
    with np.errstate(all="ignore"):
        return float(number._again(*map(float, arguments)))


def _decimal(value: Value) -> Decimal:
    if isinstance(value, Decimal):
        return value
    return _DIGITS.divide(*as_fraction(value).as_integer_ratio())


class Columns:
    """The values of traced numbers in many samples: arrays, or floats for what does not vary."""

    def __init__(self, known: Mapping[int, Any] | None = None) -> None:
        self.known = dict(known or {})

    def __getitem__(self, number: Value) -> Any:
        return self.known[id(number)] if id(number) in self.known else float(number)

    def follow(self, number: Traced) -> None:
        """Work out a number whose arguments are known."""
        if number.operation == "sub" and np.all(self[number.arguments[0]] == 1):
            self.known[id(number)] = self.complement(number.arguments[1])
            return
        with np.errstate(all="ignore"):
            self.known[id(number)] = number._again(*(self[x] for x in number.arguments))

    def swap(self, row: int) -> Swap:
        """Puts in the numbers of one sample, with probabilities clipped to 0..1."""

        def number(key: str, value: Value) -> Value:
            if id(value) not in self.known:
                return value
            new = float(self[value][row])
            if key not in PROBABILITIES or not math.isfinite(new):
                return new
            if key == "reliability" and 0.5 < new <= 1:
                return 1 - Fraction(max(float(self.complement(value)[row]), 0))
            return min(max(new, 0.0), 1.0)

        return number

    def complement(self, number: Value) -> Any:
        """1 − number, with all its digits where the number is written 1 − x or exp(x)."""
        if id(number) not in self.known:
            return float(1 - as_fraction(number))
        while isinstance(number, Parameter) and id(number.arguments[0]) in self.known:
            number = number.arguments[0]
        if not any(id(each) in self.known for each in getattr(number, "arguments", ())):
            return 1 - self[number]
        if number.operation == "sub" and np.all(self[number.arguments[0]] == 1):
            return self[number.arguments[1]]
        if number.operation == "exp":
            with np.errstate(over="ignore"):
                return -np.expm1(self[number.arguments[0]])
        return 1 - self[number]
