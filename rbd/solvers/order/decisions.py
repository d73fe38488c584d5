"""A chain without cycles in which some moments leave the order of failures open."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import TypeAlias

import numpy as np

from rbd.budget import checkpoint
from rbd.laws.chance import Array
from rbd.solvers.markov.chain import Chain

#: The option that each choice takes.
Policy: TypeAlias = Mapping[int, int]
Row: TypeAlias = dict[int, float]


class Decisions:
    """A Markov automaton. Some nodes of `graph` are choices, and all they lead to are options.

    Neither takes any time, and the row of an option holds chances. The other nodes are states.
    """

    def __init__(self, graph: Chain, choices: list[int]) -> None:
        self.graph = graph
        self.choices = {node: list(graph.rates[node]) for node in choices}
        self.options = {option for options in self.choices.values() for option in options}
        timeless = self.options.union(choices)
        states = [node for node in range(graph.failed + 1) if node not in timeless]
        self._numbers = {node: number for number, node in enumerate(states)}
        self._timeless = [node for node in reversed(graph.forward_order) if node in timeless]
        self.first_policy: Policy = {node: options[0] for node, options in self.choices.items()}

    def under(self, policy: Policy) -> tuple[Chain, dict[int, Row]]:
        """The chain that a policy makes, and the states of it that each option leads to."""
        leads: dict[int, Row] = {node: {number: 1.0} for node, number in self._numbers.items()}

        def followed(row: Mapping[int, float]) -> Row:
            found: Row = {}
            for node, weight in row.items():
                for state, chance in leads[node].items():
                    found[state] = found.get(state, 0.0) + weight * chance
            return found

        rows = self.graph.rates
        for node in self._timeless:
            leads[node] = leads[policy[node]] if node in policy else followed(rows[node])
        rates = [followed(rows[node]) for node in self._numbers if node < self.graph.failed]
        chain = Chain(followed(self.graph.initial), rates)
        return chain, {option: leads[option] for option in self.options}

    @cached_property
    def matter(self) -> bool:
        """Whether any choice changes the law of the time to failure.

        Two laws are the same if their Laplace transforms are. Those are rational functions, and
        are compared at points that span the rates of the chain.
        """
        rates = [rate for rate in self.graph.leaving if rate] or [1.0]
        points = np.geomspace(min(rates) / 997, max(rates) * 991, 24)
        failure = self._backward(points, 1, 0, np.max)
        survival = self._backward(points, 0, 1, np.max)
        return any(
            (values[options].min(axis=0) < values[node] * (1 - 1e-12)).any()
            for values in (failure, survival)
            for node, options in self.choices.items()
        )

    def mttf(self, is_worst: bool) -> float:
        return self._at_start(self._backward(np.zeros(1), 0, 1, np.min if is_worst else np.max))

    def ending(self, is_worst: bool) -> tuple[float, float]:
        """The chance of never failing, and that of failing in the end."""
        least, most = (np.min, np.max) if is_worst else (np.max, np.min)
        works = self._backward(np.zeros(1), 0, 0, least, resting=1)
        return self._at_start(works), self._at_start(self._backward(np.zeros(1), 1, 0, most))

    def _at_start(self, values: Array) -> float:
        return float(sum(chance * values[node, 0] for node, chance in self.graph.initial.items()))

    def _backward(
        self,
        discounts: Array,
        prize: float,
        wage: float,
        pick: Callable[..., Array],
        resting: float = 0,
    ) -> Array:
        """By node and discount, the worth of a prize at failure and a wage until then.

        `resting` is the worth of a state that is never left, where nothing is discounted.
        """
        graph = self.graph
        values = np.full((graph.failed + 1, len(discounts)), float(prize))
        for count, node in enumerate(reversed(graph.forward_order)):
            if not count % 2000:
                checkpoint("trying the orders of simultaneous failures")
            row = graph.rates[node]
            if node in self.choices:
                values[node] = pick(values[self.choices[node]], axis=0)
            elif row or discounts[0]:
                values[node] = np.fromiter(row.values(), float) @ values[list(row)]
                if node not in self.options:
                    values[node] = (values[node] + wage) / (graph.leaving[node] + discounts)
            else:
                values[node] = np.inf if wage else resting
        return values
