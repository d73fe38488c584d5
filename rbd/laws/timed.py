"""Laws that give the chance of being down at t, which can fall again as time passes."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rbd.errors import LimitError, ModelError, UnsupportedError
from rbd.laws import built_ins
from rbd.laws.chance import Array, Chance, as_times, shaped_like
from rbd.laws.law import Law
from rbd.laws.parameters import Value, non_negative
from rbd.laws.parameters import probability as checked_probability
from rbd.laws.traced import OPERATIONS, Traced, ancestry

#: The time in an expression. Its value is the mission time that SCRAM assumes, a year in hours.
TIME = Traced._of(8760.0, "time", ())
MOST_TESTS = 1_000_000


class Unavailability(Law):
    """A law whose `_chance` is that of being up and down at t. It tells no time to failure."""

    _monotone = False

    def unavailability(self, t: ArrayLike) -> Any:
        """The chance of being down at t: a float, or an array for an array of times."""
        self._require_numbers()
        return shaped_like(t, self._chance(as_times(t)).fails)

    def _jumps(self, end: float) -> Array:
        """The times up to `end` at which the curve is known to jump or bend."""
        return np.empty(0)

    @staticmethod
    def _test_times(first: float, interval: float, duration: float, end: float) -> Array:
        count = max(end - first, 0) / interval
        if count > MOST_TESTS:
            raise LimitError(
                f"a part is tested more than {MOST_TESTS:,} times up to {end:g}; "
                "take a shorter time, as the mean settles after a few intervals"
            )
        starts = first + interval * np.arange(math.floor(count) + 1)
        return np.concatenate([starts, starts + duration]) if duration else starts

    def _no_first_failure(self) -> UnsupportedError:
        return UnsupportedError(
            f"a {type(self).__name__} gives the chance of being down at a time, which says "
            "nothing of the first failure; ask for the unavailability"
        )

    def _times(self, t: ArrayLike | None) -> Array:
        raise self._no_first_failure()

    def _density(self, times: Array) -> Array:
        raise self._no_first_failure()

    def _inverse(self, fails: Array, works: Array) -> Array:
        raise self._no_first_failure()

    def _mttf(self) -> float:
        raise self._no_first_failure()


class GLM(Unavailability):
    """Open-PSA's GLM: down at the start with `probability`, then failing at `rate` and repaired,
    on its own, at `repair_rate`."""

    def __init__(self, probability: Value, rate: Value, repair_rate: Value) -> None:
        self.probability = checked_probability(probability, "probability")
        self.rate = non_negative(rate, "rate")
        self.repair_rate = non_negative(repair_rate, "repair_rate")
        self._parameters = {"probability": probability, "rate": rate, "repair_rate": repair_rate}

    def _chance(self, times: Array) -> Chance:
        return built_ins.glm(self.probability, self.rate, self.repair_rate, times)

    def _landmarks(self) -> list[float]:
        return [1 / total] if (total := self.rate + self.repair_rate) else []


@dataclass(frozen=True)
class Recipe:
    """Operations on earlier values, by position: first the time, then the inputs, then results."""

    steps: tuple[tuple[str, tuple[int, ...]], ...]
    #: Where the expression stands in its file.
    place: str = field(compare=False)


class TimeExpression(Unavailability):
    """Any expression of time. Its inputs are the parts of it that do not depend on time.

    They are ordinary parameters of the law, so a sweep can replace them as in any other.
    """

    def __init__(self, recipe: Recipe, **inputs: Value) -> None:
        self.recipe = recipe
        self._inputs = list(inputs.values())
        self._parameters = {"recipe": recipe, **inputs}

    @classmethod
    def of(cls, expression: Traced, place: str) -> TimeExpression:
        """The law of a traced number that has `TIME` among its ancestors."""
        timed = {id(TIME): TIME}
        for each in ancestry([expression]):
            if any(id(argument) in timed for argument in each.arguments):
                timed[id(each)] = each
        results = list(timed.values())[1:]
        inputs = {id(x): x for each in results for x in each.arguments if id(x) not in timed}
        positions = {key: index for index, key in enumerate([id(TIME), *inputs])}
        steps: list[tuple[str, tuple[int, ...]]] = []
        for each in results:
            places = tuple(positions[id(x)] for x in each.arguments)
            if each.operation == "parameter":
                positions[id(each)] = places[0]
            else:
                steps.append((each.operation, places))
                positions[id(each)] = len(inputs) + len(steps)
        return cls(
            Recipe(tuple(steps), place), **{f"x{i}": x for i, x in enumerate(inputs.values(), 1)}
        )

    def _expression(self) -> Traced:
        """The operations on `TIME` again, for a writer. Their values are not worked out."""
        values = [TIME, *self._inputs]
        for operation, places in self.recipe.steps:
            values.append(Traced._of(math.nan, operation, (values[place] for place in places)))
        return values[-1]

    def _values(self, times: Array) -> list[Any]:
        values: list[Any] = [times, *map(float, self._inputs)]
        exponents = {}
        with np.errstate(all="ignore"):
            for operation, places in self.recipe.steps:
                arguments = [values[place] for place in places]
                if operation == "exp":
                    exponents[len(values)] = arguments[0]
                if operation == "sub" and places[1] in exponents and np.all(arguments[0] == 1):
                    # Files spell the exponential law as 1 − exp(x), which would lose its digits.
                    values.append(-np.expm1(exponents[places[1]]))
                else:
                    values.append(OPERATIONS[operation](*arguments))
        return values

    def _chance(self, times: Array) -> Chance:
        if np.isinf(times).any():
            raise UnsupportedError("an expression of time has no long-run value; give a time")
        fails = self._values(times)[-1]
        if (wrong := ~((fails >= 0) & (fails <= 1))).any():
            raise ModelError(
                f"{self.recipe.place}: the expression gives {fails[wrong][0]:g} at time "
                f"{times[wrong][0]:g}, which is not a probability"
            )
        return Chance(1 - fails, fails)

    def __repr__(self) -> str:
        return f"<expression of time from {self.recipe.place}>"

    def _landmarks(self) -> list[float]:
        return [float(TIME)]

    def _jumps(self, end: float) -> Array:
        # A threshold or a shift in time is one of the inputs, and a needless break does no harm.
        jumps = [np.abs(np.array(self._inputs, dtype=float))]
        inputs = dict(enumerate(map(float, self._inputs), 1))
        for operation, (*places, last) in self.recipe.steps:
            if operation == "periodic_test" and last == 0 and inputs.keys() >= set(places):
                test = built_ins.Testing.of(*(inputs[place] for place in places))
                jumps.append(self._test_times(test.first, test.interval, test.duration, end))
            elif operation == "mod" and places == [0]:
                jumps.append(self._test_times(0, 1, 0, end))
        return np.concatenate(jumps)
