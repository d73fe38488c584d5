"""An expression, as it was typed or pasted, cut into numbers, names and signs."""

import re

from rbd.errors import ModelError, quoted
from rbd.formats.literals import TYPED, UNSIGNED

WORD = re.compile(r"[^\W\d]\w*")
_OTHER_TOKENS = rf"{WORD.pattern}|`[^`]+`|\*\*|\S"
_TOKEN = re.compile(f"{TYPED}|{_OTHER_TOKENS}")
# Where a function may take several arguments, a comma separates them and is no decimal mark.
_SEVERAL = re.compile(r"(?i)\b(?!(?:exp|log|log10|sqrt|abs|per)\b)[a-z]\w*\s*\(")
_STRICT_TOKEN = re.compile(f"{UNSIGNED}|{_OTHER_TOKENS}")
_SIGNS = str.maketrans("−–×·⋅⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "--***-+0123456789")
_TYPOGRAPHY = re.compile("([⁻⁺]?[⁰¹²³⁴-⁹]+)|[−–×·⋅]")
# As handbooks print them: 2x10^-4, 1e-4 1/h and 5 failures per year.
_TIMES_TEN = re.compile(r"(?<![\w.,`])(\d[\d.,]*) ?[xх] ?(?=10 ?(?:\^|\*\*))")
_COUNTED = re.compile(r"(?i)(?<=\d) +(?:1(?= ?/ ?[^\W\d])|failures?(?= ?/| per ))")
# Each of these is valid arithmetic, but far more likely a range, a date or a flattened exponent.
_NO_ARITHMETIC = re.compile(
    r"(?<![\w.,^])(?:[2-9]|\d\d+)[-−–]\d+(?![\w.,])|[×·⋅] ?10[1-9](?![\w.,])"
)


def name_text(name: str) -> str:
    """A parameter's name as an expression must spell it."""
    is_word = WORD.fullmatch(name) and name.lower() != "per" and not _TYPOGRAPHY.search(name)
    return name if is_word else f"`{name}`"


def tokens(text: str) -> list[str]:
    def plain(found: re.Match[str]) -> str:
        return "^" * bool(found[1]) + found[0].translate(_SIGNS)

    # The odd pieces are names in backticks.
    pieces = text.split("`")
    for index, piece in list(enumerate(pieces))[::2]:
        if found := _NO_ARITHMETIC.search(piece):
            raise ModelError(
                f"{quoted(found[0])} looks like a range, a date or a lost exponent; write a power "
                "as 10^-4, a difference as 10 - 4 and a product with *"
            )
        pieces[index] = _COUNTED.sub("", _TIMES_TEN.sub(r"\1*", _TYPOGRAPHY.sub(plain, piece)))
    pattern = _STRICT_TOKEN if _SEVERAL.search(text) else _TOKEN
    return pattern.findall("`".join(pieces))
