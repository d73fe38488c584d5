"""The front of the engine: a model, its plan, and the questions that it answers."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from rbd.model.lowering import lowered
from rbd.model.model import Model
from rbd.model.part import Part
from rbd.model.rules import Rule
from rbd.reduction.reducer import reduce
from rbd.solvers.lifetime import Lifetime
from rbd.solvers.solution import Solution

if TYPE_CHECKING:
    from rbd.measures.bounds import Bounds
    from rbd.measures.explanation import Explanation
    from rbd.measures.sets import MinimalSets
    from rbd.render.steps import Reduction


class System:
    """A system to analyse. It is reduced once, at the first question, and cannot be changed.

    `mission_time` is the time that commands use when they are given none.
    """

    def __init__(
        self,
        top: Part,
        *,
        name: str | None = None,
        rules: Iterable[Rule] = (),
        crews: int | None = None,
        stop_when_down: bool = False,
        time_unit: str = "h",
        mission_time: float | None = None,
    ) -> None:
        self._model = Model(top, name, tuple(rules), crews, stop_when_down, time_unit, mission_time)

    @classmethod
    def _of(cls, model: Model) -> System:
        system = object.__new__(cls)
        system._model = model
        return system

    @cached_property
    def _lowered(self) -> Model:
        return lowered(self._model)

    @cached_property
    def _solution(self) -> Solution:
        return Solution(self._lowered, reduce(self._lowered))

    @cached_property
    def _lifetime(self) -> Lifetime:
        return Lifetime(self._solution)

    @property
    def top(self) -> Part:
        return self._model.top

    @property
    def name(self) -> str | None:
        return self._model.name

    @property
    def time_unit(self) -> str:
        return self._model.time_unit

    @property
    def mission_time(self) -> float | None:
        return self._model.mission_time

    def reliability(self, t: ArrayLike | None = None) -> Any:
        """The chance of no failure up to t: a float, or an array for an array of times.

        `t` may be left out where nothing depends on time.
        """
        return self._lifetime.reliability(t)

    def unreliability(self, t: ArrayLike | None = None) -> Any:
        """The chance of at least one failure by t, to full relative precision."""
        return self._lifetime.unreliability(t)

    def availability(self, t: ArrayLike | None = None) -> Any:
        """The chance that the system is up at t, or in the long run."""
        from rbd.measures.availability import availability

        return availability(self._solution, t)

    def unavailability(self, t: ArrayLike | None = None) -> Any:
        """The chance that the system is down at t, or in the long run."""
        from rbd.measures.availability import unavailability

        return unavailability(self._solution, t)

    def mttf(self) -> float:
        """The mean time to the first failure; infinite where it may never come."""
        return self._lifetime.mttf()

    def formula(self, of: str = "structure") -> Any:
        """A sympy expression, factored like the system.

        `"structure"` is the reliability in one symbol `R_<name>` for each component or standby
        group. `"reliability"`, `"unreliability"` and `"hazard"` are in `t`; `"mttf"` is in the
        parameters alone.
        """
        from rbd.measures.formulas import formula

        return formula(self._solution, of)

    def minimal_cuts(self, *, max_order: int | None = None, expand: bool = False) -> MinimalSets:
        """The least sets of parts whose failure fails the system, as a lazy family.

        A standby group is one element, unless `expand` asks for its components.
        """
        from rbd.measures.sets import minimal_sets

        return minimal_sets(self._solution, cuts=True, max_order=max_order, expand=expand)

    def minimal_paths(self, *, max_order: int | None = None, expand: bool = False) -> MinimalSets:
        """The least sets of parts that keep the system working, as a lazy family."""
        from rbd.measures.sets import minimal_sets

        return minimal_sets(self._solution, cuts=False, max_order=max_order, expand=expand)

    def bounds(
        self, t: ArrayLike | None = None, method: str = "esary-proschan", of: str = "reliability"
    ) -> Bounds:
        """A lower and an upper bound from the minimal cuts and paths, without listing them.

        `method` is `"esary-proschan"`, `"min-max"`, `"disjoint"` or `"best"`, the tightest of
        them all. `of` is `"reliability"` or `"unreliability"`.
        """
        from rbd.measures.bounds import bounds

        return bounds(self._solution, t, method, of)

    def reduction(self) -> Reduction:
        """The steps that fold the system into one block, each printable and drawable."""
        from rbd.render.steps import Reduction

        return Reduction(self._solution.plan)

    def explain(self) -> Explanation:
        """Which method solves which part, and how exact the answer is."""
        from rbd.measures.explanation import explain

        return explain(self._solution)

    def to_dot(self) -> str:
        """The diagram in Graphviz's DOT: blocks left to right, fault trees top down."""
        from rbd.render.diagram import to_dot

        return to_dot(self._model)

    def draw(self, path: str | os.PathLike[str]) -> None:
        """Write the diagram as .svg, .png, .pdf or .dot."""
        from rbd.render.graphviz import write_picture

        write_picture(self.to_dot(), path)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model in the format that the file's extension names."""
        from rbd.formats.files import write_model

        write_model(self._model, path)

    def __repr__(self) -> str:
        name = "" if self.name is None else f" {self.name!r}"
        return f"<System{name} of {len(self._model.components)} components>"


def load(path: str | os.PathLike[str]) -> System:
    """The system in a model file, whose extension tells its format."""
    from rbd.formats.files import read_model

    return System._of(read_model(path))
