"""Checks and conversions for parameters, which are numbers or sympy expressions."""

import math
import operator
import sys
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from rbd.errors import ModelError
from rbd.laws.traced import Traced, ancestry

# A real number of any Python or numpy type, or a sympy expression. Naming sympy's class here
# would import it for every model.
Value: TypeAlias = Any


def is_symbolic(value: Value) -> bool:
    """Whether the value is a sympy expression that has no number yet."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Expr) and bool(value.free_symbols)


def checked(value: Value, name: str, wanted: str, allows: Callable[[float], bool]) -> Value:
    """The value as a finite float that `allows` accepts, or unchanged if symbolic or traced."""
    if type(value) is float:
        if math.isfinite(value) and allows(value):
            return value
    elif type(value) is int and abs(value) < 1 << 53 and allows(value):
        return float(value)
    elif is_symbolic(value):
        return value
    try:
        if isinstance(value, str | bytes | bool) or getattr(value, "ndim", 0) > 0:
            raise TypeError
        if getattr(getattr(value, "dtype", None), "kind", "f") not in "fiuO":
            raise TypeError  # numpy's booleans, complex numbers and durations
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise ModelError(f"{name} must be a number, not {value!r}") from None
    if not (math.isfinite(number) and allows(number)):
        raise ModelError(f"{name} must be {wanted}, not {value}")
    return value if isinstance(value, Traced) else number


def finite(value: Value, name: str) -> Value:
    return checked(value, name, "a finite number", lambda x: True)


def positive(value: Value, name: str) -> Value:
    return checked(value, name, "a finite number above 0", lambda x: x > 0)


def non_negative(value: Value, name: str) -> Value:
    return checked(value, name, "a finite number, 0 or more", lambda x: x >= 0)


def probability(value: Value, name: str) -> Value:
    # A decimal just above 1 rounds to the float 1.0, so it is compared as it was given.
    typed: Value = getattr(value, "_exact", value)
    precise = isinstance(typed, Decimal | Fraction)
    return checked(value, name, "between 0 and 1", lambda x: 0 <= (typed if precise else x) <= 1)


def whole(value: Any, name: str, least: int | None = None) -> int:
    """The value as an int; 3.0 passes, 2.5 and True do not."""
    try:
        if isinstance(value, bool):
            raise TypeError
        is_whole_float = isinstance(value, float) and value.is_integer()
        number = int(value) if is_whole_float else operator.index(value)
    except TypeError:
        raise ModelError(f"{name} must be a whole number, not {value!r}") from None
    if least is not None and number < least:
        raise ModelError(f"{name} must be at least {least}, not {number}")
    if isinstance(value, Traced):
        # The trace ends here, so a sweep could not vary this use.
        for each in ancestry([value]):
            vars(each).setdefault("_pinned_by", name.removesuffix(","))
    return number


def as_fraction(value: Value) -> Fraction:
    """The number as it was typed: 0.1 is one tenth, not the nearest binary float."""
    value = getattr(value, "_exact", value)
    if isinstance(value, int | Decimal | Fraction):
        return Fraction(value)
    if getattr(value, "is_Rational", False):
        return Fraction(int(value.p), int(value.q))
    return Fraction(Decimal(repr(float(value))))


def complement(value: Value) -> Value:
    """1 − value, taken in decimal, so that 0.999999999999 leaves exactly 1e-12."""
    if isinstance(value, float) and value <= 0.5:
        return 1.0 - float(value)
    return 1 - value if is_symbolic(value) else float(1 - as_fraction(value))


def reciprocal(value: Value) -> Value:
    """1 / value without rounding, so that formulas show 1/1500."""
    return 1 / (value if is_symbolic(value) else as_fraction(value))


def exact(value: Value) -> Any:
    """The value for a formula: a sympy expression with rationals in place of floats."""
    import sympy

    if isinstance(value, sympy.Expr):
        return value.xreplace({number: exact(float(number)) for number in value.atoms(sympy.Float)})
    return sympy.Rational(*as_fraction(value).as_integer_ratio())
