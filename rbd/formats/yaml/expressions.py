"""The small language of values: numbers, units, parameters and arithmetic. It runs no code."""

import re
from fractions import Fraction

from rbd.errors import ModelError, quoted, suggestion
from rbd.formats.literals import UNSIGNED, comma_hint, decimal
from rbd.formats.yaml.arithmetic import FUNCTIONS, Quantity, call, combine, power
from rbd.formats.yaml.units import is_unit, unit

WORD = re.compile(r"[^\W\d]\w*")
_NUMBER = re.compile(UNSIGNED)
_TOKEN = re.compile(rf"{UNSIGNED}|{WORD.pattern}|`[^`]+`|\*\*|\S")
_MOST_CHARACTERS = 10_000
_MOST_LEVELS = 50


class Vocabulary:
    """The names that expressions may use, and those that they have used."""

    def __init__(self, time_unit: str) -> None:
        self.time_unit = time_unit
        self.parameters: dict[str, Quantity] = {}
        self.used: set[str] = set()

    def evaluate(self, text: str) -> Quantity:
        if len(text) > _MOST_CHARACTERS:
            raise ModelError(f"an expression may have {_MOST_CHARACTERS:,} characters at most")
        try:
            return _Parser(text, self).whole()
        except ArithmeticError:
            raise ModelError(f"{quoted(text)} has no real value between 1e-308 and 1e308") from None
        except RecursionError:
            raise ModelError("the expression and its parameters are nested too deep") from None


class _Parser:
    """Recursive descent, with one method for each level of precedence."""

    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        self.text = text
        self.vocabulary = vocabulary
        #: In reverse, so that the next is the last; the empty token is the end.
        self.tokens = ["", *reversed(_TOKEN.findall(text.replace("−", "-")))]
        self.depth = 0

    def whole(self) -> Quantity:
        return self._closed_by("")

    def _take(self, *wanted: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1] in wanted else None

    def _unexpected(self) -> ModelError:
        token = self.tokens[-1]
        cause = f"unexpected {quoted(token)}" if token else "it ends too early"
        return ModelError(f"cannot read {quoted(self.text[:60])}: {cause}{comma_hint(token)}")

    def _closed_by(self, end: str) -> Quantity:
        result = self._product()
        while sign := self._take("+", "-"):
            result = combine(sign, result, self._product())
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
            result = combine("*", Quantity(Fraction(f"{sign}1")), self._factor(exponent=exponent))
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
            return Quantity(Fraction(decimal(self.tokens.pop())))
        if not (WORD.fullmatch(token) or (token.startswith("`") and len(token) > 1)):
            raise self._unexpected()
        self.tokens.pop()
        if self._take("("):
            if token not in FUNCTIONS:
                raise ModelError(f"unknown function {quoted(token)}; use {', '.join(FUNCTIONS)}")
            return call(token, self._closed_by(")"))
        name, known = token.strip("`"), self.vocabulary.parameters
        if name in known:
            self.vocabulary.used.add(name)
            return known[name]
        if divisor and is_unit(token, self.vocabulary.time_unit):
            return Quantity(*unit(token, self.vocabulary.time_unit))
        raise ModelError(
            f"{quoted(name)} is not a number or a declared parameter"
            + (suggestion(name, known) or "; declare it under parameters before its use")
        )

    def _with_unit(self, number: Quantity) -> Quantity:
        word, time_unit = self.tokens[-1], self.vocabulary.time_unit
        if word == "per" or not WORD.fullmatch(word):
            return number
        if word in self.vocabulary.parameters:
            other = ", or rename it if the unit is meant" if is_unit(word, time_unit) else ""
            raise ModelError(f"write * before the parameter {quoted(word)}{other}")
        # In 2e-5 h^-1 the power belongs to the unit alone.
        return combine("*", number, self._raised(Quantity(*unit(self.tokens.pop(), time_unit))))
