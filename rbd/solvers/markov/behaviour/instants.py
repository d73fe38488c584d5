"""The steps that take no time: races for a spare, and dependents that fail one after another."""

import math

from rbd.laws.parameters import Value
from rbd.solvers.markov.behaviour.terms import (
    CLAIMING,
    DOOMED,
    QUIET,
    RUNNING,
    Answer,
    Outcomes,
    Pace,
    Table,
    Term,
    add,
    settled,
)


class Choice(Term):
    """A moment at which different orders lead to different states."""

    __slots__ = ("options",)

    def __init__(self, options: tuple["Option", ...]) -> None:
        super().__init__()
        self.options = options

    def moves(self, table: Table, pace: Pace) -> Outcomes:
        return dict.fromkeys(self.options, 1)


class Option(Term):
    """One way out of a choice. Its moves are chances, not rates."""

    __slots__ = ("outcomes",)

    def __init__(self, outcomes: tuple[tuple[Term, Value], ...]) -> None:
        super().__init__()
        self.outcomes = outcomes

    def moves(self, table: Table, pace: Pace) -> Outcomes:
        return dict(self.outcomes)


def beginnings(table: Table, start: Term) -> Answer:
    """The chance of each state at t = 0."""
    return (yield from _rested(table, (yield from settled(start, QUIET))))


def successors(table: Table, state: Term) -> Answer:
    """The rate to each state, once all that follows at the same moment has happened."""
    return (yield from _rested(table, (yield state.moves, RUNNING)))


def _rested(table: Table, outcomes: Outcomes) -> Answer:
    if table.representative:
        named, outcomes = outcomes, {}
        for term, weight in named.items():
            add(outcomes, table.representative(term), weight)
    if not any(term.marks for term in outcomes):
        return outcomes
    rested: Outcomes = {}
    for term, weight in outcomes.items():
        for state, chance in ((yield _resolved, term) if term.marks else {term: 1}).items():
            add(rested, state, weight * chance)
    return rested


def _resolved(table: Table, term: Term) -> Answer:
    """Try every order. Where all lead to the same states, which is usual, there is no choice."""
    step = Pace(1, False, CLAIMING if term.marks & CLAIMING else DOOMED)
    options: list[Outcomes] = []
    for alternative in (yield term.moves, step):
        outcomes = yield from _rested(table, (yield from settled(alternative, QUIET)))
        table.spend(len(outcomes) * len(options))
        if not any(_is_same(outcomes, other) for other in options):
            options.append(outcomes)
    if len(options) <= 1:
        return options[0] if options else {term: 1}
    made = [table.make(Option, table.bag(outcomes)) for outcomes in options]
    return {table.make(Choice, tuple(sorted(made, key=lambda option: option.serial))): 1}


def _is_same(one: Outcomes, other: Outcomes) -> bool:
    return one.keys() == other.keys() and all(
        chance == other[term]
        or (isinstance(chance, float) and math.isclose(chance, other[term], rel_tol=1e-14))
        for term, chance in one.items()
    )
