"""List every state that can be reached, and number them as a chain."""

import random
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import TypeVar

from rbd.errors import LimitError
from rbd.laws.parameters import Value
from rbd.solvers.markov.chain import Chain

MOST_STATES = 100_000
#: The states of each level that a survey goes on from.
_SAMPLE = 60

State = TypeVar("State", bound=Hashable)


class TooMuchWork(LimitError):
    """Finding the moves of the states has taken all the work that is allowed."""


def explore(
    initial: Mapping[State, Value],
    moves: Callable[[State], Mapping[State, Value]],
    failed: State,
    most_states: int = MOST_STATES,
) -> tuple[Chain, list[State]]:
    """The chain that starts with the chances `initial` and goes on at the rates `moves(state)`.

    With it come its states, by number. The search is breadth first, which meets the limit with the
    least work.
    """
    states = [state for state in initial if state != failed]
    numbers = {state: number for number, state in enumerate(states)}
    rows = []
    for state in states:
        if len(states) > most_states:
            raise LimitError(f"its Markov chain has more than {most_states:,} states")
        try:
            row = {target: rate for target, rate in moves(state).items() if target != state}
        except TooMuchWork as error:
            raise LimitError(f"{error}, with at least {len(states) + 1:,} states") from None
        rows.append(row)
        for target in row:
            if target not in numbers and target != failed:
                numbers[target] = len(states)
                states.append(target)
    numbers[failed] = len(states)
    chain = Chain(
        {numbers[state]: chance for state, chance in initial.items()},
        [{numbers[target]: rate for target, rate in row.items()} for row in rows],
    )
    return chain, states


def survey(
    initial: Iterable[State], moves: Callable[[State], Iterable[State]], enough: float
) -> tuple[float, int]:
    """Roughly how many states a chain has, up to `enough`, and how many were looked at to tell.

    It goes on from a few states on each level. The fewer targets they have in common, the more must
    lie unseen: Chao and Lin's estimate of the species in a region, which errs on the low side.
    """
    draw = random.Random(0).sample
    level = list(initial)
    seen = set(level)
    total = width = float(len(level))
    looks = 0
    while level and total < enough:
        sample = level if len(level) <= _SAMPLE else draw(level, _SAMPLE)
        looks += len(sample)
        met = Counter(target for state in sample for target in moves(state) if target not in seen)
        times, share = Counter(met.values()), len(sample) / width
        width = len(met)
        if times[1] and share < 1:
            width += times[1] ** 2 / (2 * times[2] + times[1] * share / (1 - share))
        level = list(met)
        seen.update(level)
        total += width
    return total, looks
