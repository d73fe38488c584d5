"""All the samples of a hypercube as rows of one evaluation of the plan.

This serves the chance of being up or down, where only independent components vary. `None`
stands for anything that it cannot vouch for; solving each sample then gives the answer, or the
cause.
"""

import math
from collections import Counter
from typing import Any

import numpy as np

from rbd.budget import checkpoint
from rbd.errors import RbdError, UnsupportedError
from rbd.laws import built_ins
from rbd.laws.chance import Array, Chance
from rbd.laws.exponential import Exponential
from rbd.laws.fixed import Fixed
from rbd.laws.law import Law
from rbd.laws.periodic import PeriodicTest
from rbd.laws.timed import GLM, TIME, TimeExpression
from rbd.laws.traced import Traced, ancestry
from rbd.laws.weibull import Weibull
from rbd.model.common_cause import CommonCause
from rbd.model.component import Component
from rbd.model.lowering import common_causes
from rbd.model.part import Part
from rbd.model.variation import PROBABILITIES, Swapping
from rbd.studies.question import Question
from rbd.studies.traces import Columns
from rbd.system import System

_WORKING = ("reliability", "availability")
_FIRST_FAILURE = ("reliability", "unreliability")
# The other arguments of the laws that are worked out here may be 0.
_ABOVE_ZERO = ("mttf", "mttr", "duty", "scale", "shape", "interval")


class _UnsureError(Exception):
    """A sample needs the checks of a constructor."""


class Columnwise:
    def __init__(self, system: System, question: Question, varied: set[Part]) -> None:
        """Raises `UnsupportedError` where the samples must be solved one by one."""
        solution = self._solution = system._solution
        self._is_of_working = question.of in _WORKING
        self._time = math.inf if question.t is None else float(question.t)
        is_state = question.of in ("availability", "unavailability")
        if not (is_state or (question.of in _FIRST_FAILURE and solution.stays_down)):
            raise UnsupportedError(f"the {question.of} is no function of the elements' chances")
        self._usual = solution.leaves.pairs(np.array([self._time]))
        slots = {part: index for index, (_, part) in enumerate(solution.plan.elements)}
        self._components = {part: slots[part] for part in varied if part in slots}
        #: For each group with a varied number: a member, and each event's slot and share.
        self._causes: list[tuple[Any, list[tuple[int, Any]]]] = []
        #: The arithmetic that leads from the groups' factors to the shares.
        self._sharing: list[Traced] = []
        self._groups = [
            group
            for group in common_causes(system._model)
            if not varied.isdisjoint([group, *group.parts])
        ]
        left = varied - self._components.keys()
        for group in self._groups:
            left -= {group, *group.parts}
            self._add(group, slots)
        if left or not all(isinstance(part, Component) for part in self._components):
            raise UnsupportedError("a varied number lies in a group or in the structure")

    def _add(self, group: CommonCause, slots: dict[Part, int]) -> None:
        gates = (self._solution.model.named.get(str(member.name)) for member in group.parts)
        levels = Counter(event for gate in gates if gate for event in gate.parts)
        if not all(str(each.name) in self._solution.model.named for each in group.parts):
            raise UnsupportedError("a member of a common-cause group is not in the tree")
        shares = group._shares()
        self._sharing += ancestry(shares.values())
        events = [(slots[event], shares[level]) for event, level in levels.items()]
        self._causes.append((group.parts[0], events))

    def answers(self, columns: Columns, rows: int, task: str, done: float) -> Array | None:
        """(value, risk) by sample."""
        chances = _Chances(columns, rows, self._time)
        try:
            with np.errstate(all="ignore"):
                varied = {slot: chances.of(part) for part, slot in self._components.items()}
                varied |= self._common_events(chances, columns)
        except (_UnsureError, RbdError):
            return None
        structure, answers = self._solution.structure, np.empty((rows, 2))
        slots = list(varied)
        table = np.empty((len(slots), 2, rows))
        for pair, chance in zip(table, varied.values(), strict=True):
            pair[1], pair[0] = chance
        if np.isnan(table).any():
            return None
        for some in structure.batches(rows):
            checkpoint(task, done)
            pairs = np.repeat(self._usual, len(answers[some]), axis=0)
            pairs[:, slots] = table[:, :, some].transpose(2, 0, 1)
            works, fails = structure.chance(pairs)
            answers[some, 0], answers[some, 1] = works if self._is_of_working else fails, fails
        return answers

    def _common_events(self, chances: "_Chances", columns: Columns) -> dict[int, Chance]:
        for group in self._groups:
            factors = [group.beta, *(group.mgl or group.alpha or group.phi or ())]
            drawn = [columns.known[id(x)] for x in factors if id(x) in columns.known]
            if drawn and (group.phi or not all(((x >= 0) & (x <= 1)).all() for x in drawn)):
                raise _UnsureError
        for number in self._sharing:
            is_new = id(number) not in columns.known
            if is_new and any(id(each) in columns.known for each in number.arguments):
                columns.follow(number)
        events = {}
        for member, shares in self._causes:
            works, fails = chances.of(member)
            for slot, share in shares:
                rest = columns.complement(share)
                events[slot] = Chance(works + rest * fails, columns[share] * fails)
        return events


