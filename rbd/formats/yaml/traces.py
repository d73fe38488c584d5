"""Traced numbers written back as parameters, distributions and expressions."""

from collections import Counter
from collections.abc import Collection, Iterable
from decimal import Decimal
from itertools import count

from rbd.errors import UnsupportedError, quoted
from rbd.formats.yaml.arithmetic import FUNCTIONS, OPERATIONS, simplest
from rbd.formats.yaml.tokens import name_text
from rbd.laws.deviates import Uncertain
from rbd.laws.parameters import Value, as_fraction
from rbd.laws.traced import Parameter, Traced, ancestry

_SIGNS = {operation: sign for sign, operation in OPERATIONS.items()}
_PRECEDENCE = {"add": 1, "sub": 1, "mul": 2, "div": 2, "neg": 1, "pow": 3}
_ATOM = 4
# Well inside what the reader accepts. This also bounds the recursion of `_spelled`.
_MOST_OPERATIONS = 20


def number_text(value: Value) -> str:
    """The number with every digit that it was given."""
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    number = value if isinstance(value, Decimal) else simplest(as_fraction(value))
    if isinstance(number, Decimal) and Decimal(repr(float(number))) == number:
        return repr(float(number)).removesuffix(".0")
    return str(number).lower()


class Traces:
    """Which of a model's traced numbers stand under `parameters`, and by what name.

    Besides the named ones, those are the distributions that must stay one draw in several places,
    and the parts of expressions that would grow too long.
    """

    def __init__(self, uses: Iterable[Traced], symbols: Collection[str]) -> None:
        uses = list(uses)
        numbers = ancestry(uses)
        times = Counter(map(id, [*uses, *(x for each in numbers for x in each.arguments)]))
        operands = {
            id(x) for each in numbers if not isinstance(each, Parameter) for x in each.arguments
        }
        taken = {*symbols, *(each.name for each in numbers if isinstance(each, Parameter))}
        fresh = (name for index in count(1) if (name := f"value_{index}") not in taken)
        #: Each after those that it uses.
        self.declared: dict[str, Traced] = {}
        self._names: dict[int, str] = {}
        sizes: dict[int, int] = {}
        for each in numbers:
            size = 1 + sum(sizes.get(id(x), 0) for x in each.arguments)
            if isinstance(each, Parameter):
                self._declare(each.name, each, symbols)
            elif isinstance(each, Uncertain):
                if times[id(each)] > 1 or id(each) in operands:
                    self._declare(next(fresh), each, symbols)
            elif size > _MOST_OPERATIONS:
                self._declare(next(fresh), each, symbols)
            else:
                sizes[id(each)] = size

    def _declare(self, name: str, number: Traced, symbols: Collection[str]) -> None:
        first = self.declared.setdefault(name, number)
        is_plain = not any(isinstance(x, Traced) for x in (*first.arguments, *number.arguments))
        if name in symbols or not (first is number or (is_plain and first == number)):
            raise UnsupportedError(f"two different parameters are named {quoted(name)}")
        self._names[id(number)] = name

    def is_declared(self, number: Traced) -> bool:
        return id(number) in self._names

    def text(self, value: Value) -> str:
        """The value as an expression, or by its name if it has one."""
        return self._spelled(value)[0]

    def definition(self, number: Traced) -> str:
        return self._operation(number)[0]

    def _spelled(self, value: Value) -> tuple[str, int]:
        if id(value) in self._names:
            return name_text(self._names[id(value)]), _ATOM
        if isinstance(value, Traced):
            return self._operation(value)
        text = number_text(value)
        return text, 1 if text[0] == "-" or "/" in text else _ATOM

    def _operation(self, number: Traced) -> tuple[str, int]:
        operation, arguments = number.operation, number.arguments
        if operation in FUNCTIONS:
            return f"{operation}({', '.join(map(self.text, arguments))})", _ATOM
        if operation not in _PRECEDENCE:
            raise UnsupportedError(f"a YAML file cannot hold {quoted(operation)} in an expression")
        level = _PRECEDENCE[operation]
        if operation == "neg":
            return f"-{self._within(arguments[0], _ATOM)}", level
        left = self._within(arguments[0], level + (operation == "pow"))
        return f"{left} {_SIGNS[operation]} {self._within(arguments[1], level + 1)}", level

    def _within(self, value: Value, least: int) -> str:
        text, level = self._spelled(value)
        return text if level >= least else f"({text})"
