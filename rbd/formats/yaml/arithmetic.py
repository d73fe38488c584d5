"""Arithmetic on fractions and sympy expressions that keeps track of units and stays small."""

import math
import operator
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Context, Decimal, DivisionByZero, InvalidOperation, Overflow, Underflow
from fractions import Fraction
from functools import partial, reduce
from typing import Any

from rbd.errors import ModelError
from rbd.laws import traced as tracing
from rbd.laws.deviates import Uncertain
from rbd.laws.parameters import Value, as_fraction, exact
from rbd.laws.traced import Traced, ancestry

OPERATIONS = {"+": "add", "-": "sub", "*": "mul", "/": "div", "^": "pow"}
#: These keep their digits, and take units and symbols.
USUAL_FUNCTIONS = ("exp", "log", "log10", "sqrt", "abs", "min", "max")
#: The rest are there so that an Open-PSA model can be saved with its parameters.
FUNCTIONS = tracing.OPERATIONS.keys() - {"neg", *OPERATIONS.values()}
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
# Irrational results get enough digits that 1 - exp(-1e-30) still fills a float.
_ROUNDING = Context(
    60, Emin=-323, Emax=307, traps=[DivisionByZero, InvalidOperation, Overflow, Underflow]
)
_MOST_BITS = 4000
_MOST_EXPONENT = 100
_MOST_TERMS = 1000


@dataclass(slots=True)
class Quantity:
    """Unpacks as its value and dimension."""

    #: A Fraction, or a sympy expression with symbols; in the model's unit of time.
    value: Value
    #: The power of time; None where no unit was written, which suits any key.
    dimension: Fraction | int | None = None
    #: The same number as it came from named parameters or distributions, if it did.
    trace: Traced | None = None

    def __iter__(self) -> Iterator[Any]:
        return iter((self.value, self.dimension))

    @property
    def number(self) -> Value:
        """What the model is given."""
        return simplest(self.value) if self.trace is None else self.trace


def traced(number: Traced, value: Fraction, dimension: Fraction | int | None) -> Quantity:
    # A float alone would lose the digits of 1 - 1e-20.
    number.__dict__["_exact"] = value
    return Quantity(value, dimension, number)


def pin(quantity: Quantity, use: str) -> None:
    """Mark the parameters behind a value whose trace ends here: a sweep could not vary this use."""
    if hasattr(quantity.trace, "_pinned_by"):
        return
    numbers = ancestry([quantity.trace])
    for each in numbers:
        if isinstance(each, Uncertain):
            raise ModelError(f"an uncertain value cannot stand in {use}")
    for each in numbers:
        each.__dict__.setdefault("_pinned_by", use)


def _result(
    operation: str, value: Value, dimension: Fraction | int | None, *operands: Quantity
) -> Quantity:
    if all(each.trace is None for each in operands):
        return Quantity(value, dimension)
    if not all(isinstance(each.value, Fraction) for each in operands):
        for each in operands:
            pin(each, "an expression with symbols or t")
        return Quantity(value, dimension)
    arguments = [each.number for each in operands]
    return traced(Traced._of(float(value), operation, arguments), value, dimension)


def negated(quantity: Quantity) -> Quantity:
    return _result("neg", -quantity.value, quantity.dimension, quantity)


def combine(sign: str, left: Quantity, right: Quantity) -> Quantity:
    first, second = left.dimension or 0, right.dimension or 0
    if sign in "+-" and first != second:
        raise ModelError(f"the two sides of {sign} need units of the same kind")
    if sign == "/" and right.value == 0:
        raise ModelError("division by zero")
    dimension = {"*": first + second, "/": first - second}.get(sign, first)
    # A percentage of a bare number is as bare as that number, but 1000 - 10 % is no time.
    unstated = (left.dimension is None) + (right.dimension is None)
    bare = unstated > (sign in "+-") and not (first or second)
    value = _OPERATORS[sign](*_alike(left.value, right.value))
    return _result(OPERATIONS[sign], _bounded(value), None if bare else dimension, left, right)


def power(base: Quantity, exponent: Quantity) -> Quantity:
    x, n = base.value, exponent.value
    if exponent.dimension or (base.dimension and not isinstance(n, Fraction)):
        raise ModelError("an exponent must be a plain number")
    dimension = base.dimension and base.dimension * n
    return _result("pow", _raised(x, n), dimension, base, exponent)


