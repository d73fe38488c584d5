"""Components, and the blocks that only pass failures up and the pace down."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rbd.laws.parameters import Value
from rbd.solvers.markov.behaviour.ghosts import Haunted, haunted
from rbd.solvers.markov.behaviour.terms import (
    DOWN,
    FRESH,
    STEERS,
    UP,
    Answer,
    Bag,
    News,
    Outcomes,
    Pace,
    Table,
    Term,
    add,
    settled_bag,
    settled_row,
    swapped,
)


class Leaf(Term):
    """Exponential components in series, or just one."""

    __slots__ = ("grouped", "running", "waiting")

    def __init__(self, grouped: Value, running: Value, waiting: Value) -> None:
        super().__init__()
        #: The rate of those that take their dormancy from their group.
        self.grouped = grouped
        #: The rates of those that have a dormancy of their own.
        self.running, self.waiting = running, waiting

    def moves(self, table: Table, pace: Pace) -> Outcomes:
        rate = pace.factor * self.grouped + (self.waiting if pace.waiting else self.running)
        return {} if rate == 0 or pace.step else {DOWN: rate}


class Phases(Term):
    """An Erlang life with at least two phases to go, each as long as the life of `leaf`."""

    __slots__ = ("count", "leaf")

    def __init__(self, leaf: Term, count: int) -> None:
        super().__init__()
        self.leaf, self.count = leaf, count

    def moves(self, table: Table, pace: Pace) -> Answer:
        after = phases(table, self.leaf, self.count - 1)
        moves = yield self.leaf.moves, pace
        return {after: moves[DOWN]} if moves else {}


def phases(table: Table, leaf: Term, count: int) -> Term:
    return leaf if count == 1 else table.make(Phases, leaf, count)


class Draw(Term):
    """A fixed probability that is still to be drawn, in series with a leaf or with UP."""

    __slots__ = ("fails", "rest", "works")

    def __init__(self, works: Value, fails: Value, rest: Term) -> None:
        super().__init__()
        self.works, self.fails, self.rest = works, fails, rest
        self.marks = FRESH

    def settle(self, table: Table, news: News) -> Outcomes:
        return {DOWN: 1} if self.works == 0 else {self.rest: self.works, DOWN: self.fails}


def series(table: Table, terms: Iterable[Term]) -> Term:
    """Terms in series, where all the leaves and draws among them become one."""
    counts: dict[Term, int] = {}
    works, fails = 1, 0
    grouped = running = waiting = 0
    for term in terms:
        if isinstance(term, Draw):
            works, fails, term = works * term.works, fails + works * term.fails, term.rest
        if isinstance(term, Leaf):
            grouped += term.grouped
            running += term.running
            waiting += term.waiting
        else:
            add(counts, term, 1)
    merged = UP if grouped == running == 0 else table.make(Leaf, grouped, running, waiting)
    add(counts, merged if fails == 0 else table.make(Draw, works, fails, merged), 1)
    return vote(table, 1, counts)


class Vote(Term):
    """Fails once k more of its members have."""

    __slots__ = ("k", "members")

    def __init__(self, k: int, members: Bag) -> None:
        super().__init__(term for term, _ in members)
        self.k, self.members = k, members

    def moves(self, table: Table, pace: Pace) -> Answer:
        moves: Outcomes = {}
        for member, count in self.members:
            for target, rate in (yield member.moves, pace).items():
                if target is not DOWN or self.k > 1 or self.marks & STEERS:
                    target = vote(table, self.k, swapped(self.members, member, target))
                add(moves, target, count * rate)
        return moves

    def settle(self, table: Table, news: News) -> Answer:
        outcomes: Outcomes = {}
        for counts, chance in (yield from settled_bag(table, self.members, news)):
            add(outcomes, vote(table, self.k, counts), chance)
        return outcomes

    def places(self, pace: Pace) -> Iterable[tuple[Term, Pace]]:
        return ((member, pace) for member, _ in self.members)

    def remains(self) -> Bag:
        return self.members


def vote(table: Table, k: int, counts: dict[Term, int]) -> Term:
    """The simplest term that fails with k of the counted terms. It uses up `counts`."""
    ghosts: dict[Term, int] = {}
    for host in [each for each in counts if type(each) is Haunted]:
        count = counts.pop(host)
        add(counts, host.term, count)
        for ghost, its_count in host.ghosts:
            add(ghosts, ghost, count * its_count)
    k -= counts.pop(DOWN, 0)
    counts.pop(UP, None)
    size = sum(counts.values())
    if 0 < k <= size:
        term = next(iter(counts)) if size == 1 else table.make(Vote, k, table.bag(counts))
    else:
        term = DOWN if k <= 0 else UP
        for member, count in counts.items():
            if member.marks & STEERS:
                add(ghosts, member, count)
    return haunted(table, term, ghosts.items()) if ghosts else term


class Arc(NamedTuple):
    """One direction of a link. Node 0 is the source and node 1 the target."""

    start: int
    end: int
    #: The positions of the members that it needs: its own, and those of its two nodes.
    through: tuple[int, ...]


class Mesh(Term):
    """Fails once no path of arcs works."""

    __slots__ = ("arcs", "members")

    def __init__(self, arcs: tuple[Arc, ...], members: tuple[Term, ...]) -> None:
        super().__init__(members)
        self.arcs, self.members = arcs, members

    def moves(self, table: Table, pace: Pace) -> Answer:
        moves: Outcomes = {}
        for position, member in enumerate(self.members):
            for target, rate in (yield member.moves, pace).items():
                members = list(self.members)
                members[position] = target
                add(moves, mesh(table, self.arcs, members), rate)
        return moves

    def settle(self, table: Table, news: News) -> Answer:
        outcomes: Outcomes = {}
        for members, chance in (yield from settled_row(table, self.members, news)):
            add(outcomes, mesh(table, self.arcs, members), chance)
        return outcomes

    def places(self, pace: Pace) -> Iterable[tuple[Term, Pace]]:
        return ((member, pace) for member in self.members)


def mesh(table: Table, arcs: tuple[Arc, ...], members: Sequence[Term]) -> Term:
    """The network in which every member that is cut off, or a dead end, counts as failed."""
    table.spend(4 * len(arcs))
    down = {position for position, member in enumerate(members) if member is DOWN}
    live = [arc for arc in arcs if down.isdisjoint(arc.through)]
    ahead = _reached(0, (arc[:2] for arc in live))
    if 1 not in ahead:
        return DOWN
    sure = (arc[:2] for arc in live if all(members[position] is UP for position in arc.through))
    if 1 in _reached(0, sure):
        return UP
    behind = _reached(1, ((arc.end, arc.start) for arc in live))
    used = {at for arc in live if arc.start in ahead and arc.end in behind for at in arc.through}
    kept = tuple(member if position in used else DOWN for position, member in enumerate(members))
    return table.make(Mesh, arcs, kept)


def _reached(origin: int, steps: Iterable[tuple[int, int]]) -> set[int]:
    onward: dict[int, list[int]] = {}
    for start, end in steps:
        onward.setdefault(start, []).append(end)
    reached, pending = {origin}, [origin]
    while pending:
        ends = onward.pop(pending.pop(), [])
        reached.update(ends)
        pending += ends
    return reached
