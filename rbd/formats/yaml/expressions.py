"""The small language of values: numbers, units, parameters and arithmetic. It runs no code."""

import re
from fractions import Fraction

from rbd.errors import ModelError, quoted, suggestion
from rbd.formats.literals import TYPED, UNSIGNED, decimal
from rbd.formats.problems import AlreadyReported
from rbd.formats.yaml.arithmetic import (
    FUNCTIONS,
    USUAL_FUNCTIONS,
    Quantity,
    call,
    combine,
    negated,
    power,
)
from rbd.formats.yaml.units import is_unit, unit

WORD = re.compile(r"[^\W\d]\w*")
_NUMBER = re.compile(TYPED)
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
_DIMENSIONS: dict[object, str] = {0: "a plain number", 1: "a time", -1: "a rate"}
_MOST_CHARACTERS = 10_000
_MOST_LEVELS = 50


class Vocabulary:
    """The names that expressions may use, and those that they have used."""

    def __init__(self, time_unit: str) -> None:
        self.time_unit = time_unit
        self.parameters: dict[str, Quantity] = {}
        self.used: set[str] = set()
        #: The parameters whose own value has a problem.
        self.broken: set[str] = set()

    def evaluate(self, text: str, marks: str = "") -> Quantity:
        """`marks` are the decimal marks of the numbers around it, as in `literals.decimal`."""
        if len(text) > _MOST_CHARACTERS:
            raise ModelError(f"an expression may have {_MOST_CHARACTERS:,} characters at most")
        try:
            return _Parser(text, self, marks).whole()
        except ArithmeticError:
            raise ModelError(f"{quoted(text)} has no real value between 1e-308 and 1e308") from None
        except RecursionError:
            raise ModelError("the expression and its parameters are nested too deep") from None


def check_dimension(quantity: Quantity, dimension: int, subject: str, text: str) -> None:
    if quantity.dimension not in (None, dimension):
        actual = _DIMENSIONS.get(quantity.dimension, f"a time to the power {quantity.dimension}")
        raise ModelError(
            f"{subject} must be {_DIMENSIONS[dimension]}, but {quoted(text)} is {actual}"
        )


def name_text(name: str) -> str:
    """A parameter's name as an expression must spell it."""
    is_word = WORD.fullmatch(name) and name.lower() != "per" and not _TYPOGRAPHY.search(name)
    return name if is_word else f"`{name}`"


def _tokens(text: str) -> list[str]:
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


class _Parser:
    """Recursive descent, with one method for each level of precedence."""

    def __init__(self, text: str, vocabulary: Vocabulary, marks: str) -> None:
        self.text = text
        self.marks = marks
        self.vocabulary = vocabulary
        #: In reverse, so that the next is the last; the empty token is the end.
        self.tokens = ["", *reversed(_tokens(text))]
        self.depth = 0

    def whole(self) -> Quantity:
        return self._closed_by("")

    def _take(self, *wanted: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1].lower() in wanted else None

    def _unexpected(self) -> ModelError:
        token = self.tokens[-1]
        cause = f"unexpected {quoted(token)}" if token else "it ends too early"
        return ModelError(f"cannot read {quoted(self.text[:60])}: {cause}")

    def _sum(self) -> Quantity:
        result = self._product()
        while sign := self._take("+", "-"):
            result = combine(sign, result, self._product())
        return result

    def _closed_by(self, end: str) -> Quantity:
        result = self._sum()
        if self._take(end) is None:
            raise self._unexpected()
        return result

    def _product(self) -> Quantity:
        result = self._factor()
        while sign := self._take("*", "/", "per"):
            result = combine("*" if sign == "*" else "/", result, self._factor(divisor=sign != "*"))
        return result

    def _factor(self, *, divisor: bool = False, exponent: bool = False) -> Quantity:
        """A signed power and its unit. In 10^6 h, the unit is not the exponent's."""
        self.depth += 1
        if self.depth > _MOST_LEVELS:
            raise ModelError(f"an expression may be nested {_MOST_LEVELS} levels deep at most")
        if sign := self._take("+", "-"):
            result = self._factor(exponent=exponent)
            result = negated(result) if sign == "-" else result
        else:
            result = self._raised(self._atom(divisor))
            if not exponent:
                result = self._with_unit(result)
        self.depth -= 1
        return result

    def _raised(self, base: Quantity) -> Quantity:
        return power(base, self._factor(exponent=True)) if self._take("^", "**") else base

    def _atom(self, divisor: bool) -> Quantity:
        if self._take("("):
            return self._closed_by(")")
        token = self.tokens[-1]
        if _NUMBER.fullmatch(token):
            return Quantity(Fraction(decimal(self.tokens.pop(), self.marks)))
        if not (WORD.fullmatch(token) or (token.startswith("`") and len(token) > 1)):
            raise self._unexpected()
        self.tokens.pop()
        if self._take("("):
            return self._call(token)
        name, known = token.strip("`"), self.vocabulary.parameters
        if name in known:
            self.vocabulary.used.add(name)
            return known[name]
        if name in self.vocabulary.broken:
            raise AlreadyReported
        if divisor and is_unit(token, self.vocabulary.time_unit):
            return Quantity(*unit(token, self.vocabulary.time_unit))
        raise ModelError(
            f"{quoted(name)} is not a number or a declared parameter"
            + (suggestion(name, known) or "; declare it under parameters before its use")
        )

    def _call(self, function: str) -> Quantity:
        if function.lower() not in FUNCTIONS:
            usual = ", ".join(USUAL_FUNCTIONS)
            raise ModelError(f"unknown function {quoted(function)}; use {usual}")
        arguments = [self._sum()]
        while self._take(","):
            arguments.append(self._sum())
        if self._take(")") is None:
            raise self._unexpected()
        return call(function.lower(), *arguments)

    def _with_unit(self, number: Quantity) -> Quantity:
        if self._take("%"):
            share = combine("/", number, Quantity(Fraction(100)))
            # Not bare, so that "rate: 5 %" is not taken for 0.05 per hour.
            return Quantity(share.value, share.dimension or 0, share.trace)
        word, time_unit = self.tokens[-1], self.vocabulary.time_unit
        if word.lower() == "per" or not WORD.fullmatch(word):
            return number
        if word in self.vocabulary.parameters:
            other = ", or rename it if the unit is meant" if is_unit(word, time_unit) else ""
            raise ModelError(f"write * before the parameter {quoted(word)}{other}")
        # In 2e-5 h^-1 the power belongs to the unit alone.
        return combine("*", number, self._raised(Quantity(*unit(self.tokens.pop(), time_unit))))
