"""Evaluating a plan: from the chances of its elements to the chance of the whole."""

from collections.abc import Iterator
from itertools import accumulate, groupby
from typing import NamedTuple, Protocol

import numpy as np

from rbd.laws.chance import Array, Chance
from rbd.reduction.plan import Core, Mesh, Parity, Plan, Vote
from rbd.solvers.diagram import Diagram, Indices
from rbd.solvers.kernels.passes import votes

# The rows of one batch hold about this many pairs.
_BATCH = 1 << 17


class Solver(Protocol):
    """An exact method for a step that is no plain vote."""

    @property
    def method(self) -> str: ...

    @property
    def diagram(self) -> Diagram: ...

    def chance(self, inputs: Array) -> Array:
        """The step's pair for each row of the pairs of its inputs."""

    def enclosure(self, inputs: Array, effort: int) -> Array:
        """For one row: a pair that fails no more than the step, and one that fails no less.

        They close in on the true pair as `effort`, a number of states or nodes, grows.
        """


class Votes(NamedTuple):
    """Consecutive votes, as the kernels take them."""

    thresholds: Indices
    starts: Indices
    inputs: Indices


class Structure:
    """A plan with its solvers, which are set up at the first question and then reused.

    Probabilities come in *pairs*: a last axis that holds (fails, works). `elements` has the shape
    (rows, elements, 2), where a row is a time, a sample or a variant of the design.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._solvers: dict[int, Solver] = {}
        #: The steps by the index of the first, with runs of votes taken together.
        self.runs: list[tuple[int, Votes | None]] = []
        for is_vote, run in groupby(enumerate(plan.steps), lambda each: type(each[1]) is Vote):
            indices, steps = zip(*run, strict=True)
            self.runs += [(indices[0], _packed(steps))] if is_vote else [(i, None) for i in indices]

    def solver(self, index: int) -> Solver:
        if index not in self._solvers:
            self._solvers[index] = _solver_for(self.plan.steps[index])
        return self._solvers[index]

    def batches(self, rows: int) -> Iterator[slice]:
        """Slices of so many rows, each small enough to evaluate at once."""
        size = 1 + _BATCH // (self.plan.first_step + len(self.plan.steps))
        return (slice(start, start + size) for start in range(0, rows, size))

    def chance(self, elements: Array) -> Chance:
        result = np.empty((2, len(elements)))
        for rows in self.batches(len(elements)):
            result[:, rows] = self.literals(elements[rows])[:, [self.plan.top ^ 1, self.plan.top]].T
        return Chance(*result)

    def literals(self, elements: Array) -> Array:
        """For each row, the chance of every literal of the plan."""
        first = self.plan.first_step
        table = np.empty((len(elements), 2 * (first + len(self.plan.steps))))
        table[:, :2] = 0, 1
        table[:, 2 : 2 * first] = elements.reshape(len(elements), 2 * first - 2)
        for index, run in self.runs:
            slot = first + index
            if run is not None:
                votes(table.data, slot, run.thresholds.data, run.starts.data, run.inputs.data)
                continue
            pair = self.solver(index).chance(pairs_of(table, self.plan.steps[index].inputs))
            # Dividing by the total takes out the rounding that could push a result past 1.
            table[:, 2 * slot : 2 * slot + 2] = pair / pair.sum(axis=1, keepdims=True)
        return table


def pairs_of(table: Array, literals: tuple[int, ...]) -> Array:
    return table[:, np.array(literals)[:, None] ^ [0, 1]]


def _packed(steps: tuple[Vote, ...]) -> Votes:
    return Votes(
        np.array([step.k for step in steps], np.int32),
        np.array([0, *accumulate([len(step.inputs) for step in steps])], np.int32),
        np.array([literal for step in steps for literal in step.inputs], np.int32),
    )


def _solver_for(step: Vote | Parity | Mesh | Core) -> Solver:
    if isinstance(step, Mesh):
        from rbd.solvers.frontier.sweep import Sweep

        return Sweep(step.wiring)
    from rbd.solvers.cores import CoreSolver

    return CoreSolver(step if isinstance(step, Core) else Core(step.inputs, (Parity((2, 4)),)))
