"""Keeps the names that terms otherwise lose, for the questions that ask which parts have failed."""

from collections.abc import Iterable

from rbd.model.part import Part
from rbd.model.rules import Rule
from rbd.solvers.markov.behaviour.ghosts import haunted, unhaunted
from rbd.solvers.markov.behaviour.terms import (
    Answer,
    News,
    Outcomes,
    Pace,
    Shared,
    Table,
    Term,
    add,
    settled,
)


class Watch(Rule):
    """Asks for a witness of these parts. It must reach every component of its group."""

    def __init__(self, parts: Iterable[Part]) -> None:
        super().__init__(tuple(parts), None, None)


class Witness(Term):
    """The top of a group, which may be DOWN or UP, and the watched parts that have failed."""

    __slots__ = ("failed", "pending", "top")

    def __init__(self, top: Term, pending: Shared, failed: Shared) -> None:
        super().__init__([top])
        self.top, self.pending, self.failed = top, pending, failed
        self.needs |= pending

    def moves(self, table: Table, pace: Pace) -> Answer:
        return self._around(table, (yield self.top.moves, pace), self.pending, self.failed)

    def settle(self, table: Table, news: News) -> Answer:
        pending = self.pending & ~(news.failed | news.safe)
        failed = self.failed | self.pending & news.failed
        return self._around(table, (yield from settled(self.top, news)), pending, failed)

    def places(self, pace: Pace) -> Iterable[tuple[Term, Pace]]:
        return [(self.top, pace)]

    def _around(self, table: Table, tops: Outcomes, pending: Shared, failed: Shared) -> Outcomes:
        outcomes: Outcomes = {}
        for top, weight in tops.items():
            add(outcomes, witness(table, top, pending, failed), weight)
        return outcomes


def witness(table: Table, top: Term, pending: Shared, failed: Shared = 0) -> Term:
    term, ghosts = unhaunted(top)
    return haunted(table, table.make(Witness, term, pending, failed), ghosts)
