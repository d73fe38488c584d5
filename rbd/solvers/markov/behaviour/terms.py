"""Terms, the table that keeps them unique, and the two questions that every term answers."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from rbd.budget import checkpoint
from rbd.laws.parameters import Value
from rbd.solvers.markov.exploration import TooMuchWork

#: Terms, each with its chance or with the rate of moving to it.
Outcomes: TypeAlias = dict["Term", Value]
#: Terms in no order, each with its count; sorted by serial number, so that equal bags are equal.
Bag: TypeAlias = tuple[tuple["Term", int], ...]
#: Some shared parts, as bits. Each has its own bit within the nearest scope.
Shared: TypeAlias = int
#: A method that needs another term's answer yields (its method, the argument) and is sent the
#: answer. That stands in for recursion, which deep models do not allow.
Question: TypeAlias = tuple[Callable[..., Any], Any]
Answer: TypeAlias = Generator[Question, Outcomes, Outcomes]

#: Some seconds, and a few hundred megabytes.
MOST_WORK = 15_000_000

# The marks of a term, which it passes on to the terms around it.
#: Something in it is still to be drawn or passed on in this instant.
FRESH = 1
#: A spare gate in it is about to claim a shared spare, and may yet fail in this instant.
CLAIMING = 2
#: A dependent in it has been triggered, and fails in an instant of its own.
DOOMED = 4
#: A spare gate in it acts on shared parts, even once its own state has stopped mattering.
STEERS = 8
UNSETTLED = FRESH | CLAIMING


class Pace(NamedTuple):
    """How fast a place asks its part to age; or which kind of timeless step is asked for."""

    #: The product of the dormancies of the groups in which it waits.
    factor: Value
    waiting: bool
    #: CLAIMING or DOOMED for the steps that take no time; -1 where no place asks for anything.
    step: int = 0
    #: The spare that is being claimed; 0 for those of the scopes further in.
    spare: Shared = 0

    def resting(self, dormancy: Value) -> Pace:
        """The pace of a spare in a group that goes at this pace."""
        return self if self.step else Pace(self.factor * dormancy, True)


RUNNING = Pace(1, False)
IDLE = Pace(0, True, -1)


class News(NamedTuple):
    """What has happened to shared parts in one instant."""

    failed: Shared = 0
    #: These can no longer fail.
    safe: Shared = 0
    #: These hold an open claim.
    busy: Shared = 0
    #: These spares have been claimed.
    taken: Shared = 0
    #: These have been forgotten, so their pace no longer matters.
    gone: Shared = 0


QUIET = News()


class Term:
    """The state of one part. Made only by `Table.make`, so equal terms are the same object."""

    __slots__ = ("marks", "needs", "serial", "wakes")
    serial: int
    #: The shared parts whose failure it has to hear of.
    needs: Shared
    #: The shared parts that it asks to age, or may claim.
    wakes: Shared
    marks: int

    def __init__(self, inside: Iterable[Term] = ()) -> None:
        needs = wakes = marks = 0
        for term in inside:
            needs |= term.needs
            wakes |= term.wakes
            marks |= term.marks
        self.needs, self.wakes, self.marks = needs, wakes, marks

    def moves(self, table: Table, pace: Pace) -> Answer | Outcomes:
        """The rate to each term that the failure of one unshared component leads to.

        For a timeless step the terms are alternatives, still to be settled, and have no rates.
        """
        return {}

    def settle(self, table: Table, news: News) -> Answer | Outcomes:
        """The chance of each term that it becomes on this news.

        Fixed probabilities are drawn in the same instant. Ask through `settled`.
        """
        return {self: 1}

    def places(self, pace: Pace) -> Iterable[tuple[Term, Pace]]:
        """The terms directly inside, each with the pace that it is asked for."""
        return ()

    def remains(self) -> Bag | None:
        """The terms inside that may go on steering without it; None if it steers by itself."""
        return None


#: Has failed, and can never fail.
DOWN, UP = Term(), Term()
DOWN.serial, UP.serial = -2, -1


class Table:
    """Every term of one group, and the answers that they have given."""

    def __init__(self, most_work: float = MOST_WORK) -> None:
        self.most_work = most_work
        #: Gives the one state that stands for all those like a settled term.
        self.representative: Callable[[Term], Term] | None = None
        self._terms: dict[tuple[Any, ...], Term] = {}
        self._answers: dict[Question, Outcomes] = {}
        self.work, self._next_look = 0, 0

    def make(self, kind: type[Term], *fields: Any) -> Term:
        key = kind, *fields
        self.spend(10)
        term = self._terms.get(key)
        if term is None:
            term = self._terms[key] = kind(*fields)
            term.serial = len(self._terms)
            self.spend(10 + term.needs.bit_length() // 64)
        return term

    def clear(self) -> None:
        self._terms.clear()
        self._answers.clear()
        self.representative = None
        self.work = self._next_look = 0

    def spend(self, work: int) -> None:
        """Count work, because a few very wide states cost as much as many narrow ones."""
        self.work += work
        if self.work > self._next_look:
            if self.work > self.most_work:
                raise TooMuchWork("its Markov chain is too large to list")
            self._next_look = self.work + 100_000
            checkpoint("listing the states of a Markov chain")

    def bag(self, counts: dict[Term, Value]) -> Bag:
        self.spend(len(counts))
        return tuple(sorted(counts.items(), key=lambda member: member[0].serial))

    def ask(self, method: Callable[..., Any], argument: Any) -> Outcomes:
        """The answer of a term's method, with a stack of its own for the questions it leads to."""
        answers = self._answers
        stack: list[tuple[Question, Answer]] = []
        question = method, argument
        while True:
            answer: Any = answers.get(question)
            if answer is None:
                answer = question[0](self, question[1])
                if not isinstance(answer, dict):
                    stack.append((question, answer))
                    answer = None
            while stack:
                try:
                    question = stack[-1][1].send(answer)
                    break
                except StopIteration as done:
                    answer = answers[stack.pop()[0]] = done.value
            else:
                return answer


