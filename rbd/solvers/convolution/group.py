"""What the laws of standby groups have in common."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from rbd.errors import UnsupportedError
from rbd.laws.chance import Array, Chance
from rbd.laws.law import Law
from rbd.laws.parameters import Value, is_symbolic


class GroupLaw(Law):
    """A law made of other laws and of `values`; messages call it `title`."""

    def __init__(self, title: str, laws: Iterable[Law], values: Iterable[Value] = ()) -> None:
        self._title = title
        self._laws = list(dict.fromkeys(laws))
        self._timed = any(law._timed for law in self._laws)
        self._unknown = set().union(
            *(law._symbols() for law in self._laws),
            *(value.free_symbols for value in values if is_symbolic(value)),
        )

    def _symbols(self) -> set[Any]:
        return set(self._unknown)

    @cached_property
    def _error(self) -> float:  # type: ignore[override]
        return 0.0 if self._unknown else self._estimated_error()

    def _estimated_error(self) -> float:
        return max(law._error for law in self._laws)

    def _landmarks(self) -> list[float]:
        return sorted({time for law in self._laws for time in law._landmarks()})

    def _inverse(self, fails: Array, works: Array) -> Array:
        if not works.all() and any(0 < law._end() < np.inf for law in self._laws):
            raise UnsupportedError(
                f"the latest time at which {self._title} can fail is not worked out; "
                "ask for the life at a small reliability above 0"
            )
        return super()._inverse(fails, works)

    def _formula(self, t: Any) -> Any:
        raise UnsupportedError(
            f"{self._title} has no closed form with these laws; ask for numbers, or for the "
            "structure formula, in which the group is one symbol"
        )

    def __repr__(self) -> str:
        return f"<law of {self._title}>"


def gained(earlier: Chance, later: Chance) -> Array:
    """The chance of failing between two moments, from whichever side has more digits."""
    is_early = later.fails < earlier.works
    return np.maximum(
        np.where(is_early, later.fails - earlier.fails, earlier.works - later.works), 0
    )


def at_the_ends(law: Law) -> tuple[Chance, Chance]:
    """The law's chance at t = 0 and in the long run."""
    return law._chance(np.zeros(1)), law._chance(np.full(1, np.inf))
