"""Numbers and keywords as people spell them."""

import math
import re
import unicodedata
from decimal import Decimal

from rbd.errors import ModelError, quoted

UNSIGNED = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
#: A number as programs write it.
NUMBER = re.compile(f"[-+]?{UNSIGNED}")
_GAP = "[ \u00a0\u202f\u2009'’]"
#: An unsigned number as people write it, with any decimal mark and separators of thousands.
TYPED = (
    rf"(?:(?:[1-9][0-9]{{0,2}}(?:{_GAP}[0-9]{{3}}(?![0-9]))+|[0-9]+)(?:[.,][0-9]+)*\.?|\.[0-9]+)"
    r"(?:[eE][-+]?[0-9]+)?"
)
_TYPED = re.compile(f"[-+]?{TYPED}")
_EITHER_WAY = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(r"([-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\2[0-9]{3})*)((?!\2)[.,][0-9]+)?")
_MOST_CHARACTERS = 1000


def decimal(text: str, marks: str = "") -> Decimal:
    """The number with every digit that was typed, so that its complement can be exact.

    `marks` are the decimal marks that the numbers around it use, which settle what 1,234 means.
    """
    if len(text) > _MOST_CHARACTERS:
        raise ModelError(f"a number may have {_MOST_CHARACTERS:,} characters, not {len(text):,}")
    if "," in marks or not NUMBER.fullmatch(text):
        text = _standard(text.strip().replace("−", "-"), marks)
    if 0 < abs(float(text)) < math.inf:
        return Decimal(text)
    if text.lower().partition("e")[0].strip("+-.0"):
        raise ModelError(f"{text} is outside the range of floating point, about 1e-308 to 1e308")
    return Decimal(0)


def number(text: str, marks: str = "") -> Decimal:
    """A decimal, or a percentage."""
    digits = text.strip().removesuffix("%")
    sign, figures, exponent = decimal(digits, marks).as_tuple()
    return Decimal((sign, figures, int(exponent) - 2 * (digits != text.strip())))


def decimal_mark(text: str) -> str:
    """The point or comma that can only be the decimal mark of this number; else nothing."""
    if _EITHER_WAY.fullmatch(text):
        return ""
    if grouped := _GROUPED.fullmatch(text):
        return "," if grouped[2] == "." else "."
    found = re.findall("[.,]", text)
    return found[0] if len(found) == 1 else ""


def _standard(typed: str, marks: str) -> str:
    text = typed
    if either := _EITHER_WAY.fullmatch(typed):
        # A lone point is a decimal point unless the neighbours say otherwise; a comma needs them.
        if marks != either[1] and (either[1] == "," or "," in marks):
            whole, fraction = typed.split(either[1])
            if marks == ".":
                return whole + fraction
            # Among decimal commas a point is no clearer, but a fourth digit is.
            plain = f"{typed}0" if marks else f"{whole}.{fraction}"
            raise ModelError(
                f"{quoted(typed)} is ambiguous; write {whole}{fraction} if the "
                f"{'comma' if either[1] == ',' else 'point'} separates thousands, "
                f"or else {plain}"
            )
    elif grouped := _GROUPED.fullmatch(typed):
        text = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    text = re.sub(_GAP, "", text).replace(",", ".")
    if not (_TYPED.fullmatch(typed) and NUMBER.fullmatch(text)):
        raise ModelError(f"{quoted(typed[:60])} is not a number")
    return text


def tidied(text: str) -> str:
    """Text without the differences that cannot be seen."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate({0xA0: " ", 0x200B: None, 0xFEFF: None})
    return text.strip()


def keyword(text: str) -> str:
    """A key or a column's heading in its standard spelling: "Time unit" is time_unit."""
    return "_".join(text.lower().replace("-", " ").split())
