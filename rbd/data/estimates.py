"""A value with its confidence interval, and the checks that all estimators share."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from statistics import NormalDist
from typing import Any, NamedTuple, TypeAlias, TypeGuard, TypeVar

import numpy as np

from rbd.errors import ModelError, about
from rbd.laws.parameters import Value, checked, is_symbolic

T = TypeVar("T")
File: TypeAlias = str | os.PathLike[str]


class Estimate(NamedTuple):
    """A value, and the ends of its two-sided confidence interval."""

    value: float
    lower: float
    upper: float

    @classmethod
    def _by_logarithm(cls, value: float, margin: float) -> "Estimate":
        """For a positive value whose logarithm is known to within `margin`."""
        if not margin < 700:
            return cls(value, 0.0, math.inf)
        return cls(value, value * math.exp(-margin), value * math.exp(margin))


def confidence_level(confidence: Value) -> float:
    wanted = "between 0 and 1, such as 0.95"
    return float(checked(confidence, "confidence", wanted, lambda x: 0 < x < 1))


def normal_margin(confidence: float) -> float:
    """How many standard errors a two-sided interval reaches to each side."""
    return -NormalDist().inv_cdf((1 - confidence) / 2)


def is_file(data: object) -> TypeGuard[File]:
    return isinstance(data, str | os.PathLike)


def duration(value: Value, name: str) -> float:
    """A measured time. Its range keeps sums of squares and ratios within floats."""
    if is_symbolic(value):
        raise ModelError(f"{name} must be a number, not {value}")
    time = float(checked(value, name, "a finite number, 0 or more", lambda x: x >= 0))
    if time and not 1e-100 <= time <= 1e100:
        raise ModelError(f"{name} must be between 1e-100 and 1e100, not {time:g}")
    return time


def each_of(values: Any, name: str, read: Callable[[Any], T]) -> list[T]:
    """Every item of a list that a caller gave. An error names the item."""
    is_list = isinstance(values, Iterable) and getattr(values, "ndim", 1) > 0
    # A mapping or a data frame would yield its keys, and a set has lost its ties.
    if not is_list or isinstance(values, str | bytes | Mapping | set) or hasattr(values, "columns"):
        raise ModelError(f"{name} must be a list, not a {type(values).__name__}")
    found = []
    for index, value in enumerate(values):
        with about(f"{name}[{index}]"):
            found.append(read(value))
    return found


def suspension_times(values: Any, failures: int) -> list[Any]:
    """Refuses a flag for each unit, as other libraries take, which would pass for tiny times."""
    times = each_of(values, "suspended", lambda each: each)
    are_flags = all(np.ndim(each) == 0 and each in (0, 1) for each in times)
    if are_flags and len(times) == failures and 0 in times:
        raise ModelError(
            "suspended takes the times that unfailed units reached, not a flag for each unit; "
            "move their times there from the list of failures"
        )
    return times


def fields(row: Any, *names: str, least: int | None = None) -> tuple[Any, ...]:
    """The items of a tuple that a caller gave, with None for the optional ones left out."""
    items = tuple(row) if isinstance(row, Iterable) and not isinstance(row, str | Mapping) else ()
    if not (least or len(names)) <= len(items) <= len(names):
        raise ModelError(f"give ({', '.join(names)}), not {row!r}")
    return items + (None,) * (len(names) - len(items))
