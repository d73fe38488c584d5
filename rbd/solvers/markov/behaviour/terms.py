"""Terms, the table that keeps them unique, and the two questions that every term answers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Generator, Iterable
from typing import Any, NamedTuple, TypeAlias

from rbd.errors import LimitError
from rbd.laws.parameters import Value

#: Terms, each with its chance or with the rate of moving to it.
Outcomes: TypeAlias = dict["Term", Value]
#: Terms in no order, each with its count; sorted by serial number, so that equal bags are equal.
Bag: TypeAlias = tuple[tuple["Term", int], ...]
#: The numbers of some shared parts, within the nearest scope.
Shared: TypeAlias = frozenset[int]
#: A method that needs another term's answer yields (its method, the argument) and is sent the
#: answer. That stands in for recursion, which deep models do not allow.
Question: TypeAlias = tuple[Callable[..., Any], Any]
Answer: TypeAlias = Generator[Question, Outcomes, Outcomes]

NOTHING: Shared = frozenset()
#: A few seconds, and a few hundred megabytes.
_MOST_WORK = 15_000_000


class Pace(NamedTuple):
    """How fast a place asks its part to age."""

    #: The product of the dormancies of the groups in which it waits.
    factor: Value
    waiting: bool


RUNNING = Pace(1, False)


class Term:
    """The state of one part. Made only by `Table.make`, so equal terms are the same object."""

    __slots__ = ("needs", "serial", "undrawn", "wakes")
    serial: int
    #: The shared parts whose failure it has to hear of.
    needs: Shared
    #: The shared parts that it asks to age; these include `needs`.
    wakes: Shared
    #: Whether fixed probabilities inside it are still to be drawn.
    undrawn: bool

    def __init__(self, inside: Iterable[Term] = ()) -> None:
        self.needs = self.wakes = NOTHING
        self.undrawn = False
        for term in inside:
            self.undrawn |= term.undrawn
            if term.wakes:
                self.needs |= term.needs
                self.wakes |= term.wakes

    def moves(self, table: Table, pace: Pace) -> Answer | Outcomes:
        """The rate to each term that the failure of one unshared component leads to."""
        return {}

    def settle(self, table: Table, failed: Shared) -> Answer | Outcomes:
        """The chance of each term that it becomes when these shared parts fail together.

        Fixed probabilities are drawn in the same instant. Ask through `settled`.
        """
        return {self: 1}

    def places(self, pace: Pace) -> Iterable[tuple[Term, Pace]]:
        """The terms directly inside, each with the pace that it is asked for."""
        return ()


#: Has failed, and can never fail.
DOWN, UP = Term(), Term()
DOWN.serial, UP.serial = -2, -1


class Table:
    """Every term of one group, and the answers that they have given."""

    def __init__(self) -> None:
        self._terms: dict[tuple[Any, ...], Term] = {}
        self._answers: dict[Question, Outcomes] = {}
        self._work = 0

    def make(self, kind: type[Term], *fields: Any) -> Term:
        key = kind, *fields
        self.spend(10)
        term = self._terms.get(key)
        if term is None:
            term = self._terms[key] = kind(*fields)
            term.serial = len(self._terms)
            self.spend(10 + len(term.wakes))
        return term

    def spend(self, work: int) -> None:
        """Count work, because a few very wide states cost as much as many narrow ones."""
        self._work += work
        if self._work > _MOST_WORK:
            raise LimitError("its Markov chain is too large to list")

    def bag(self, counts: dict[Term, int]) -> Bag:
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


def settled(term: Term, failed: Shared) -> Answer:
    """`term.settle`, asked only about what concerns the term, so that answers are used again."""
    failed &= term.wakes
    if failed or term.undrawn:
        return (yield term.settle, failed)
    return {term: 1}


def settled_bag(
    table: Table, bag: Bag, failed: Shared
) -> Generator[Question, Outcomes, list[tuple[dict[Term, int], Value]]]:
    """The counts that the members of a bag can settle into, each with its chance."""
    certain: Counter[Term] = Counter()
    drawn: dict[Bag, Value] = {(): 1}
    for member, count in bag:
        outcomes = yield from settled(member, failed)
        if len(outcomes) == 1:
            certain[next(iter(outcomes))] += count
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
    return [(dict(certain + Counter(dict(each))), chance) for each, chance in drawn.items()]
