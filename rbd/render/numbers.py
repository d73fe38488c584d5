"""Numbers as people read them in tables, pictures and reports. Rounding never hides a risk."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

#: Significant digits, unless a caller asks for another number.
DIGITS = 6
# Nobody counts more nines than this; closer to 1, a probability is written "1 - 1e-21".
_MOST_NINES = 10
_LONGEST_COUNT = 24
_OPPOSITE = {ROUND_FLOOR: ROUND_CEILING, ROUND_CEILING: ROUND_FLOOR}


def number(value: float, digits: int = DIGITS) -> str:
    """A time, a rate or another quantity, to the nearest. Whole numbers below 1e9 stay whole."""
    if not math.isfinite(value):
        return str(float(value))
    typed = _decimal(value)
    if abs(value) < 1e9:
        digits = max(digits, typed.adjusted() + 1)
    return _rounded(typed, digits, ROUND_HALF_EVEN)


def given(value: object) -> str:
    """A model's own number, with every digit that was typed; or its symbol."""
    return number(float(value), 15) if isinstance(value, int | float | Decimal) else str(value)


def probability(value: float, complement: float | None = None, digits: int = DIGITS) -> str:
    """A probability that reads 1 only where it is 1.

    Give the `complement` where it is known: as a float, 1 − 1e-21 is 1.
    """
    return _probability(value, complement, digits, ROUND_HALF_EVEN)


def lower_bound(value: float, complement: float | None = None, digits: int = DIGITS) -> str:
    """Like `probability`, but rounded down. `complement` is the upper bound of the opposite."""
    return _probability(value, complement, digits, ROUND_FLOOR)


def upper_bound(value: float, complement: float | None = None, digits: int = DIGITS) -> str:
    """Like `probability`, but rounded up. `complement` is the lower bound of the opposite."""
    return _probability(value, complement, digits, ROUND_CEILING)


def count(value: int) -> str:
    """A count in full, such as 82,000,000,000; or about 1.07151e+301 where that is too long."""
    if value < 10**_LONGEST_COUNT:
        return f"{value:,}"
    # Through Decimal, because neither str() nor float() takes thousands of digits.
    return "about " + _rounded(Decimal(value), DIGITS, ROUND_HALF_EVEN)


def counted(value: int, noun: str) -> str:
    """A count with its noun: 1 component, 2 components."""
    return f"{count(value)} {noun}{'s' * (value != 1)}"


def _probability(value: float, complement: float | None, digits: int, rounding: str) -> str:
    if not math.isfinite(value):
        return str(float(value))
    typed = _decimal(value)
    rest = Context(prec=20).subtract(1, typed) if complement is None else _decimal(complement)
    if value < 0.9 or rest <= 0:
        return _rounded(typed, digits, rounding)
    nines = -rest.adjusted() - 1
    if nines > _MOST_NINES or value >= 1:
        return "1 - " + _rounded(rest, digits, _OPPOSITE.get(rounding, rounding))
    # What follows the nines is the risk, so half the digits are kept for it.
    return _rounded(typed, max(digits, nines + max(2, digits // 2)), rounding)


def _decimal(value: float) -> Decimal:
    """The shortest decimal that means this float, so that 0.81 rounded up is still 0.81."""
    return Decimal(repr(float(value)))


def _rounded(value: Decimal, digits: int, rounding: str) -> str:
    short = Context(prec=digits, rounding=rounding, Emax=10**8).normalize(value)
    if not short:
        return "0"
    if -4 <= short.adjusted() < 9:
        return f"{short:f}"
    mantissa, exponent = f"{short:e}".split("e")
    return f"{mantissa}e{int(exponent):+03d}"
