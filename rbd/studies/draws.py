"""Latin hypercube samples of a model's uncertain numbers."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rbd.errors import ModelError
from rbd.laws.chance import Array
from rbd.laws.deviates import Uncertain
from rbd.laws.traced import Traced
from rbd.studies.traces import Columns

# The error of the mean is told by the scatter between independent hypercubes.
_FEWEST_CUBES = 20
_LARGEST_CUBE = 1000
_MOST_CELLS = 10_000_000
_EDGE = 2.0**-53


def cube_sizes(samples: int, numbers: int) -> list[int]:
    """The samples in each hypercube. The machine has no say in it, so a seed is repeatable."""
    largest = max(1, min(_LARGEST_CUBE, _MOST_CELLS // max(numbers, 1)))
    cubes = min(samples, max(_FEWEST_CUBES, -(-samples // largest)))
    size, larger = divmod(samples, cubes)
    return [size + 1] * larger + [size] * (cubes - larger)


def drawn(following: Sequence[Traced], rows: int, seed: int, cube: int) -> Columns:
    """One hypercube: each distribution gives one value from each of `rows` equal strata."""
    random = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(cube,)))
    columns = Columns()
    for number in following:
        if not isinstance(number, Uncertain):
            columns.follow(number)
            continue
        shares = np.clip((random.permutation(rows) + random.random(rows)) / rows, _EDGE, 1 - _EDGE)
        arguments = [columns[each] for each in number.arguments]
        if any(isinstance(each, np.ndarray) for each in arguments):
            _check(number.operation, np.array(np.broadcast_arrays(*arguments)))
        with np.errstate(over="ignore"):
            columns.known[id(number)] = number._quantile(shares, *arguments)
    return columns


def _check(kind: str, arguments: Array) -> None:
    """Refuse drawn arguments, by argument and sample, that no such distribution has."""
    build: Any = getattr(Uncertain, kind)
    bins = len(arguments) // 2
    try:
        for row in arguments.T.tolist():
            build(*((row[: bins + 1], row[bins + 1 :]) if kind == "histogram" else row))
    except ModelError as error:
        raise ModelError(f"in a sample, {error}; narrow the distributions within it") from None
