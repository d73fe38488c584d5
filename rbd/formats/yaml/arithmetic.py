"""Arithmetic on fractions and sympy expressions that keeps track of units and stays small."""

import operator
from decimal import Context, Decimal, DivisionByZero, InvalidOperation, Overflow, Underflow
from fractions import Fraction
from typing import Any, NamedTuple

from rbd.errors import ModelError
from rbd.laws.parameters import Value, as_fraction, exact

#: Each function by its name in files and in sympy, with its name in the decimal module.
FUNCTIONS = {"exp": "exp", "log": "ln", "sqrt": "sqrt"}
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
# Irrational results get enough digits that 1 - exp(-1e-30) still fills a float.
_ROUNDING = Context(
    60, Emin=-323, Emax=307, traps=[DivisionByZero, InvalidOperation, Overflow, Underflow]
)
_MOST_BITS = 4000
_MOST_EXPONENT = 100
_MOST_TERMS = 1000


class Quantity(NamedTuple):
    #: A Fraction, or a sympy expression with symbols; in the model's unit of time.
    value: Value
    #: The power of time; None where no unit was written, which suits any key.
    dimension: Fraction | int | None = None


def combine(sign: str, left: Quantity, right: Quantity) -> Quantity:
    first, second = left.dimension or 0, right.dimension or 0
    if sign in "+-" and first != second:
        raise ModelError(f"the two sides of {sign} need units of the same kind")
    if sign == "/" and right.value == 0:
        raise ModelError("division by zero")
    dimension = {"*": first + second, "/": first - second}.get(sign, first)
    bare = left.dimension is None and right.dimension is None
    value = _OPERATORS[sign](*_alike(left.value, right.value))
    return Quantity(_bounded(value), None if bare else dimension)


def power(base: Quantity, exponent: Quantity) -> Quantity:
    x, n = base.value, exponent.value
    if exponent.dimension or (base.dimension and not isinstance(n, Fraction)):
        raise ModelError("an exponent must be a plain number")
    dimension = base.dimension and base.dimension * n
    if isinstance(x, Fraction) and isinstance(n, Fraction):
        if n.denominator == 1 and abs(n) <= _MOST_EXPONENT:
            return Quantity(_bounded(x**n), dimension)
        return Quantity(Fraction(_ROUNDING.power(_rounded(x), _rounded(n))), dimension)
    x, n = _alike(x, n)
    if any(max(abs(each.p), each.q) > 10**17 or abs(each) > _MOST_EXPONENT for each in _numbers(n)):
        raise ModelError(f"with symbols, an exponent may be at most {_MOST_EXPONENT}, in 17 digits")
    return Quantity(_bounded(x**n), dimension)


def call(function: str, argument: Quantity) -> Quantity:
    if function == "sqrt":
        return power(argument, Quantity(Fraction(1, 2)))
    if argument.dimension:
        raise ModelError(f"the argument of {function} cannot have a unit")
    if isinstance(argument.value, Fraction):
        value = Fraction(getattr(_ROUNDING, FUNCTIONS[function])(_rounded(argument.value)))
    else:
        import sympy

        # Unevaluated, because exp(n*log(2*x)) would work out 2**n however large n is.
        value = _bounded(getattr(sympy, function)(argument.value, evaluate=False))
    return Quantity(value, argument.dimension)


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