def add(outcomes: dict[Any, Value], outcome: Any, weight: Value) -> None:
    outcomes[outcome] = outcomes[outcome] + weight if outcome in outcomes else weight


def swapped(bag: Bag, old: Term, new: Term) -> dict[Term, int]:
    """The counts of a bag in which one member has changed."""
    counts = dict(bag)
    counts[old] -= 1
    if not counts[old]:
        del counts[old]
    counts[new] = counts.get(new, 0) + 1
    return counts


def bits(shared: Shared) -> Iterator[Shared]:
    while shared:
        lowest = shared & -shared
        yield lowest
        shared ^= lowest


def settled(term: Term, news: News) -> Answer:
    """`term.settle`, told only what concerns the term, so that answers are used again."""
    needs, wakes = term.needs, term.wakes
    failed, safe, busy, taken, gone = news
    if (failed | safe | busy) & needs or (taken | gone) & wakes or term.marks & UNSETTLED:
        news = News(failed & needs, safe & needs, busy & needs, taken & wakes, gone & wakes)
        return (yield term.settle, news)
    return {term: 1}


def settled_row(
    table: Table, terms: Sequence[Term], news: News
) -> Generator[Question, Outcomes, list[tuple[tuple[Term, ...], Value]]]:
    """The rows that a row of terms can settle into, each with its chance."""
    ways: list[tuple[tuple[Term, ...], Value]] = [((), 1)]
    for member in terms:
        its = yield from settled(member, news)
        table.spend(len(ways) * len(its) * (1 + len(terms) // 16))
        ways = [((*done, term), p * q) for done, p in ways for term, q in its.items()]
    return ways


def settled_bag(
    table: Table, bag: Bag, news: News
) -> Generator[Question, Outcomes, list[tuple[dict[Term, int], Value]]]:
    """The counts that the members of a bag can settle into, each with its chance."""
    certain: dict[Term, int] = {}
    drawn: dict[Bag, Value] = {(): 1}
    for member, count in bag:
        outcomes = yield from settled(member, news)
        if len(outcomes) == 1:
            add(certain, next(iter(outcomes)), count)
            continue
        for _ in range(count):
            before, drawn = drawn, {}
            for others, chance in before.items():
                table.spend(10 * len(outcomes))
                for term, its_chance in outcomes.items():
                    counts = dict(others)
                    add(counts, term, 1)
                    add(drawn, table.bag(counts), chance * its_chance)
    table.spend(len(drawn) * len(certain))
    ways = []
    for extra, chance in drawn.items():
        counts = dict(certain)
        for term, count in extra:
            add(counts, term, count)
        ways.append((counts, chance))
    return ways
