"""The stochastic layer: expressions as traced numbers, and those of time as laws."""

import math
from functools import reduce
from typing import Any

from rbd.errors import LimitError, ModelError, UnsupportedError, about, quoted
from rbd.formats.literals import number
from rbd.formats.openpsa.built_ins import built_in_law, known_data
from rbd.formats.openpsa.definitions import Namespace
from rbd.formats.openpsa.elements import Element
from rbd.formats.openpsa.grammar import ARITIES, BUILT_INS, DEVIATES, EXPRESSIONS, FOLDS
from rbd.formats.problems import AlreadyReported
from rbd.formats.references import cycle_error, inside_out, warn
from rbd.laws.deviates import Uncertain
from rbd.laws.parameters import Value, non_negative, positive
from rbd.laws.timed import TIME, TimeExpression
from rbd.laws.traced import Parameter, Traced, ancestry, derived

MOST_OPERATIONS = 500_000
_MOST_ARGUMENTS = 10_000
_UNITS = ("bool", "int", "float", "hours", "hours-1", "years", "years-1", "fit", "demands")
#: The standard normal quantile at 0.95.
_Z95 = 1.6448536269514722


class Expressions:
    def __init__(self, parameters: Namespace) -> None:
        self._parameters = parameters
        self._values: dict[Element, Value] = {}
        self._needs: dict[Element, list[Element]] = {}
        #: The `id` of each value that depends on the mission time.
        self._timed = {id(TIME): TIME}
        self._laws: dict[int, TimeExpression] = {}
        self._operations = 0
        #: The definitions of the parameters that an expression names.
        self.used: set[Element] = set()

    def value(self, expression: Element) -> Value:
        """The number for an expression or a parameter. Each is worked out once."""
        for element in inside_out(expression, self._arguments, self._values, _cycle):
            self._values[element] = self._evaluate(element)
        return self._values[expression]

    def constant(self, expression: Element) -> Value:
        value = self.value(expression)
        if id(value) in self._timed:
            raise expression.error("this cannot depend on the mission time", UnsupportedError)
        return value

    def failure_data(self, expression: Element, *, repair: bool) -> dict[str, Any]:
        """The arguments of `Component` for the probability of a basic event."""
        value = self.value(expression)
        if id(value) not in self._timed:
            return {"unreliability": value}
        with about(expression.place):
            known = known_data(value, self._timed, repair=repair)
        return known or {"law": self._time_expression(value, expression)}

    def _time_expression(self, value: Traced, expression: Element) -> TimeExpression:
        if id(value) not in self._laws:
            # Each law spells out the parameters that it uses, so the total can outgrow the file.
            self._operations += len(ancestry([value]))
            if self._operations > MOST_OPERATIONS:
                raise expression.error(
                    f"the expressions of time have more than {MOST_OPERATIONS:,} operations, "
                    "counting a parameter in each one that uses it",
                    LimitError,
                )
            self._laws[id(value)] = TimeExpression.of(value, expression.place)
        return self._laws[id(value)]

    def _arguments(self, element: Element) -> list[Element]:
        if element in self._needs:
            # It was begun before and has no value, so its problem has been raised.
            raise AlreadyReported
        self._needs[element] = needs = element.children
        if element.tag == "define-parameter":
            if (content := element.content()) is None:
                raise element.error(f"parameter {quoted(element.name)} has no value")
            needs = [content]
        elif element.tag == "parameter":
            needs = [self._parameters.find(element, None)]
            self.used.update(needs)
        elif element.tag not in EXPRESSIONS and element.tag not in ("case", "bin"):
            raise element.error(f"<{element.tag}> cannot stand in an expression")
        elif len(needs) > _MOST_ARGUMENTS:
            raise element.error(
                f"<{element.tag}> may have {_MOST_ARGUMENTS:,} arguments at most", LimitError
            )
        self._needs[element] = needs
        return needs

    def _evaluate(self, element: Element) -> Value:
        tag, needs = element.tag, self._needs[element]
        arguments = [self._values[each] for each in needs]
        unit = element.keyword("unit", _UNITS)
        if tag == "bool":
            return int(element.truth())
        if tag == "parameter":
            if unit and unit != (stated := needs[0].keyword("unit", _UNITS) or unit):
                raise element.error(f"parameter {quoted(element.name)} is in {stated}, not {unit}")
            return arguments[0]
        with about(element.place):
            if tag == "define-parameter":
                value = self._parameter(element, unit, arguments[0])
            elif tag == "system-mission-time":
                if unit not in (None, "hours"):
                    raise UnsupportedError(f"the mission time is in hours, not in {unit}")
                value = TIME
            elif tag in ("float", "int"):
                value = number(element.attributes["value"])
                if tag == "int" and value != int(value):
                    raise ModelError(f"<int> holds {value}, which is not whole; use <float>")
            else:
                value = self._operation(element, arguments)
        return value

    def _parameter(self, element: Element, unit: str | None, value: Value) -> Value:
        name, _ = self._parameters.naming(element)
        if unit in ("years", "years-1", "fit"):
            warn(
                element.place,
                f"parameter {quoted(name)} is in {unit}, but as in SCRAM its number is used "
                "unchanged, and the mission time is in hours",
            )
        return self._noted(Parameter(name, value))

    def _operation(self, element: Element, arguments: list[Any]) -> Value:
        tag, count = element.tag, len(arguments)
        if not (count in ARITIES[tag] if tag in ARITIES else count):
            wanted = " or ".join(map(str, ARITIES.get(tag, ["1 or more"])))
            raise ModelError(f"<{tag}> takes {wanted} arguments, not {count}")
        if tag in ("case", "bin"):
            return arguments
        if tag == "pi":
            return math.pi
        if tag in FOLDS:
            start = {"and": [1], "or": [0]}.get(tag, []) if count == 1 else []
            return reduce(lambda a, b: self._derived(tag, a, b), start + arguments)
        if tag == "mean":
            total = reduce(lambda a, b: self._derived("add", a, b), arguments)
            return self._derived("div", total, count)
        if tag == "switch":
            *cases, value = arguments
            _check_pairs(cases, value, "<switch> takes any number of <case>, then a default")
            for condition, outcome in reversed(cases):
                value = self._derived("ite", condition, outcome, value)
            return value
        if tag in DEVIATES:
            return self._noted(_deviate(element, arguments))
        if tag in BUILT_INS:
            with about(f"<{tag}>"):
                # Building the law checks its numbers, whatever the time.
                built_in_law(BUILT_INS[tag], arguments[:-1])
                if id(arguments[-1]) not in self._timed:
                    non_negative(arguments[-1], "the time")
        return self._derived(BUILT_INS.get(tag, tag), *arguments)

    def _derived(self, operation: str, *arguments: Any) -> Value:
        numbers = (each if isinstance(each, Traced | int) else float(each) for each in arguments)
        value = self._noted(derived(operation, *numbers))
        if not math.isfinite(value) and id(value) not in self._timed:
            shown = " and ".join(f"{float(each):g}" for each in arguments)
            raise ModelError(f"<{operation}> of {shown} has no finite value")
        return value

    def _noted(self, value: Value) -> Value:
        if any(id(each) in self._timed for each in getattr(value, "arguments", ())):
            if isinstance(value, Uncertain):
                raise UnsupportedError("a random deviate cannot depend on the mission time")
            self._timed[id(value)] = value
        return value


