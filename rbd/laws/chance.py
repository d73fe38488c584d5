"""The pair of probabilities that every computation carries, and the times it is asked for."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rbd.errors import ModelError
from rbd.laws.parameters import complement, probability

Array: TypeAlias = NDArray[np.float64]

#: Below this a reliability is about to lose digits to underflow.
TINY = 1e-300


class Chance(NamedTuple):
    """The chance that something works and the chance that it has failed.

    They add up to 1, but each is built from sums and products of non-negative terms and never
    from the other, so that a value of 1e-30 keeps its digits.
    """

    works: Array
    fails: Array

    @classmethod
    def after(cls, cumulative_hazard: Array) -> "Chance":
        return cls(np.exp(-cumulative_hazard), -np.expm1(-cumulative_hazard))

    @property
    def cumulative_hazard(self) -> Array:
        """−ln R, from whichever of the two is smaller and so has more digits."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self.fails < 0.5, -np.log1p(-self.fails), -np.log(self.works))


def as_times(t: ArrayLike) -> Array:
    """A user's time or times as a checked, flat array. Infinity stands for the long run."""
    try:
        # numpy would turn text, dates and durations into numbers, dropping their units.
        if t is None or np.asarray(t).dtype.kind not in "fiuO":
            raise TypeError
        times = np.asarray(t, dtype=np.float64).ravel()
    except (TypeError, ValueError, OverflowError):
        raise ModelError(f"a time must be a number or an array of numbers, not {t!r}") from None
    if not (times >= 0).all():
        raise ModelError(f"a time must be 0 or more, not {times[~(times >= 0)][0]:g}")
    return np.abs(times)  # A time of −0.0 would give a probability of −0.0.


def as_reliabilities(r: ArrayLike) -> Chance:
    """A user's reliability or reliabilities, each with its complement in decimal."""
    given = np.asarray(r, dtype=object).ravel()
    if symbols := [each for each in given if getattr(each, "free_symbols", None)]:
        raise ModelError(f"a reliability must be a number, not {symbols[0]}")
    works = [probability(each, "a reliability") for each in given]
    return Chance(np.array(works, np.float64), np.array([complement(x) for x in given], np.float64))


def shaped_like(t: ArrayLike | None, values: Array) -> float | Array:
    """One float for one time (or for none); otherwise an array of the times' shape."""
    if t is None or np.ndim(t) == 0:
        return float(values[0])
    return values.reshape(np.shape(t))
