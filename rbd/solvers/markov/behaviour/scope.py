"""The smallest module around shared parts, which keeps their states and passes on their news.

Bits count from the lowest in every scope, so that like modules still have like terms.
"""

from collections.abc import Generator, Iterator
from typing import NamedTuple, TypeAlias

from rbd.errors import UnsupportedError
from rbd.laws.parameters import Value
from rbd.solvers.markov.behaviour.ghosts import haunted, unhaunted
from rbd.solvers.markov.behaviour.pool import Pool, paces, relevant, spread
from rbd.solvers.markov.behaviour.terms import (
    CLAIMING,
    DOOMED,
    DOWN,
    FRESH,
    IDLE,
    QUIET,
    UP,
    Answer,
    News,
    Outcomes,
    Pace,
    Question,
    Shared,
    Table,
    Term,
    add,
    bits,
    settled,
    settled_row,
)

#: The outcome of a failure that a restriction forbids. It never leaves its scope.
BARRED = Term()
_Steps: TypeAlias = Generator[Question, Outcomes, list[tuple["Scope", Value]]]


class Roles(NamedTuple):
    """What never changes in a scope."""

    #: The spares that several gates may claim.
    offered: Shared
    #: The parts outside the tree, which run even while the module sleeps.
    outside: Shared


class Scope(Term):
    """A module, the parts that are shared within it, and the terms that must never be DOWN."""

    __slots__ = ("bans", "pool", "roles", "taken", "top")

    def __init__(
        self, top: Term, pool: Pool, bans: tuple[Term, ...], roles: Roles, taken: Shared | None
    ) -> None:
        super().__init__()
        self.top, self.pool, self.bans, self.roles = top, pool, bans, roles
        #: None once the scope has settled; until then, the spare just claimed, or 0.
        self.taken = taken
        marks = top.marks
        for _, term in pool:
            marks |= term.marks
        self.marks = marks & (CLAIMING | DOOMED) | FRESH * (taken is not None)

    def moves(self, table: Table, pace: Pace) -> Answer:
        if pace.step > 0 and (pace.spare or not self.marks & pace.step):
            return {}
        if pace.step == CLAIMING:
            inner = yield from self._steps(table, pace)
            return dict(inner + (yield from self._claims(table)))
        moves: Outcomes = {}
        for step, rate in (yield from self._steps(table, pace)):
            outcomes = yield step.consequences, QUIET
            if pace.step != DOOMED:
                for outcome, chance in outcomes.items():
                    if outcome is not BARRED:
                        add(moves, outcome, rate * chance)
            elif BARRED not in outcomes:
                moves[step] = 1
            elif len(outcomes) > 1:
                raise UnsupportedError(
                    "a sequence or exclusion would bar a dependent failure only if a switch-over "
                    "fails, which has no agreed meaning; restrict components instead of blocks"
                )
        return moves

    def settle(self, table: Table, news: News) -> Answer:
        outcomes: Outcomes = {self: 1}
        if self.taken is not None:
            outcomes = yield self.consequences, QUIET
        if BARRED in outcomes:
            raise UnsupportedError(
                "parts can have failed from the start in a way that a sequence or exclusion "
                "forbids; give them rates instead of fixed probabilities"
            )
        return outcomes

    def _steps(self, table: Table, pace: Pace) -> _Steps:
        """The unsettled scope after each move of one of its terms, with the rate."""
        top, pool = self.top, self.pool
        steps = [(each, pool, rate) for each, rate in (yield top.moves, pace).items()]
        asked = None if pace.step > 0 else paces(table, top, pool, pace, self.roles.outside)
        for index, (bit, term) in enumerate(pool):
            its_pace = pace if asked is None else asked.get(bit, IDLE)
            for target, rate in (yield term.moves, its_pace).items():
                steps.append((top, (*pool[:index], (bit, target), *pool[index + 1 :]), rate))
        table.spend(len(steps) * len(pool))
        return [
            (table.make(Scope, top, pool, self.bans, self.roles, pace.spare), rate)  # type: ignore[misc]
            for top, pool, rate in steps
        ]

    def _claims(self, table: Table) -> _Steps:
        """The unsettled scope after each claim that could be granted next."""
        wanted = 0
        for term in self._claiming():
            wanted |= term.wakes
        steps = []
        for spare in bits(wanted & self.roles.offered):
            steps += yield from self._steps(table, Pace(1, False, CLAIMING, spare))
        return steps

    def _claiming(self) -> Iterator[Term]:
        terms = self.top, *(term for _, term in self.pool)
        return (term for term in terms if term.marks & CLAIMING)

    def consequences(self, table: Table, _: News) -> Answer:
        """What an unsettled scope comes to by the end of the instant, or up to a race."""
        outcomes: Outcomes = {}
        for pool, news, chance in (yield from spread(table, self.pool, self.taken or 0)):
            # The bans only watch, so nothing in them is left to chance.
            ((bans, _one),) = yield from settled_row(table, self.bans, news)
            if DOWN in bans:
                add(outcomes, BARRED, chance)
                continue
            bans = tuple(ban for ban in bans if ban is not UP)
            for top, its_chance in (yield from settled(self.top, news)).items():
                for outcome, share in (yield from self._closed(table, top, pool, bans)).items():
                    add(outcomes, outcome, chance * its_chance * share)
        return outcomes

    def _closed(self, table: Table, top: Term, pool: Pool, bans: tuple[Term, ...]) -> Answer:
        """Forget what no longer matters, and grant a claim that stands alone."""
        is_undecided = any(ban.marks & CLAIMING for ban in bans)
        if is_undecided:
            scope = table.make(Scope, top, pool, bans, self.roles, None)
        else:
            scope = yield from self._pruned(table, top, pool, bans)
        if isinstance(scope, Scope) and scope.marks & CLAIMING:
            claims = yield from scope._claims(table)
            if len(claims) == 1:
                return (yield claims[0][0].consequences, QUIET)
        if is_undecided:
            raise UnsupportedError(
                "a sequence or exclusion watches spare gates that race for a spare, which has no "
                "agreed meaning; restrict components instead of gates"
            )
        return {scope: 1}

    def _pruned(
        self, table: Table, top: Term, pool: Pool, bans: tuple[Term, ...]
    ) -> Generator[Question, Outcomes, Term]:
        term, ghosts = unhaunted(top)
        table.spend(len(pool))
        if not term.needs | term.wakes & self.roles.offered:
            pool, bans, ghosts = (), (), ()
        elif ghosts or pool:
            pool, bans, ghosts = relevant(term, ghosts, pool, bans, self.roles.offered)
        top = haunted(table, term, ghosts) if ghosts else term
        kept = sum(bit for bit, _ in pool)
        busy = sum(bit for bit, each in pool if each.marks & CLAIMING)
        news = News(busy=busy, gone=~kept)
        (top,) = yield from settled(top, news)
        left = []
        for bit, each in pool:
            if each.wakes & ~kept:
                (each,) = yield from settled(each, news)
            left.append((bit, each))
        if not (left or top.wakes):
            return top
        return table.make(Scope, top, tuple(left), bans, self.roles, None)
