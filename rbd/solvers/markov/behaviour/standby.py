"""Running units, the spares that wait behind them, and the switch between the two."""

from collections.abc import Iterable
from typing import NamedTuple

from rbd.errors import LimitError
from rbd.laws.parameters import Value
from rbd.solvers.markov.behaviour.static import Leaf, vote
from rbd.solvers.markov.behaviour.terms import (
    DOWN,
    QUIET,
    UNSETTLED,
    UP,
    Answer,
    Bag,
    News,
    Outcomes,
    Pace,
    Table,
    Term,
    add,
    settled,
    settled_bag,
    swapped,
)
from rbd.solvers.markov.exploration import MOST_STATES


class Sealed(Term):
    """A cold spare whose fixed probabilities are drawn only when its turn comes.

    Nothing can tell the difference, and n such spares make n states instead of 2ⁿ.
    """

    __slots__ = ("unit",)

    def __init__(self, unit: Term) -> None:
        super().__init__()
        self.unit = unit


class Queue(Term):
    """`count` like spares, then the rest of the queue. The empty queue is DOWN."""

    __slots__ = ("count", "first", "rest")

    def __init__(self, first: Term, count: int, rest: Term) -> None:
        super().__init__((first, rest))
        self.first, self.count, self.rest = first, count, rest

    def moves(self, table: Table, pace: Pace) -> Answer:
        first, count = self.first, self.count
        moves: Outcomes = {}
        for target, rate in (yield first.moves, pace).items():
            if target is DOWN:
                add(moves, queue(table, first, count - 1, self.rest), count * rate)
                continue
            # A damaged spare keeps its place, so it matters which one it is.
            for ahead in range(count):
                behind = queue(table, first, count - 1 - ahead, self.rest)
                add(moves, queue(table, first, ahead, queue(table, target, 1, behind)), rate)
        for rest, rate in (yield self.rest.moves, pace).items():
            add(moves, queue(table, first, count, rest), rate)
        # Every subset of the unlike spares that age is a state, so there is no need to list them.
        if (
            not pace.step
            and 2 ** len(moves) > MOST_STATES
            and 2 ** len(self._ageing(table, pace)) > MOST_STATES
        ):
            raise LimitError(f"its Markov chain has more than {MOST_STATES:,} states")
        return moves

    def _ageing(self, table: Table, pace: Pace) -> set[Term]:
        """The kinds of plain spare in the queue that can fail while they wait."""
        kinds: set[Term] = set()
        rest: Term = self
        while isinstance(rest, Queue):
            if isinstance(rest.first, Leaf) and rest.first.moves(table, pace):
                kinds.add(rest.first)
            rest = rest.rest
        return kinds

    def settle(self, table: Table, news: News) -> Answer:
        firsts = yield from settled(self.first, news)
        queues = yield from settled(self.rest, news)
        rounds, each = (1, self.count) if len(firsts) == 1 else (self.count, 1)
        for _ in range(rounds):
            rests, queues = queues, {}
            for rest, chance in rests.items():
                for first, its_chance in firsts.items():
                    add(queues, queue(table, first, each, rest), chance * its_chance)
        return queues

    def places(self, pace: Pace) -> Iterable[tuple[Term, Pace]]:
        return (self.first, pace), (self.rest, pace)


def queue(table: Table, first: Term, count: int, rest: Term) -> Term:
    """The queue with `count` more spares in front. Dead spares take no place in it."""
    if first is DOWN or not count:
        return rest
    if isinstance(rest, Queue) and rest.first is first:
        count, rest = count + rest.count, rest.rest
    return table.make(Queue, first, count, rest)


class Policy(NamedTuple):
    """What never changes in a standby block."""

    dormancy: Value
    #: The chances that one switch-over succeeds and that it does not.
    succeeds: Value
    misses: Value


