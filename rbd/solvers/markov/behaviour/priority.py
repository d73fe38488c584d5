"""Gates that fail only if their inputs fail in order."""

from rbd.solvers.markov.behaviour.terms import (
    DOWN,
    UNSETTLED,
    UP,
    Answer,
    News,
    Outcomes,
    Pace,
    Table,
    Term,
    add,
    settled_row,
)


class Priority(Term):
    """Waits for all its members from left to right, or else for the first of two to come first.

    A member that is DOWN has failed in this instant; earlier failures have been taken out.
    """

    __slots__ = ("inclusive", "members", "needs_all")

    def __init__(self, needs_all: bool, inclusive: bool, members: tuple[Term, ...]) -> None:
        super().__init__(members)
        self.needs_all, self.inclusive, self.members = needs_all, inclusive, members

    def moves(self, table: Table, pace: Pace) -> Answer:
        moves: Outcomes = {}
        for position, member in enumerate(self.members):
            for target, rate in (yield member.moves, pace).items():
                members = *self.members[:position], target, *self.members[position + 1 :]
                add(moves, priority(table, self.needs_all, self.inclusive, members), rate)
        return moves

    def settle(self, table: Table, news: News) -> Answer:
        outcomes: Outcomes = {}
        for members, chance in (yield from settled_row(table, self.members, news)):
            add(outcomes, priority(table, self.needs_all, self.inclusive, members), chance)
        return outcomes


def priority(table: Table, needs_all: bool, inclusive: bool, members: tuple[Term, ...]) -> Term:
    """The simplest term for the gate. It judges the order only once the instant is over."""
    table.spend(len(members) // 4)
    if any(member.marks & UNSETTLED for member in members):
        return table.make(Priority, needs_all, inclusive, members)
    failed = members.count(DOWN)
    if any(member is not DOWN for member in members[:failed]) or (failed > 1 and not inclusive):
        return UP
    if not needs_all:
        if members[0] in (DOWN, UP) or members[1] is UP:
            return members[0]
        return table.make(Priority, False, inclusive, members)
    members = members[failed:]
    if len(members) <= 1:
        return members[0] if members else DOWN
    return UP if UP in members else table.make(Priority, True, inclusive, members)
