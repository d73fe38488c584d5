"""The choice of an exact method for a core.

A decision diagram is dear to build and then cheap to use, and its cost cannot be foreseen.
Variable elimination costs the same for every row, and that cost is known once it is planned. So
diagrams are built while elimination is planned, until going on would not be worth the wait.
"""

from __future__ import annotations

from functools import cached_property
from threading import Lock
from typing import TYPE_CHECKING

import numpy as np

from rbd.budget import BOUNDS_OR_ESTIMATE, OutOfTime, cores, out_of_memory, seconds_left
from rbd.laws.chance import Array
from rbd.reduction.plan import Core
from rbd.solvers.bdd.building import Field, if_easy, mesh_diagrams
from rbd.solvers.bdd.orders import orders
from rbd.solvers.bdd.program import Program
from rbd.solvers.diagram import Diagram
from rbd.solvers.race import race

if TYPE_CHECKING:
    from rbd.solvers.elimination.planning import Planner

# A planner and its tree hold state, and an elimination takes every core and much of the memory.
_HARD_WORK = Lock()


class CoreSolver:
    def __init__(self, core: Core) -> None:
        self._core = core
        self._built: Diagram | None = None
        self._last: tuple[Array, Array] | None = None
        #: The rows evaluated so far, and how many there were to be at the last race.
        self._rows = self._raced_for = 0

    @property
    def method(self) -> str:
        if self._built or self._easy:
            return "binary decision diagram"
        if self._raced_for:
            return "variable elimination"
        return "binary decision diagram or variable elimination, whichever is faster"

    @cached_property
    def _meshes(self) -> dict[int, Diagram]:
        return mesh_diagrams(self._core)

    @cached_property
    def _easy(self) -> Diagram | None:
        return if_easy(self._core, self._meshes)

    @cached_property
    def _lean(self) -> Core:
        from rbd.reduction.overlaps import without_overlaps

        return self._core if self._meshes else without_overlaps(self._core)

    @cached_property
    def _planner(self) -> Planner:
        from rbd.solvers.elimination.planning import Planner

        return Planner(self._lean)

    @property
    def diagram(self) -> Diagram:
        if not (diagram := self._built or self._easy):
            field = Field(self._lean, self._meshes)
            runners = [field.runner() for _ in range(min(cores(), 4))]
            diagram = self._built = race("building a decision diagram", *runners)
        if not diagram:
            subject = f"the decision diagram of {self._title}"
            raise out_of_memory(subject, "its probability may need less")
        return diagram

    @property
    def _title(self) -> str:
        return f"a core of {len(self._core.inputs):,} inputs"

    def chance(self, inputs: Array) -> Array:
        if diagram := self._built or self._easy:
            return diagram.chance(inputs)
        with _HARD_WORK:
            # Both chances come from one evaluation, so it is kept for whoever asks next.
            if self._last is None or not np.array_equal(self._last[0], inputs):
                self._last = inputs, self._chance(inputs)
            return self._last[1]

    def _chance(self, inputs: Array) -> Array:
        self._rows += len(inputs)
        if not self._built and self._rows > 4 * self._raced_for:
            self._choose()
        if self._built:
            return self._built.chance(inputs)
        if not len(inputs):
            return np.empty((0, 2))
        if self._planner.seconds(len(inputs)) > 2 * seconds_left():
            self._raced_for = 0
            raise OutOfTime(f"there is too little time left for {self._title}")
        return self._planner.contraction().chance(inputs)

    def _choose(self) -> None:
        building = Field(self._lean, self._meshes).runner()
        planning = self._planner.runner(self._rows, longest=0.4 * seconds_left())
        winner: object = race("choosing a method", building, planning)
        if winner is None:
            raise out_of_memory(f"the exact answer for {self._title}", BOUNDS_OR_ESTIMATE)
        self._built = winner if isinstance(winner, Diagram) else None
        self._raced_for = self._rows

    @cached_property
    def _program(self) -> Program:
        return Program(self._lean, next(orders(self._lean, self._meshes)), self._meshes)

    def enclosure(self, inputs: Array, effort: int) -> Array:
        from rbd.solvers.bdd.trimming import enclosure

        if self._built or self._easy or (self._raced_for and self._planner.seconds(2) < 0.1):
            return self.chance(np.array([inputs, inputs])).copy()
        return enclosure(self._program, inputs, effort)
