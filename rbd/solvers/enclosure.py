"""Guaranteed bounds on the top of a plan, from bounds on its elements and its hard steps.

Two rows of chances go up the plan: the best case for the top and the worst. Each slot is used
once, so for each it is known whether its failure helps the top or harms it.
"""

import numpy as np

from rbd.budget import OutOfTime
from rbd.errors import LimitError
from rbd.laws.chance import Array
from rbd.reduction.plan import Core, Parity, is_monotone
from rbd.solvers.kernels.passes import votes
from rbd.solvers.structure import Structure, pairs_of

#: The pairs (fails, works) of the best and the worst case of something that nothing is known of.
UNKNOWN = np.array([[0.0, 1.0], [1.0, 0.0]])


class Enclosure:
    """`elements` has the best and the worst pair of each element, at one time."""

    def __init__(self, structure: Structure, elements: Array) -> None:
        self._structure = structure
        plan = structure.plan
        self._helps = helps = np.zeros(plan.first_step + len(plan.steps), bool)
        helps[plan.top >> 1] = plan.top & 1
        for slot in reversed(range(plan.first_step, len(helps))):
            for literal in plan.steps[slot - plan.first_step].inputs:
                helps[literal >> 1] = helps[slot] ^ (literal & 1)
        self._table = np.empty((2, 2 * len(helps)))
        self._table[:, :2] = 0, 1
        cases = np.where(helps[1 : plan.first_step, None], elements[::-1], elements)
        self._table[:, 2 : 2 * plan.first_step] = cases.reshape(2, -1)
        #: The tightest pairs so far of each step that is no plain vote.
        self._known = {index: UNKNOWN for index, run in structure.runs if run is None}
        #: The steps that more effort can still tighten.
        self.open = set(self._known)

    def tighten(self, effort: int) -> Array:
        """The best and the worst pair of the top. Past the deadline, steps keep what they have."""
        plan, table = self._structure.plan, self._table
        for index, run in self._structure.runs:
            slot = plan.first_step + index
            if run is not None:
                votes(table.data, slot, run.thresholds.data, run.starts.data, run.inputs.data)
                continue
            turn = -1 if self._helps[slot] else 1
            try:
                if index in self.open:
                    self._tighten(index, pairs_of(table, plan.steps[index].inputs)[::turn], effort)
            except OutOfTime:
                pass
            except LimitError:
                self.open.remove(index)
            table[:, 2 * slot : 2 * slot + 2] = self._known[index][::turn]
        return table[:, [plan.top, plan.top ^ 1]]

    def _tighten(self, index: int, inputs: Array, effort: int) -> None:
        step, solver = self._structure.plan.steps[index], self._structure.solver(index)
        found = solver.enclosure(inputs[0], effort)
        if isinstance(step, Parity) or (
            isinstance(step, Core) and not all(map(is_monotone, step.gates))
        ):
            # No input can move the result by more than it moves itself.
            slack = np.abs(inputs[1] - inputs[0]).max(axis=1).sum()
            found = np.clip(found + slack * np.array([[-1, 1], [1, -1]]), 0, 1)
        elif not np.array_equal(inputs[0], inputs[1]):
            found[1] = solver.enclosure(inputs[1], effort)[1]
        old = self._known[index]
        self._known[index] = np.where(UNKNOWN, np.minimum(old, found), np.maximum(old, found))
