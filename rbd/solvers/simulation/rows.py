"""Lists of lists as the flat arrays that the kernel reads."""

from collections.abc import Iterable, Sequence, Sized
from itertools import accumulate, chain
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Indices: TypeAlias = NDArray[np.intc]


def indices(values: Iterable[int]) -> Indices:
    return np.fromiter(values, np.intc)


def starts(rows: Iterable[Sized]) -> Indices:
    """Where each row begins once they are joined, and where the last ends."""
    return indices(accumulate(map(len, rows), initial=0))


def packed(rows: Sequence[Sequence[int]]) -> tuple[Indices, Indices]:
    """The starts of the rows, and the rows joined."""
    return starts(rows), indices(chain.from_iterable(rows))
