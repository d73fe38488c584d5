"""The front of the engine: a model, its plan, and the questions that it answers."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from functools import cached_property, partial, wraps
from typing import TYPE_CHECKING, Any, TypeVar, Unpack, cast

from numpy.typing import ArrayLike

from rbd.model.lowering import lowered
from rbd.model.model import Model
from rbd.model.part import Part
from rbd.model.rules import Rule
from rbd.reduction.reducer import reduce
from rbd.solvers.lifetime import Lifetime
from rbd.solvers.order.ties import OrderError, bracket
from rbd.solvers.solution import Solution

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from matplotlib.axes import Axes

    from rbd.measures.bounds import Bounds
    from rbd.measures.causes import Causes
    from rbd.measures.dn_method import DNMethod
    from rbd.measures.explanation import Explanation
    from rbd.measures.importance import Importances
    from rbd.measures.sets import MinimalSets
    from rbd.measures.simulation import Estimate
    from rbd.render.diagram import DiagramOptions
    from rbd.render.states import StateGraph
    from rbd.render.steps import Reduction

Question = TypeVar("Question", bound=Callable[..., Any])


def _in_any_order(question: Question) -> Question:
    """Where the order of simultaneous failures matters, report the range of this very answer."""

    @wraps(question)
    def ask(self: System, *arguments: Any, **options: Any) -> Any:
        try:
            return question(self, *arguments, **options)
        except OrderError as error:
            if options.get("age") or not self._solution.plan.coherent:
                raise
            return bracket(error, partial(question, self, *arguments, **options), question.__name__)

    return cast("Question", ask)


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
        given = tuple(rules) if isinstance(rules, Iterable) else (rules,)
        self._model = Model(top, name, given, crews, stop_when_down, time_unit, mission_time)

    @classmethod
    def _of(cls, model: Model) -> System:
        system = object.__new__(cls)
        system._model = model
        return system

    def __getstate__(self) -> tuple[list[Part], Model]:
        """The model alone. Its parts go first, from the inside out, so depth needs no recursion."""
        return self._model.parts, self._model

    def __setstate__(self, state: tuple[list[Part], Model]) -> None:
        _, self._model = state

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
    def rules(self) -> tuple[Rule, ...]:
        return self._model.rules

    @property
    def crews(self) -> int | None:
        return self._model.crews

    @property
    def stop_when_down(self) -> bool:
        return self._model.stop_when_down

    @property
    def time_unit(self) -> str:
        return self._model.time_unit

    @property
    def mission_time(self) -> float | None:
        return self._model.mission_time

    @_in_any_order
    def reliability(self, t: ArrayLike | None = None, *, age: float = 0) -> Any:
        """The chance of no failure up to t: a float, or an array for an array of times.

        `t` may be left out where nothing depends on time. With `age`, it is the chance of lasting a
        further t, given survival to that age. With repair, parts are repaired along the way.
        """
        return self._lifetime.reliability(t, age=age)

    @_in_any_order
    def unreliability(self, t: ArrayLike | None = None, *, age: float = 0) -> Any:
        """The chance of at least one failure by t, to full relative precision."""
        return self._lifetime.unreliability(t, age=age)

    def density(self, t: ArrayLike) -> Any:
        """The density of the time to the first failure."""
        return self._lifetime.density(t)

    def hazard(self, t: ArrayLike) -> Any:
        """The rate of first failure at t, given survival to t."""
        return self._lifetime.hazard(t)

    @_in_any_order
    def life(self, r: ArrayLike) -> Any:
        """The time at which the reliability has fallen to r; `life(0.9)` is the B10 life."""
        return self._lifetime.life(r)

    def std(self) -> float:
        """The standard deviation of the time to the first failure."""
        return self._lifetime.std()

    def dn_method(self) -> DNMethod:
        """The DN method's approximation of the system's life, beside the exact one."""
        from rbd.measures.dn_method import dn_method

        return dn_method(self._model, self._lifetime)

    @_in_any_order
    def availability(self, t: ArrayLike | None = None) -> Any:
        """The chance that the system is up at t, or in the long run."""
        from rbd.measures.availability import availability

        return availability(self._solution, t)

    @_in_any_order
    def unavailability(self, t: ArrayLike | None = None) -> Any:
        """The chance that the system is down at t, or in the long run."""
        from rbd.measures.availability import unavailability

        return unavailability(self._solution, t)

    @_in_any_order
    def mttf(self) -> float:
        """The mean time to the first failure; infinite where it may never come."""
        return self._lifetime.mttf()

    def mtbf(self) -> float:
        """The mean up time in the long run, without the repair."""
        from rbd.measures.availability import mtbf

        return mtbf(self._solution)

    def mttr(self) -> float:
        """The mean down time in the long run."""
        from rbd.measures.availability import mttr

        return mttr(self._solution)

    def failure_frequency(self, t: ArrayLike | None = None) -> Any:
        """System failures per unit of time, at t or in the long run."""
        from rbd.measures.availability import failure_frequency

        return failure_frequency(self._solution, t)

    def readiness(self, t: ArrayLike, *, start: str = "long-run") -> Any:
        """The chance of being up at a random moment and then lasting a mission of length t.

        With `start="new"` the mission begins with every part new, as textbooks often assume.
        """
        from rbd.measures.availability import readiness

        return readiness(self._solution, t, start)

    def failure_causes(self, t: ArrayLike | None = None) -> Causes:
        """The chance that the first failure has come by t, by the components then down."""
        from rbd.measures.causes import failure_causes

        return failure_causes(self._solution, t)

    def without_repair(self) -> System:
        """The same system with nothing ever repaired."""
        from rbd.model.repair import without_repair

        return System._of(without_repair(self._model))

    def states(self, part: str | None = None, *, of: str | None = None) -> StateGraph:
        """The Markov chain of the system, or of a named part: states, rates and equations.

        The chain `of` "availability" goes on through failures, and that of "reliability" ends at
        the first. The default is the former where every component is repaired.
        """
        from rbd.render.states import state_graph

        return state_graph(self._solution, part, of)

    def mean_unavailability(self, t: float) -> float:
        """The average of the unavailability from 0 to t; for a safety function, PFDavg."""
        from rbd.measures.safety import mean_unavailability

        return mean_unavailability(self._solution, t)

    def sil(self, t: float) -> int:
        """The low-demand SIL band of the mean unavailability up to t: 1 to 4, or 0 for none."""
        from rbd.measures.safety import sil_band

        return sil_band(self.mean_unavailability(t))

    def importance(self, t: float | None = None) -> Importances:
        """Each component's importance measures at t, by name."""
        from rbd.measures.importance import importance

        return importance(self._solution, t)

    def simulate(
        self,
        of: str,
        t: ArrayLike | None = None,
        *,
        runs: int | None = None,
        seed: int | None = None,
        precision: float | None = None,
        executor: Executor | None = None,
    ) -> Estimate:
        """An estimate, with a 95 % interval, of the measure that the method named `of` gives.

        It uses `runs` histories, or as many as reach the relative `precision`. A seed gives the
        same result on any number of workers.
        """
        from rbd.measures.simulation import simulate

        return simulate(
            self._lowered, of, t, runs=runs, seed=seed, precision=precision, executor=executor
        )

    def formula(self, of: str = "structure") -> Any:
        """A sympy expression, factored like the system.

        `"structure"` is the reliability in one symbol `R_<name>` for each component or standby
        group. `"reliability"`, `"unreliability"` and `"hazard"` are in `t`; `"mttf"` and the
        long-run `"availability"` are in the parameters alone.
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

    def guaranteed_bounds(
        self, t: ArrayLike | None = None, *, time_limit: float, of: str = "reliability"
    ) -> Bounds:
        """The tightest true bounds that `time_limit` seconds allow; equal where they are exact.

        `of` is `"reliability"`, `"unreliability"`, `"availability"` or `"unavailability"`.
        """
        from rbd.measures.guarantees import guaranteed_bounds

        return guaranteed_bounds(self._solution, t, time_limit, of)

    def reduction(self) -> Reduction:
        """The steps that fold the system into one block, each printable and drawable."""
        from rbd.render.steps import Reduction

        return Reduction(self._solution.plan)

    def explain(self) -> Explanation:
        """Which method solves which part, and how exact the answer is."""
        from rbd.measures.explanation import explain

        return explain(self._solution)

    def to_dot(self, **options: Unpack[DiagramOptions]) -> str:
        """The diagram in Graphviz's DOT: blocks left to right, fault trees top down."""
        from rbd.render.diagram import system_dot

        return system_dot(self._model, lambda: self._solution, **options)

    def draw(self, path: str | os.PathLike[str], **options: Unpack[DiagramOptions]) -> None:
        """Write the diagram as .svg, .png, .pdf or .dot. The options are those of `to_dot`."""
        from rbd.render.graphviz import write_picture

        write_picture(self.to_dot(**options), path)

    def report(self, path: str | os.PathLike[str], t: float | None = None) -> None:
        """Write the analysis at t, or at the mission time, as one self-contained HTML file."""
        from rbd.render.report import write_report

        write_report(self._model, lambda: self._solution, path, t)

    def plot(
        self, of: str = "reliability", t: ArrayLike | None = None, *, ax: Axes | None = None
    ) -> Axes:
        """Plot a measure, named as its method, on the axes `ax` or on new ones, and return them.

        `t` is the end of the time axis, or its points; by default it suits the system.
        """
        from rbd.render.plots.systems import plot_system

        return plot_system(self._model, self._solution, of, t, ax)

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        from rbd.render.diagram import notebook_bundle

        return notebook_bundle(self._model)

    def to_fault_tree(self) -> System:
        """The same system with its static blocks and networks written as gates."""
        from rbd.model.conversion import to_fault_tree

        return System._of(to_fault_tree(self._model))

    def to_networkx(self) -> Any:
        """A `networkx.DiGraph` with an edge from each block or gate to each of its parts."""
        from rbd.model.conversion import to_networkx

        return to_networkx(self._model)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model in the format that the file's extension names."""
        from rbd.formats.files import write_model

        write_model(self._model, path)

    def __repr__(self) -> str:
        name = "" if self.name is None else f" {self.name!r}"
        return f"<System{name} of {len(self._model.components)} components>"


def load(
    path: str | os.PathLike[str],
    *more: str | os.PathLike[str],
    top_event: str | None = None,
) -> System:
    """The system in a model file, whose extension tells its format.

    An Open-PSA model may be spread over `more` files. `top_event` names the gate or block to
    analyse, where it is not the file's one top.
    """
    from rbd.formats.files import read_model

    return System._of(read_model(path, *more, top_event=top_event))
