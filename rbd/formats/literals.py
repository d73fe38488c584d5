"""Numbers as files spell them."""

import math
import re
from decimal import Decimal

from rbd.errors import ModelError, quoted

UNSIGNED = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
NUMBER = re.compile(f"[-+]?{UNSIGNED}")
_MOST_CHARACTERS = 1000


def decimal(text: str) -> Decimal:
    """The number with every digit that was typed, so that its complement can be exact."""
    if len(text) > _MOST_CHARACTERS:
        raise ModelError(f"a number may have {_MOST_CHARACTERS:,} characters, not {len(text):,}")
    if not NUMBER.fullmatch(text):
        raise ModelError(f"{quoted(text)} is not a number{comma_hint(text)}")
    if 0 < abs(float(text)) < math.inf:
        return Decimal(text)
    if text.lower().partition("e")[0].strip("+-.0"):
        raise ModelError(f"{text} is outside the range of floating point, about 1e-308 to 1e308")
    return Decimal(0)


def comma_hint(text: str) -> str:
    return "; write numbers with a decimal point and no commas" if "," in text else ""
