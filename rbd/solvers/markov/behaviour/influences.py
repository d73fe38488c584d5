"""Components that rules act on. Each carries its own rules, so that like ones stay alike."""

from typing import NamedTuple

from rbd.laws.parameters import Value
from rbd.solvers.markov.behaviour.static import Draw
from rbd.solvers.markov.behaviour.terms import (
    DOOMED,
    DOWN,
    UP,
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


class Dependent(Term):
    """A component that also fails with any of its triggers.

    Where nothing can tell the order, it fails in the trigger's own instant, which saves trying
    every order of the dependents.
    """

    __slots__ = ("is_ordered", "life", "triggers")

    def __init__(self, life: Term, triggers: Shared, is_ordered: bool) -> None:
        super().__init__([life])
        self.life, self.triggers, self.is_ordered = life, triggers, is_ordered
        self.needs |= triggers

    def moves(self, table: Table, pace: Pace) -> Answer:
        moves = yield self.life.moves, pace
        triggers, is_ordered = self.triggers, self.is_ordered
        return {dependent(table, life, triggers, is_ordered): rate for life, rate in moves.items()}

    def settle(self, table: Table, news: News) -> Answer:
        outcomes: Outcomes = {}
        for life, chance in (yield from settled(self.life, news)).items():
            if life is not DOWN and news.failed & self.triggers:
                term = table.make(Doomed) if self.is_ordered else DOWN
            else:
                term = dependent(table, life, self.triggers & ~news.safe, self.is_ordered)
            add(outcomes, term, chance)
        return outcomes


def dependent(table: Table, life: Term, triggers: Shared, is_ordered: bool) -> Term:
    if life is DOWN or not triggers:
        return life
    return table.make(Dependent, life, triggers, is_ordered)


class Doomed(Term):
    """A triggered dependent. It fails as soon as no restriction bars it."""

    __slots__ = ()

    def __init__(self) -> None:
        super().__init__()
        self.marks = DOOMED

    def moves(self, table: Table, pace: Pace) -> Outcomes:
        return {table.make(Draw, 0, 1, UP): 1} if pace.step == DOOMED else {}


class Coin(Term):
    """Fails with a chance, at the moment when a shared part does."""

    __slots__ = ("fails", "works")

    def __init__(self, trigger: Shared, works: Value, fails: Value) -> None:
        super().__init__()
        self.needs, self.works, self.fails = trigger, works, fails

    def settle(self, table: Table, news: News) -> Outcomes:
        if news.failed:
            return {UP: self.works, DOWN: self.fails}
        return {UP if news.safe else self: 1}


class Load(NamedTuple):
    """A factor that applies from the failure of one shared part to that of another, if given."""

    factor: Value
    since: Shared
    until: Shared


class Loaded(Term):
    """A component whose speed of ageing depends on the state of other parts."""

    __slots__ = ("life", "loads")

    def __init__(self, life: Term, loads: tuple[Load, ...]) -> None:
        super().__init__()
        self.life, self.loads = life, loads
        for load in loads:
            self.needs |= load.since | load.until

    def moves(self, table: Table, pace: Pace) -> Answer:
        speed = 1
        for load in self.loads:
            speed *= 1 if load.since else load.factor
        moves = {} if speed == 0 else (yield self.life.moves, pace)
        return {loaded(table, life, self.loads): speed * rate for life, rate in moves.items()}

    def settle(self, table: Table, news: News) -> Outcomes:
        lasting, loads = 1, []
        for factor, since, until in self.loads:
            if not (since & news.safe & ~news.failed or until & news.failed):
                load = Load(factor, since & ~news.failed, until & ~news.safe)
                if load.since or load.until:
                    loads.append(load)
                else:
                    lasting *= factor
        loads += [] if lasting == 1 else [Load(lasting, 0, 0)]
        return {UP if lasting == 0 else loaded(table, self.life, tuple(loads)): 1}


def loaded(table: Table, life: Term, loads: tuple[Load, ...]) -> Term:
    return table.make(Loaded, life, loads) if loads and life not in (DOWN, UP) else life
