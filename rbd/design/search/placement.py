"""From the ladders of the elements, up the plan, to the best design."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from rbd.design.search.branching import Branching, alone
from rbd.design.search.fronts import Effort, Front, Goal, leaf_picks
from rbd.design.search.ladders import Ladder
from rbd.design.search.series import best_in_series
from rbd.design.search.votes import vote_front
from rbd.reduction.plan import Plan, Vote
from rbd.solvers.structure import Structure

#: The fronts of the literals that are always false and always true.
_CONSTANTS = {0: (0.0, 1.0), 1: (1.0, 0.0)}


class Placement:
    """The search over a coherent plan, with one ladder for each of its elements."""

    def __init__(self, plan: Plan, ladders: Sequence[Ladder], effort: Effort) -> None:
        self._plan, self._ladders, self._effort = plan, ladders, effort
        self._structures: dict[int, Structure] = {}
        #: The last front of each step, with the goal and the inputs that it was made for.
        self._made: dict[int, tuple[Goal, list[Front], Front]] = {}
        self._constants = {
            literal: Front(np.zeros(1), np.array([pair])) for literal, pair in _CONSTANTS.items()
        }
        #: The literals that are in series at the top, and the steps that only join them.
        self._series: list[int] = []
        self._joints: set[int] = set()
        pending = [plan.top]
        while pending:
            index = ((literal := pending.pop()) >> 1) - plan.first_step
            if index >= 0 and isinstance(step := plan.steps[index], Vote) and step.k == 1:
                self._joints.add(index)
                pending += reversed(step.inputs)
            else:
                self._series.append(literal)

    def best(self, goal: Goal) -> Counter[str] | None:
        """The spares by component; None if nothing within the budget is reliable enough."""
        while True:
            leaves = [ladder.front(goal.budget, self._effort) for ladder in self._ladders]
            tops = self._tops(leaves, goal)
            if (picks := best_in_series(tops, goal, self._effort)) is None:
                return None
            picked = leaf_picks(list(zip(tops, picks, strict=True)))
            designs = {
                ladder: ladder.spares(picked.get(leaf, 0))
                for ladder, leaf in zip(self._ladders, leaves, strict=True)
            }
            hoped_for = [ladder for ladder, spares in designs.items() if spares is None]
            if not hoped_for:
                return Counter({k: n for each in designs.values() for k, n in (each or {}).items()})
            for ladder in hoped_for:
                ladder.climb(self._effort)

    def _tops(self, leaves: list[Front], goal: Goal) -> list[Front]:
        fronts = self._constants | {2 * slot: leaf for slot, leaf in enumerate(leaves, 1)}
        for index, step in enumerate(self._plan.steps):
            if index in self._joints:
                continue
            literal = 2 * (self._plan.first_step + index)
            inputs = [fronts[each] for each in step.inputs]
            if self._made.get(index, ())[:2] != (goal, inputs):
                front = self._front(index, inputs, goal, is_top=self._series == [literal])
                self._made[index] = goal, inputs, front
            fronts[literal] = self._made[index][2]
        return [fronts[literal] for literal in self._series]

    def _front(self, index: int, inputs: list[Front], goal: Goal, is_top: bool) -> Front:
        step = self._plan.steps[index]
        if isinstance(step, Vote) and (
            front := vote_front(step.k, inputs, goal.budget, self._effort)
        ):
            return front
        if index not in self._structures:
            self._structures[index] = alone(step)
        return Branching(self._structures[index], inputs, goal, is_top).front(self._effort)