class _Chances:
    """The chance of a component in each sample. Probabilities are clipped to 0..1."""

    def __init__(self, columns: Columns, rows: int, time: float) -> None:
        self._columns, self._rows, self._time = columns, rows, time

    def of(self, component: Any) -> Chance:
        law, given = component.law, component._given
        duty = self._number("duty", component.duty)
        if component.repair is not None:
            if not (type(law) is type(component.repair) is Exponential):
                raise _UnsureError
            rates = (
                duty * self._rate(given, "mttf", law),
                self._rate(given, "mttr", component.repair),
            )
            return built_ins.glm(0.0, *rates, self._time)
        if type(law) is Exponential:
            rate = duty * self._rate(given, "mttf", law)
            return Chance.after(np.where(rate > 0, rate * self._time, 0))
        if type(law) is Fixed:
            ((key, value),) = law._parameters.items()
            pair = self._number(key, value), np.clip(self._columns.complement(value), 0, 1)
            return Chance(*(pair if key == "reliability" else pair[::-1]))
        if type(law) is Weibull and not law._constructor:
            new = {"location": 0.0} | self._numbers(law)
            return built_ins.weibull(**new, t=duty * self._time)
        if component.duty == 1 and (chance := self._unavailability(law)) is not None:
            return chance
        return self._one_by_one(component)

    def _unavailability(self, law: Law) -> Chance | None:
        if type(law) is GLM:
            return built_ins.glm(**self._numbers(law), t=self._time)
        if type(law) is PeriodicTest:
            new = self._numbers(law)
            usual = {"first": new["interval"], "test_rate": new["rate"], "repair_rate": math.inf}
            test = built_ins.Testing(**(usual | new))
            if np.any(test.duration > test.interval):
                raise _UnsureError
            return built_ins.periodic_test(*test, np.full(self._rows, self._time))
        if type(law) is TimeExpression:
            return self._expression(law)
        return None

    def _expression(self, law: TimeExpression) -> Chance:
        expression = law._expression()
        inputs = {id(each): self._columns[each] for each in law._inputs}
        steps = Columns({**inputs, id(TIME): np.full(self._rows, self._time)})
        pending = [expression]
        while pending:
            if unknown := [x for x in pending[-1].arguments if id(x) not in steps.known]:
                pending += unknown
            else:
                steps.follow(pending.pop())
        fails = steps[expression]
        if not ((fails >= 0) & (fails <= 1)).all():
            raise _UnsureError
        return Chance(1 - fails, fails)

    def _rate(self, given: dict[str, Any], mean: str, law: Exponential) -> Any:
        if mean in given:
            return 1 / self._number(mean, given[mean])
        if law._point:
            raise _UnsureError
        return self._number("rate", law._parameters["rate"])

    def _numbers(self, law: Law) -> dict[str, Any]:
        return {key: self._number(key, value) for key, value in law._parameters.items()}

    def _number(self, key: str, value: Any) -> Any:
        if id(value) not in self._columns.known:
            return float(value)
        numbers = self._columns[value]
        if not np.isfinite(numbers).all():
            raise _UnsureError
        if key in PROBABILITIES:
            numbers = np.clip(numbers, 0, 1)
        if numbers.min() < 0 or (key in _ABOVE_ZERO and not numbers.all()):
            raise _UnsureError
        return numbers

    def _one_by_one(self, component: Component) -> Chance:
        """Any other law is built for each sample, which is still quicker than solving for each."""
        times = np.array([self._time])
        found = np.empty((2, self._rows, 1))
        for row in range(self._rows):
            twin: Any = Swapping(self._columns.swap(row)).part(component)
            found[:, row] = twin._life._chance(times)
        return Chance(*found[:, :, 0])
