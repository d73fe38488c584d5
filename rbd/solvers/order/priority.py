"""Priority gates over independent inputs with any laws, by integration.

A priority gate fails when one input does, provided that something else has happened by then, or
has not. So its density is that input's density times a chance, and no product chain is needed.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property

import numpy as np

from rbd.budget import OutOfTime
from rbd.errors import LimitError
from rbd.laws.chance import Array, Chance
from rbd.laws.law import Law
from rbd.solvers.convolution.group import GroupLaw, at_the_ends
from rbd.solvers.convolution.table import Table
from rbd.solvers.convolution.tabulation import FLOOR, tabulate
from rbd.solvers.convolution.units import misfit, table_of


class Guarded(GroupLaw):
    """Fails with `event` if the `guard` has failed by then or, unless `after`, if it has not."""

    _method = "integration over the order of failures"

    def __init__(self, title: str, event: Law, guard: Law, after: bool, inclusive: bool) -> None:
        super().__init__(title, [event, guard])
        self._event, self._guard, self._after, self._inclusive = event, guard, after, inclusive

    def _allowed(self, times: Array) -> Chance:
        """The chances that a failure of the event at each time is out of order, and in order."""
        chance = self._guard._chance(times)
        return chance if self._after else Chance(chance.fails, chance.works)

    @cached_property
    def _at_start(self) -> Array:
        """The chances that the event has failed from the start out of order, and in order."""
        shares = np.ravel(self._allowed(np.zeros(1)))
        # The guard's own failure from the start is a tie.
        if self._after != self._inclusive:
            shares = np.array([0.0, 1.0] if self._inclusive else [1.0, 0.0])
        return np.asarray(shares * at_the_ends(self._event)[0].fails)

    @cached_property
    def _tables(self) -> tuple[Table, Table]:
        """The event's failures out of order, and those in order."""
        with self._named():
            event = table_of(self._event)
            marks = np.clip(table_of(self._guard).marks, event.edges[0], event.edges[-1])
            seeds = np.unique(np.r_[event.edges, marks])
            given = self._guard._error + self._event._error

            def table(side: int) -> Table:
                def flow(times: Array) -> tuple[Array, Array]:
                    values = event.flow(times) * self._allowed(times)[side]
                    return values, given * values

                return tabulate(flow, seeds)

            missed, counted = table(0), table(1)
            counted.error += event.error + misfit(event, missed.mass + counted.mass, FLOOR)
        return missed, counted

    @contextmanager
    def _named(self) -> Iterator[None]:
        try:
            yield
        except OutOfTime:
            raise
        except LimitError as error:
            raise LimitError(
                f"{self._title} cannot be integrated: {error}; estimate the answer with "
                'simulate("unreliability", t, runs=100000, seed=1)'
            ) from None

    def _chance(self, times: Array) -> Chance:
        missed, counted = (
            start + table.split(times)[0]
            for start, table in zip(self._at_start, self._tables, strict=True)
        )
        works = self._event._chance(times).works + missed
        return Chance(works / (works + counted), counted / (works + counted))

    def _density(self, times: Array) -> Array:
        with np.errstate(invalid="ignore"):
            density = self._event._density(times) * self._allowed(times).fails
        unknown = np.isnan(density)
        if unknown.any():
            # An infinite density meets a chance of 0; the table has the limit.
            density[unknown] = self._tables[1].density(times[unknown])
        return density

    def _estimated_error(self) -> float:
        return max(table.error for table in self._tables) + super()._estimated_error()


def in_order(title: str, laws: Sequence[Law], inclusive: bool) -> Law:
    """The law of a priority AND."""
    law = laws[0]
    for event in laws[1:]:
        law = Guarded(title, event, law, True, inclusive)
    return law
