"""Spare gates whose inputs are shared, with other spare gates or with anything else."""

from rbd.laws.parameters import Value
from rbd.solvers.markov.behaviour.ghosts import haunted, keep
from rbd.solvers.markov.behaviour.sharing import Hold, use
from rbd.solvers.markov.behaviour.standby import Policy, Queue, queue, spares
from rbd.solvers.markov.behaviour.terms import (
    CLAIMING,
    DOWN,
    FRESH,
    STEERS,
    UP,
    Answer,
    News,
    Outcomes,
    Pace,
    Shared,
    Table,
    Term,
    add,
    settled_row,
)


class Offer(Term):
    """A spare that other gates may claim first. Once one has, it is as good as dead here."""

    __slots__ = ("unit",)

    def __init__(self, bit: Shared, unit: Term) -> None:
        super().__init__()
        self.needs, self.wakes, self.unit = unit.needs, bit, unit

    def settle(self, table: Table, news: News) -> Outcomes:
        if news.failed or news.taken:
            return {DOWN: 1}
        return {table.make(Offer, self.wakes, UP) if news.safe else self: 1}


def offer(table: Table, bit: Shared) -> Term:
    return table.make(Offer, bit, use(table, bit))


class Claimant(Term):
    """A spare gate. Where its unit is DOWN, it waits for the scope to grant its next spare."""

    __slots__ = ("dormancy", "unit", "waiting")

    def __init__(self, dormancy: Value, unit: Term, waiting: Term) -> None:
        super().__init__((unit, waiting))
        self.dormancy, self.unit, self.waiting = dormancy, unit, waiting
        self.marks |= STEERS | CLAIMING * (unit is DOWN)

    def moves(self, table: Table, pace: Pace) -> Answer:
        dormancy = self.dormancy
        moves: Outcomes = {}
        if pace.spare and self.unit is DOWN:
            spare, held, rest = _next(table, self.waiting)
            if isinstance(spare, Offer) and spare.wakes == pace.spare:
                moves[claimant(table, dormancy, spare.unit, rest, held)] = 1
        for unit, rate in (yield self.unit.moves, pace).items():
            add(moves, claimant(table, dormancy, unit, self.waiting), rate)
        for waiting, rate in (yield self.waiting.moves, pace.resting(dormancy)).items():
            add(moves, claimant(table, dormancy, self.unit, waiting), rate)
        return moves

    def settle(self, table: Table, news: News) -> Answer:
        outcomes: Outcomes = {}
        for after, chance in (yield from settled_row(table, (self.unit, self.waiting), news)):
            add(outcomes, claimant(table, self.dormancy, after[0], after[1]), chance)
        return outcomes


def claimant(table: Table, dormancy: Value, unit: Term, waiting: Term, woken: Shared = 0) -> Term:
    """The gate after any claim that no other can contest. The parts in `woken` run from now on."""
    if unit is DOWN and waiting is not DOWN and not waiting.marks & FRESH:
        spare, held, rest = _next(table, waiting)
        if not isinstance(spare, Offer):
            unit, waiting, woken = spare, rest, woken | held
    if unit is UP or waiting is DOWN:
        term = unit
    elif waiting.wakes or unit is DOWN:
        term = table.make(Claimant, dormancy, unit, waiting)
    else:
        term = spares(table, Policy(dormancy, 1, 0), ((unit, 1),), waiting, UP)
    return haunted(table, term, [(keep(table, woken), 1)]) if woken else term


def _next(table: Table, waiting: Term) -> tuple[Term, Shared, Term]:
    """The first spare of a queue, the shared parts in it, and the rest of the queue."""
    assert isinstance(waiting, Queue)
    spare = waiting.first
    rest = queue(table, spare, waiting.count - 1, waiting.rest)
    return (spare.unit, spare.held, rest) if isinstance(spare, Hold) else (spare, 0, rest)
