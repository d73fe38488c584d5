"""The places of parts that serve in several. A scope keeps the one state of each such part."""

from collections.abc import Iterable

from rbd.solvers.markov.behaviour.terms import (
    CLAIMING,
    DOWN,
    UP,
    Answer,
    News,
    Outcomes,
    Pace,
    Shared,
    Table,
    Term,
    settled,
)


class Use(Term):
    """Fails with a shared part. It only watches: holds and ghosts set the part's pace."""

    __slots__ = ()

    def __init__(self, bit: Shared, is_busy: bool) -> None:
        super().__init__()
        self.needs, self.marks = bit, CLAIMING * is_busy

    def settle(self, table: Table, news: News) -> Outcomes:
        if news.failed or news.safe:
            return {DOWN if news.failed else UP: 1}
        return {use(table, self.needs, bool(news.busy)): 1}


def use(table: Table, bit: Shared, is_busy: bool = False) -> Term:
    return table.make(Use, bit, is_busy)


class Hold(Term):
    """A unit that keeps shared parts ageing while it lives, even those of its dead branches."""

    __slots__ = ("held", "unit")

    def __init__(self, unit: Term, held: Shared) -> None:
        super().__init__([unit])
        self.unit, self.held = unit, held
        self.wakes |= held

    def moves(self, table: Table, pace: Pace) -> Answer:
        moves = yield self.unit.moves, pace
        return {hold(table, unit, self.held): rate for unit, rate in moves.items()}

    def settle(self, table: Table, news: News) -> Answer:
        outcomes = yield from settled(self.unit, news)
        held = self.held & ~news.gone
        return {hold(table, unit, held): chance for unit, chance in outcomes.items()}

    def places(self, pace: Pace) -> Iterable[tuple[Term, Pace]]:
        return [(self.unit, pace)]

    def asks(self, pace: Pace) -> tuple[Shared, Pace]:
        return self.held, pace


def hold(table: Table, unit: Term, held: Shared) -> Term:
    return table.make(Hold, unit, held) if held and unit is not DOWN else unit
