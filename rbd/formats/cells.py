"""The cells of a table, which know their place and read themselves as numbers, times or rates."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from rbd.errors import ModelError, about, quoted
from rbd.formats.literals import NUMBER, decimal
from rbd.formats.yaml.arithmetic import Quantity, combine
from rbd.formats.yaml.expressions import Vocabulary, check_dimension
from rbd.laws.parameters import Value

_TRUTHS = {
    word: truth
    for words, truth in (("true yes y 1 да истина", True), ("false no n 0 нет ложь", False))
    for word in words.split()
}
_DATE = re.compile(r"\d{4}-\d\d?-\d\d?\b|\d\d?([./-])\d\d?\1\d{2,4}\b|\d\d?[-. ][A-Z][a-z]{2}$")


class Cell(NamedTuple):
    """It is false if it is empty. Its numbers are exact: an int, a Decimal or a Fraction."""

    #: Without spaces around it.
    text: str
    file: str
    row: int
    #: The heading as it was typed.
    column: str
    #: The unit in the heading, as in "MTTF (years)", which holds for bare numbers.
    unit: str = ""
    #: The decimal marks in use around it, as in `literals.decimal`.
    marks: str = ""

    def __bool__(self) -> bool:
        return bool(self.text)

    @property
    def place(self) -> str:
        return f"{self.file}:{self.row}"

    @property
    def subject(self) -> str:
        return f"column {quoted(self.column)}"

    def error(self, cause: str) -> ModelError:
        return ModelError(f"{self.place}: {self.subject}: {cause}")

    def number(self) -> Value:
        """A plain number or a percentage."""
        return self._value(0, "h")

    def time(self, time_unit: str = "h") -> Value:
        return self._value(1, time_unit)

    def rate(self, time_unit: str = "h") -> Value:
        return self._value(-1, time_unit)

    def whole(self) -> int:
        value = self.number()
        if value != int(value) or value < 0:
            raise self.error(f"{quoted(self.text)} is not a whole number, 0 or more")
        return int(value)

    def truth(self) -> bool:
        if self.text.lower() not in _TRUTHS:
            raise self.error(f"{quoted(self.text)} is not true or false")
        return _TRUTHS[self.text.lower()]

    def quantity(self, vocabulary: Vocabulary) -> Quantity:
        """The value with its own unit, or else that of its column. Errors lack the place."""
        if not self.text:
            raise ModelError("the cell is empty")
        if _DATE.match(self.text):
            raise ModelError(f"{quoted(self.text)} is a date; format the cell as a number")
        if self.text[0].isalpha() and not vocabulary.parameters and "(" not in self.text:
            raise ModelError(f"{quoted(self.text[:60])} is not a number")
        # In a table, 100-200 is a range and not a difference.
        if re.fullmatch(r"[\d.,]+ ?[-–] ?[\d.,]+", self.text):
            raise ModelError(f"{quoted(self.text)} is a range; give one number")
        quantity = vocabulary.evaluate(self.text, self.marks)
        if self.unit and quantity.dimension is None:
            size = unit_size(self.unit, vocabulary)
            scaled = combine("*", quantity, size)
            return Quantity(scaled.value, size.dimension, scaled.trace)
        return quantity

    def _value(self, dimension: int, time_unit: str) -> Value:
        with about(f"{self.place}: {self.subject}"):
            if not self.unit and NUMBER.fullmatch(self.text):
                return decimal(self.text, self.marks)
            quantity = self.quantity(Vocabulary(time_unit))
            check_dimension(quantity, dimension, "it", f"{self.text} {self.unit}".strip())
        return quantity.number


def unit_size(unit: str, vocabulary: Vocabulary) -> Quantity:
    """What 1 stands for under a heading with this unit, such as "years", "1e-6/h" or "per year"."""
    unit = re.sub(r"(?i)^(failures?|f)\s*(?=/|per\b)", "", unit)
    unit = re.sub(r"(?i)\bmillion\b", "1e6", unit)
    with about("the unit in its heading"):
        size = Vocabulary(vocabulary.time_unit).evaluate(unit if unit[0].isdigit() else f"1 {unit}")
        # It may be a year or a footnote, and ×10⁶ is as often meant to divide as to multiply.
        if size.dimension is None and size.value > 1:
            raise ModelError(
                f"{quoted(unit)} is no unit; remove it, or write as in 1000 h or 1e-6/h"
            )
    return size


class Row:
    """The cells of one row, by the names that the caller gave the columns."""

    __slots__ = ("cells", "file", "line")

    def __init__(self, file: str, line: int, cells: Mapping[str, Cell]) -> None:
        self.file = file
        self.line = line
        #: Only those that are filled.
        self.cells = cells

    def __getitem__(self, column: str) -> Cell:
        """An empty cell where the row or the table has none in this column."""
        return self.cells.get(column) or Cell("", self.file, self.line, column)

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}"

    def error(self, cause: str) -> ModelError:
        return ModelError(f"{self.place}: {cause}")
