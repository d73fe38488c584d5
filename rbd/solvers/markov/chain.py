"""A continuous-time Markov chain, as plain data."""

from dataclasses import dataclass
from functools import cached_property

from rbd.laws.parameters import Value


@dataclass(frozen=True, eq=False)
class Chain:
    """The working states, numbered from 0, and one more for failure, which is never left.

    Values are all floats or all sympy expressions. Every state can be reached, and cycles are
    allowed.
    """

    #: The chance of starting in a state, where it is not 0.
    initial: dict[int, Value]
    #: For each working state, its rate, never 0, to each other state that it can move to.
    rates: list[dict[int, Value]]

    @property
    def failed(self) -> int:
        """The number of the failed state, which is also how many states work."""
        return len(self.rates)

    @cached_property
    def leaving(self) -> list[Value]:
        """The total rate out of each working state."""
        return [sum(row.values()) for row in self.rates]

    @cached_property
    def forward_order(self) -> list[int]:
        """The working states that no cycle leads to, each after all that lead to it."""
        ways_in = [0] * (self.failed + 1)
        for row in self.rates:
            for target in row:
                ways_in[target] += 1
        order = [state for state in range(self.failed) if not ways_in[state]]
        for state in order:
            for target in self.rates[state]:
                ways_in[target] -= 1
                if not ways_in[target] and target != self.failed:
                    order.append(target)
        return order