def _deviate(element: Element, arguments: list[Any]) -> Value:
    if element.tag == "histogram":
        start, *bins = arguments
        _check_pairs(bins, start, "<histogram> takes its lower boundary, then each <bin>")
        weights = [weight for _, weight in bins]
        if any(float(each) % 1 for each in weights) and abs(sum(map(float, weights)) - 1) > 0.01:
            warn(
                element.place,
                "the second number of each <bin> is read as its weight, as in SCRAM; "
                "early versions of the format meant the value itself",
            )
        return Uncertain.histogram([start, *(end for end, _ in bins)], weights)
    if element.tag == "lognormal-deviate" and len(arguments) == 2:
        positive(arguments[1], "sigma of <lognormal-deviate>")
        mu, sigma = (each if isinstance(each, Traced) else float(each) for each in arguments)
        arguments = [derived("exp", mu + sigma * sigma / 2), derived("exp", _Z95 * sigma)]
    return getattr(Uncertain, DEVIATES[element.tag])(*arguments)


def _check_pairs(pairs: list[Any], single: Any, form: str) -> None:
    if isinstance(single, list) or not all(isinstance(each, list) for each in pairs):
        raise ModelError(form)


def _cycle(elements: list[Element]) -> Exception:
    parameters = [each for each in elements if each.tag == "define-parameter"]
    return cycle_error(parameters[0].place, [each.name for each in parameters])
