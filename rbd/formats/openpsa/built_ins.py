"""Open-PSA's built-ins, and the other expressions of time that are known laws, as those laws."""

import math
from collections.abc import Container, Sequence
from typing import Any

from rbd.formats.openpsa.grammar import BUILT_INS
from rbd.laws.built_ins import Testing
from rbd.laws.exponential import Exponential
from rbd.laws.law import Law
from rbd.laws.parameters import Value, non_negative
from rbd.laws.periodic import PeriodicTest
from rbd.laws.timed import GLM, TIME
from rbd.laws.traced import Parameter, Traced
from rbd.laws.weibull import Weibull

#: Stands for a repair that takes no time, where the format needs a rate.
AT_ONCE = 1e30
#: Many events may share one long chain of operations, so the search along it has to end.
_MOST_STEPS = 100


def built_in_law(operation: str, numbers: Sequence[Value]) -> Law:
    """The law for a built-in's arguments, but for the time."""
    if operation == "exponential":
        return Exponential(*numbers)
    if operation == "glm":
        return GLM(*numbers)
    if operation == "weibull":
        scale, shape, location = numbers
        if non_negative(location, "the time shift") or isinstance(location, Traced):
            return Weibull(scale=scale, shape=shape, location=location)
        return Weibull(scale=scale, shape=shape)
    given = Testing.of(*numbers)._asdict()
    if len(numbers) < len(given):
        kept = ("rate", "interval", "first", "repair_rate")[: len(numbers)]
        return PeriodicTest(**{key: given[key] for key in kept})
    if non_negative(given["duration"], "duration") == 0:
        del given["test_rate"]
        given["available"] = True
    if float(given["repair_rate"]) == AT_ONCE:
        del given["repair_rate"]
    return PeriodicTest(**given | {"available": bool(given["available"])})


def known_data(value: Traced, timed: Container[int], *, repair: bool) -> dict[str, Any] | None:
    """The arguments of `Component` for the probability, or None if it is no known law.

    `timed` has the `id` of each value that depends on time. Without `repair`, a GLM stays one.
    """
    value = _unnamed(value)
    if value is TIME:
        return None
    *numbers, time = value.arguments
    if any(id(each) in timed for each in numbers):
        return None
    if value.operation == "sub" and _is_plain(numbers[0], 1) and _unnamed(time).operation == "exp":
        rate = _speed(_unnamed(time).arguments[0], timed, negated=True)
        return None if rate is None else {"rate": rate}
    if value.operation not in BUILT_INS.values():
        return None
    speed = _speed(time, timed)
    if speed is None or (value.operation == "periodic_test" and not _is_plain(speed, 1)):
        return None
    if value.operation == "exponential":
        return {"rate": _times(numbers[0], speed)}
    if value.operation == "weibull" and not _is_plain(speed, 1):
        scale, shape, shift = numbers
        numbers = [scale / speed, shape, 0 if _is_plain(shift, 0) else shift / speed]
    if value.operation == "glm":
        start, rate, repair_rate = numbers
        numbers = [start, _times(rate, speed), _times(repair_rate, speed)]
        if _is_plain(start, 0) and _is_plain(repair_rate, 0):
            return {"rate": numbers[1]}
        if _is_plain(start, 0) and repair_rate > 0 and repair:
            return {"rate": numbers[1], "repair": Exponential(numbers[2])}
    return {"law": built_in_law(value.operation, numbers)}


def _speed(value: Traced, timed: Container[int], *, negated: bool = False) -> Value | None:
    """The c above 0 for which the value is c times the mission time, or −c times if `negated`."""
    speed: Value = 1
    for _ in range(_MOST_STEPS):
        if value is TIME:
            speed = -speed if negated else speed
            return speed if 0 < speed < math.inf else None
        inner = [each for each in getattr(value, "arguments", ()) if id(each) in timed]
        if len(inner) != 1:
            return None
        other = next((each for each in value.arguments if each is not inner[0]), None)
        if value.operation == "neg":
            negated = not negated
        elif value.operation == "mul":
            speed = _times(speed, other)
        elif value.operation == "div" and other is value.arguments[1] and other:
            speed = speed / other
        elif not isinstance(value, Parameter):
            return None
        value = inner[0]
    return None


def _times(left: Value, right: Value) -> Value:
    return right if _is_plain(left, 1) else left if _is_plain(right, 1) else left * right


def _is_plain(value: Value, number: int) -> bool:
    """A parameter may have this value too, but a sweep can give it another."""
    return value == number and not isinstance(value, Traced)


def _unnamed(value: Traced) -> Traced:
    for _ in range(_MOST_STEPS):
        if not isinstance(value, Parameter):
            break
        value = value.arguments[0]
    return value