def _raised(x: Value, n: Value) -> Value:
    if isinstance(x, Fraction) and isinstance(n, Fraction):
        if n.denominator == 1 and abs(n) <= _MOST_EXPONENT:
            return _bounded(x**n)
        return Fraction(_ROUNDING.power(_rounded(x), _rounded(n)))
    x, n = _alike(x, n)
    if any(max(abs(each.p), each.q) > 10**17 or abs(each) > _MOST_EXPONENT for each in _numbers(n)):
        raise ModelError(f"with symbols, an exponent may be at most {_MOST_EXPONENT}, in 17 digits")
    return _bounded(x**n)


def call(function: str, *arguments: Quantity) -> Quantity:
    if function not in USUAL_FUNCTIONS:
        return _in_floats(function, arguments)
    if function in ("min", "max"):
        return reduce(partial(_extreme, function), arguments)
    if len(arguments) > 1:
        raise ModelError(f"{function} takes one argument")
    (argument,) = arguments
    value, dimension = argument.value, argument.dimension
    if function == "sqrt":
        value, dimension = _raised(value, Fraction(1, 2)), dimension and Fraction(dimension, 2)
    elif function == "abs":
        value = _bounded(abs(value))
    elif dimension:
        raise ModelError(f"the argument of {function} cannot have a unit")
    elif isinstance(value, Fraction):
        value = Fraction(
            getattr(_ROUNDING, "ln" if function == "log" else function)(_rounded(value))
        )
    else:
        import sympy

        # Unevaluated, because exp(n*log(2*x)) would work out 2**n however large n is.
        value = (sympy.exp if function == "exp" else sympy.log)(value, evaluate=False)
        value = _bounded(value / sympy.log(10) if function == "log10" else value)
    return _result(function, value, dimension, argument)


def _in_floats(function: str, arguments: tuple[Quantity, ...]) -> Quantity:
    if not all(isinstance(each.value, Fraction) and not each.dimension for each in arguments):
        raise ModelError(f"{function} takes plain numbers, without units or symbols")
    try:
        value = tracing.derived(function, *(float(each.value) for each in arguments))
    except (TypeError, ValueError, IndexError):
        raise ModelError(f"{function} cannot take these {len(arguments)} arguments") from None
    if not math.isfinite(value):
        raise ArithmeticError
    return _result(function, as_fraction(value), None, *arguments)


def _extreme(function: str, left: Quantity, right: Quantity) -> Quantity:
    if (left.dimension or 0) != (right.dimension or 0):
        raise ModelError(f"the arguments of {function} need units of the same kind")
    values = _alike(left.value, right.value)
    if isinstance(values[0], Fraction):
        value = min(values) if function == "min" else max(values)
    else:
        import sympy

        value = _bounded(getattr(sympy, function.title())(*values, evaluate=False))
    return _result(function, value, left.dimension, left, right)


def simplest(value: Value) -> Value:
    """A fraction as an int or a Decimal where one is equal to it, since those print best."""
    if not isinstance(value, Fraction):
        return value
    if value.denominator == 1:
        return value.numerator
    digits = Context(400).divide(value.numerator, value.denominator)
    return digits if digits == value else value


def _rounded(value: Fraction) -> Decimal:
    return _ROUNDING.divide(value.numerator, value.denominator)


def _alike(*values: Value) -> tuple[Value, ...]:
    if all(isinstance(value, Fraction) for value in values):
        return values
    return tuple(exact(value) if isinstance(value, Fraction) else value for value in values)


def _numbers(expression: Any) -> list[Any]:
    """The rationals in an expression, found without walking far through a huge one."""
    found: list[Any] = []
    pending = [expression]
    for _ in range(_MOST_TERMS):
        if not pending:
            return found
        term = pending.pop()
        pending.extend(term.args)
        if term.is_Rational:
            found.append(term)
    raise ModelError(f"an expression with symbols may have {_MOST_TERMS:,} terms at most")


def _bounded(value: Value) -> Value:
    """The value, kept small enough that a chain of operations cannot fill the memory."""
    if isinstance(value, Fraction):
        rounded = _rounded(value)
        long = max(value.numerator.bit_length(), value.denominator.bit_length()) > _MOST_BITS
        return Fraction(rounded) if long else value
    if any(max(each.p.bit_length(), each.q.bit_length()) > _MOST_BITS for each in _numbers(value)):
        raise OverflowError
    if value.free_symbols:
        return value
    if not value.is_real:
        raise ArithmeticError
    return as_fraction(value)
