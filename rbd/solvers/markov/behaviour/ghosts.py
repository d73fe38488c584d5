"""What a spare gate leaves behind.

A gate goes on claiming shared spares after its own failure has stopped mattering, and what it has
woken stays awake. These ghosts are carried up to the scope, without names, so that like ghosts
are only counted.
"""

from collections.abc import Iterable

from rbd.laws.parameters import Value
from rbd.solvers.markov.behaviour.terms import (
    STEERS,
    UP,
    Answer,
    Bag,
    News,
    Outcomes,
    Pace,
    Shared,
    Table,
    Term,
    add,
    settled,
    settled_bag,
    swapped,
)


class Keep(Term):
    """Asks shared parts to age for good: as spares, or with a dormancy of None as running parts."""

    __slots__ = ("dormancy",)

    def __init__(self, held: Shared, dormancy: Value | None) -> None:
        super().__init__()
        self.wakes, self.dormancy, self.marks = held, dormancy, STEERS

    def settle(self, table: Table, news: News) -> Outcomes:
        return {keep(table, self.wakes & ~news.gone, self.dormancy): 1}

    def asks(self, pace: Pace) -> tuple[Shared, Pace]:
        return self.wakes, pace if self.dormancy is None else pace.resting(self.dormancy)


def keep(table: Table, held: Shared, dormancy: Value | None = None) -> Term:
    return table.make(Keep, held, dormancy) if held else UP


class Haunted(Term):
    """A term, which may be DOWN or UP, and the ghosts of what it has dropped."""

    __slots__ = ("ghosts", "term")

    def __init__(self, term: Term, ghosts: Bag) -> None:
        super().__init__((term, *(ghost for ghost, _ in ghosts)))
        self.term, self.ghosts = term, ghosts

    def moves(self, table: Table, pace: Pace) -> Answer:
        moves: Outcomes = {}
        for target, rate in (yield self.term.moves, pace).items():
            add(moves, haunted(table, target, self.ghosts), rate)
        for ghost, count in self.ghosts:
            for target, rate in (yield ghost.moves, pace).items():
                ghosts = swapped(self.ghosts, ghost, target).items()
                add(moves, haunted(table, self.term, ghosts), count * rate)
        return moves

    def settle(self, table: Table, news: News) -> Answer:
        terms = yield from settled(self.term, news)
        outcomes: Outcomes = {}
        for ghosts, chance in (yield from settled_bag(table, self.ghosts, news)):
            for term, its_chance in terms.items():
                add(outcomes, haunted(table, term, ghosts.items()), chance * its_chance)
        return outcomes

    def places(self, pace: Pace) -> Iterable[tuple[Term, Pace]]:
        return ((term, pace) for term, _ in self.remains())

    def remains(self) -> Bag:
        return ((self.term, 1), *self.ghosts)


def haunted(table: Table, term: Term, dropped: Iterable[tuple[Term, int]]) -> Term:
    """The term, with all that still steers among the counted terms that were dropped."""
    term, inner = unhaunted(term)
    pending = [*dropped, *inner]
    ghosts: dict[Term, int] = {}
    kept: dict[Value | None, Shared] = {}
    for ghost, count in pending:
        if type(ghost) is Keep:
            kept[ghost.dormancy] = kept.get(ghost.dormancy, 0) | ghost.wakes
        elif ghost.marks & STEERS:
            if (inside := ghost.remains()) is None:
                add(ghosts, ghost, count)
            else:
                pending += ((each, count * its_count) for each, its_count in inside)
    for dormancy, held in kept.items():
        if held := held if dormancy is None else held & ~kept.get(None, 0):
            ghosts[keep(table, held, dormancy)] = 1
    return table.make(Haunted, term, table.bag(ghosts)) if ghosts else term


def unhaunted(term: Term) -> tuple[Term, Bag]:
    return (term.term, term.ghosts) if type(term) is Haunted else (term, ())
