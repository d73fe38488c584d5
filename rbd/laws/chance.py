"""The pair of probabilities that every computation carries, and the times it is asked for."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rbd.errors import ModelError

Array: TypeAlias = NDArray[np.float64]


class Chance(NamedTuple):
    """The chance that something works and the chance that it has failed.

    They add up to 1, but each is built from sums and products of non-negative terms and never
    from the other, so that a value of 1e-30 keeps its digits.
    """

    works: Array
    fails: Array


def as_times(t: ArrayLike) -> Array:
    """A user's time or times as a checked, flat array. Infinity stands for the long run."""
    try:
        if t is None or np.asarray(t).dtype.kind in "USbc":
            raise TypeError
        times = np.asarray(t, dtype=np.float64).ravel()
    except (TypeError, ValueError, OverflowError):
        raise ModelError(f"a time must be a number or an array of numbers, not {t!r}") from None
    if not (times >= 0).all():
        raise ModelError(f"a time must be 0 or more, not {times[~(times >= 0)][0]:g}")
    return times


def shaped_like(t: ArrayLike | None, values: Array) -> float | Array:
    """One float for one time (or for none); otherwise an array of the times' shape."""
    if t is None or np.ndim(t) == 0:
        return float(values[0])
    return values.reshape(np.shape(t))