class Spares(Term):
    """A standby block whose running places are all filled."""

    __slots__ = ("policy", "running", "switch", "waiting")

    def __init__(self, policy: Policy, running: Bag, waiting: Term, switch: Term) -> None:
        super().__init__((*(unit for unit, _ in running), waiting, switch))
        self.policy, self.running, self.waiting, self.switch = policy, running, waiting, switch

    def moves(self, table: Table, pace: Pace) -> Answer:
        policy, waiting, switch = self.policy, self.waiting, self.switch
        moves: Outcomes = {}
        for unit, count in self.running:
            for target, rate in (yield unit.moves, pace).items():
                counts = swapped(self.running, unit, target)
                outcomes = yield from self._take_over(table, counts, waiting, switch)
                for outcome, chance in outcomes.items():
                    add(moves, outcome, count * rate * chance)
        for target, rate in (yield waiting.moves, pace.resting(policy.dormancy)).items():
            add(moves, spares(table, policy, self.running, target, switch), rate)
        for target, rate in (yield switch.moves, pace).items():
            add(moves, spares(table, policy, self.running, waiting, target), rate)
        return moves

    def settle(self, table: Table, news: News) -> Answer:
        # Everything that fails in this instant is down before the first switch-over.
        queues = yield from settled(self.waiting, news)
        switches = yield from settled(self.switch, news)
        outcomes: Outcomes = {}
        for counts, p in (yield from settled_bag(table, self.running, news)):
            for waiting, q in queues.items():
                for switch, r in switches.items():
                    after = yield from self._take_over(table, dict(counts), waiting, switch)
                    for outcome, chance in after.items():
                        add(outcomes, outcome, p * q * r * chance)
        return outcomes

    def places(self, pace: Pace) -> Iterable[tuple[Term, Pace]]:
        yield from ((unit, pace) for unit, _ in self.running)
        yield self.waiting, pace.resting(self.policy.dormancy)
        yield self.switch, pace

    def _take_over(
        self, table: Table, counts: dict[Term, int], waiting: Term, switch: Term
    ) -> Answer:
        """The chance of each result of filling the places of the DOWN units among `counts`."""
        policy = self.policy
        if DOWN not in counts:
            return {spares(table, policy, table.bag(counts), waiting, switch): 1}
        if switch is DOWN:
            return {DOWN: 1}
        if waiting.marks & UNSETTLED:
            # A spare may yet fail in this instant, and would then cost no trial.
            return {table.make(Spares, policy, table.bag(counts), waiting, switch): 1}
        outcomes: Outcomes = {}
        vacant: dict[Bag, Value] = {table.bag(counts): 1}
        while vacant and isinstance(waiting, Queue):
            spare = waiting.first
            found: Outcomes = {spare: 1}
            if isinstance(spare, Sealed):
                found = yield from settled(spare.unit, QUIET)
            waiting = queue(table, spare, waiting.count - 1, waiting.rest)
            before, vacant = vacant, {}
            for running, chance in before.items():
                for unit, its_chance in found.items():
                    weight = chance * its_chance
                    if unit is DOWN:
                        add(vacant, running, weight)
                        continue
                    if policy.misses != 0:
                        add(outcomes, DOWN, weight * policy.misses)
                    if policy.succeeds == 0:
                        continue
                    weight *= policy.succeeds
                    counts = swapped(running, DOWN, unit)
                    filled = table.bag(counts)
                    if DOWN in counts:
                        add(vacant, filled, weight)
                    else:
                        add(outcomes, spares(table, policy, filled, waiting, switch), weight)
        for chance in vacant.values():
            add(outcomes, DOWN, chance)
        return outcomes


def spares(table: Table, policy: Policy, running: Bag, waiting: Term, switch: Term) -> Term:
    """The simplest term for a standby block; it is a plain series once no spare can take over."""
    if not (waiting.wakes or switch.wakes):
        is_stuck = waiting is DOWN or switch is DOWN or policy.succeeds == 0
        if is_stuck or (len(running) == 1 and running[0][0] is UP):
            return vote(table, 1, dict(running))
    return table.make(Spares, policy, running, waiting, switch)
