"""Parts that serve in several places.

The smallest module around such parts is a scope. It keeps the one state of each, under a number
that counts from 0 in every scope, so that like modules still have like terms.
"""

from collections.abc import Iterable
from typing import TypeAlias

from rbd.laws.parameters import Value, is_symbolic
from rbd.solvers.markov.behaviour.terms import (
    DOWN,
    NOTHING,
    Answer,
    Outcomes,
    Pace,
    Shared,
    Table,
    Term,
    add,
    settled,
)

#: The number and the state of each shared part, each after those that it uses.
Pool: TypeAlias = tuple[tuple[int, Term], ...]


class Use(Term):
    """One place of a shared part."""

    __slots__ = ()

    def __init__(self, number: int) -> None:
        super().__init__()
        self.needs = self.wakes = frozenset([number])

    def settle(self, table: Table, failed: Shared) -> Outcomes:
        return {DOWN: 1}


class Hold(Term):
    """A static unit that keeps shared parts ageing, even those of its branches that are dead."""

    __slots__ = ("held", "unit")

    def __init__(self, unit: Term, held: Shared) -> None:
        super().__init__([unit])
        self.unit, self.held = unit, held
        self.wakes |= held

    def moves(self, table: Table, pace: Pace) -> Answer:
        moves = yield self.unit.moves, pace
        return {hold(table, unit, self.held): rate for unit, rate in moves.items()}

    def settle(self, table: Table, failed: Shared) -> Answer:
        outcomes = yield from settled(self.unit, failed)
        return {hold(table, unit, self.held - failed): chance for unit, chance in outcomes.items()}

    def places(self, pace: Pace) -> Iterable[tuple[Term, Pace]]:
        return [(self.unit, pace)]


def hold(table: Table, unit: Term, held: Shared) -> Term:
    return table.make(Hold, unit, held) if held and unit is not DOWN else unit


class Scope(Term):
    """A module and the parts that are shared within it."""

    __slots__ = ("pool", "steering", "top")

    def __init__(self, top: Term, pool: Pool, steering: Shared, is_new: bool) -> None:
        super().__init__()
        self.top, self.pool = top, pool
        #: Standby blocks in the pool; they set the pace of others even if nothing needs them.
        self.steering = steering
        # Settling a new scope also drops the shared parts that are idle from the start.
        self.undrawn = is_new

    def moves(self, table: Table, pace: Pace) -> Answer:
        moves: Outcomes = {}
        for top, rate in (yield self.top.moves, pace).items():
            for outcome in (yield from self._pruned(table, top, self.pool)):
                add(moves, outcome, rate)
        paces = self._paces(table, pace)
        for index, (number, term) in enumerate(self.pool):
            for target, rate in (yield term.moves, paces[number]).items():
                pool = *self.pool[:index], (number, target), *self.pool[index + 1 :]
                for outcome, chance in (yield from self._spread(table, pool)).items():
                    add(moves, outcome, rate * chance)
        return moves

    def settle(self, table: Table, failed: Shared) -> Answer:
        return self._spread(table, self.pool)

    def _paces(self, table: Table, pace: Pace) -> dict[int, Pace]:
        """The fastest pace that any place asks of each shared part."""
        paces: dict[int, Pace] = {}
        for number, root in ((None, self.top), *reversed(self.pool)):
            pending = [(root, pace if number is None else paces[number])]
            while pending:
                term, asked = pending.pop()
                table.spend(1)
                if isinstance(term, Use | Hold):
                    for each in term.held if isinstance(term, Hold) else term.needs:
                        paces[each] = _faster(paces.get(each, asked), asked)
                pending += (place for place in term.places(asked) if place[0].wakes)
        return paces

    def _spread(self, table: Table, pool: Pool) -> Answer:
        """Pass the failures in the pool on to all that use them, from the inside out."""
        ways: list[tuple[Pool, Shared, Value]] = [((), NOTHING, 1)]
        for number, term in pool:
            before, ways = ways, []
            for done, failed, chance in before:
                table.spend(3 + len(done) // 4)
                for after, its_chance in (yield from settled(term, failed)).items():
                    if after is DOWN:
                        ways.append((done, failed | {number}, chance * its_chance))
                    else:
                        ways.append(((*done, (number, after)), failed, chance * its_chance))
        outcomes: Outcomes = {}
        for done, failed, chance in ways:
            for top, its_chance in (yield from settled(self.top, failed)).items():
                for outcome in (yield from self._pruned(table, top, done)):
                    add(outcomes, outcome, chance * its_chance)
        return outcomes

    def _pruned(self, table: Table, top: Term, pool: Pool) -> Answer:
        """The one outcome in which the shared parts that no longer matter are forgotten."""
        table.spend(len(pool))
        needs, wakes = set(top.needs), set(top.wakes)
        kept = []
        for number, term in reversed(pool if needs else ()):
            if number in needs or (number in wakes and number in self.steering and term.wakes):
                kept.append((number, term))
                needs |= term.needs
                wakes |= term.wakes
        # Only holds still mention the others, and a hold lets go of a part that has failed.
        forgotten = frozenset(wakes.difference(number for number, _ in kept))
        (top,) = yield from settled(top, forgotten)
        left = []
        for number, term in reversed(kept):
            (term,) = yield from settled(term, forgotten)
            left.append((number, term))
        return {table.make(Scope, top, tuple(left), self.steering, False) if left else top: 1}


def _faster(one: Pace, other: Pace) -> Pace:
    if not (one.waiting and other.waiting):
        return other if one.waiting else one
    if not (is_symbolic(one.factor) or is_symbolic(other.factor)):
        return max(one, other)
    # A dormancy lies between 0 and 1, whatever sympy knows about its symbol.
    for fast, slow in (one, other), (other, one):
        if fast == slow or fast.factor == 1 or slow.factor == 0:
            return fast
    import sympy

    return Pace(sympy.Max(one.factor, other.factor), True)
