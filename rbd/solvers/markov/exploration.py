"""List every state that can be reached, and number them as a chain."""

from collections.abc import Callable, Hashable, Mapping
from typing import TypeVar

from rbd.errors import LimitError
from rbd.laws.parameters import Value
from rbd.solvers.markov.chain import Chain

MOST_STATES = 100_000

State = TypeVar("State", bound=Hashable)


def explore(
    initial: Mapping[State, Value],
    moves: Callable[[State], Mapping[State, Value]],
    failed: State,
    most_states: int = MOST_STATES,
) -> Chain:
    """The chain that starts with the chances `initial` and goes on at the rates `moves(state)`.

    The search is breadth first, which meets the limit with the least work.
    """
    states = [state for state in initial if state != failed]
    numbers = {state: number for number, state in enumerate(states)}
    rows = []
    for state in states:
        if len(states) > most_states:
            raise LimitError(f"its Markov chain has more than {most_states:,} states")
        row = {target: rate for target, rate in moves(state).items() if target != state}
        rows.append(row)
        for target in row:
            if target not in numbers and target != failed:
                numbers[target] = len(states)
                states.append(target)
    numbers[failed] = len(states)
    return Chain(
        {numbers[state]: chance for state, chance in initial.items()},
        [{numbers[target]: rate for target, rate in row.items()} for row in rows],
    )
