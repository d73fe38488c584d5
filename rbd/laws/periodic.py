"""A part whose failures stay hidden until the next proof test."""

import math

import numpy as np

from rbd.errors import LimitError, ModelError, UnsupportedError
from rbd.laws.built_ins import Testing, periodic_test
from rbd.laws.chance import Array, Chance
from rbd.laws.parameters import Value, is_symbolic, non_negative, positive, probability
from rbd.laws.timed import Unavailability

_MOST_INTERVALS = 1e12


class PeriodicTest(Unavailability):
    """Fails at `rate`, unnoticed until a test. Tests come every `interval`, from `first` on.

    A test finds a failure with the chance `coverage`. The repair then runs at `repair_rate`, or
    takes no time without one, and leaves the part failed with the chance `restart_failure`.

    A test lasts for `duration`. It breaks the part with the chance `test_failure` as it begins,
    and at `test_rate` (by default `rate`) while it lasts. Unless it is `available`, the part counts
    as down during the test.
    """

    def __init__(
        self,
        rate: Value,
        interval: Value,
        *,
        first: Value = None,
        repair_rate: Value = None,
        coverage: Value = 1,
        duration: Value = 0,
        available: bool = True,
        test_rate: Value = None,
        test_failure: Value = 0,
        restart_failure: Value = 0,
    ) -> None:
        if not isinstance(available, bool):
            raise ModelError(f"available must be true or false, not {available!r}")
        self.rate = non_negative(rate, "rate")
        self.interval = positive(interval, "interval")
        self.first = self.interval if first is None else non_negative(first, "first")
        self.repair_rate = None if repair_rate is None else non_negative(repair_rate, "repair_rate")
        self.coverage = probability(coverage, "coverage")
        self.duration = non_negative(duration, "duration")
        self.available = available
        self.test_rate = self.rate if test_rate is None else non_negative(test_rate, "test_rate")
        self.test_failure = probability(test_failure, "test_failure")
        self.restart_failure = probability(restart_failure, "restart_failure")
        if not is_symbolic(spare := self.interval - self.duration) and spare < 0:
            raise ModelError(
                f"a test of duration {duration} does not fit an interval of {interval}"
            )
        if self.duration == 0 and (test_rate is not None or not available):
            raise ModelError("test_rate and available act during a test, so give its duration")
        options = {
            "first": (first, None),
            "repair_rate": (repair_rate, None),
            "coverage": (coverage, 1),
            "duration": (duration, 0),
            "available": (available, True),
            "test_rate": (test_rate, None),
            "test_failure": (test_failure, 0),
            "restart_failure": (restart_failure, 0),
        }
        self._parameters = {"rate": rate, "interval": interval} | {
            name: given
            for name, (given, usual) in options.items()
            if type(given) is not type(usual) or given != usual
        }

    def _chance(self, times: Array) -> Chance:
        if np.isinf(times).any():
            raise UnsupportedError(
                "the unavailability of a tested part rises and falls for ever, so it has no "
                "long-run value; give a time, or ask for the mean unavailability"
            )
        if (times > _MOST_INTERVALS * self.interval).any():
            raise LimitError(
                f"a time of more than {_MOST_INTERVALS:g} test intervals has too few digits to "
                "tell where it lies between two tests"
            )
        numbers = (getattr(self, name) for name in Testing._fields)
        return periodic_test(*(math.inf if each is None else each for each in numbers), times)

    def _landmarks(self) -> list[float]:
        return [self.first + self.interval]

    def _jumps(self, end: float) -> Array:
        return self._test_times(self.first, self.interval, self.duration, end)
