"""The numbers of one dependent part of a system, from chains that are built as questions need.

Where a law is fitted by phases, a question is put to chains with more and more of them until
its answer settles. Times are taken in ranges, each with fits for the ages that it can reach.
"""

import math
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array

from rbd.budget import OutOfTime
from rbd.errors import LimitError, UnsupportedError
from rbd.laws.chance import Array
from rbd.laws.parameters import is_symbolic
from rbd.model.model import Model
from rbd.solvers.doubts import WORST_ERROR, doubt, is_probing
from rbd.solvers.markov.evolution import Evolution
from rbd.solvers.markov.process import Mask, Process
from rbd.solvers.markov.resolvent import range_end
from rbd.solvers.repair.clocks import Clocks
from rbd.solvers.repair.generator import MOST_STATES, Generator, Graph, Span
from rbd.solvers.repair.layout import Layout
from rbd.solvers.repair.refinement import Ages, Settled, refine

#: The rows of readings: up, down, and the rate of going down. Any causes follow.
UP, DOWN, FLOW = range(3)
_SUBJECTS = (
    "the chance that {} works",
    "the chance that {} has failed",
    "the rate at which {} fails",
    "the chance of a rare cause of failure of {}",
)
#: Errors swing with time, and one time could lie where two answers cross.
_AROUND = np.array([0.9, 0.95, 1, 1.05, 1.1])
_MOST_PROBES = 8
#: Phases cannot follow the far end of a life, so below this chance of working errors are absolute.
TAIL = 0.02
_CALLS = {
    Span.ENDLESS: 'simulate("unavailability", t, runs=100000, seed=1)',
    Span.FIRST_FAILURE: 'simulate("unreliability", t, runs=100000, seed=1)',
    Span.CAUSES: 'simulate("failure_causes", t, runs=100000, seed=1)',
}


class Solved(NamedTuple):
    """A chain with its numbers."""

    process: Process
    failed: Mask
    evolution: Evolution


def _floors(values: Array, times: Array) -> Array:
    """For each reading, the size below which its error is absolute."""
    floors = np.tile(1e-6 * values[DOWN], (len(values), 1))
    floors[UP], floors[FLOW] = TAIL, TAIL * values[DOWN] / times
    return floors


class Chains:
    """The chains of `model`, which messages call `title`."""

    def __init__(self, model: Model, title: str, span: Span) -> None:
        self.model, self.title, self.span = model, title, span
        with self.named():
            self.layout = Layout(model)
        #: The greatest estimated error of the answers so far, and the largest chain behind them.
        self.error, self.order, self.size = 0.0, 0, 0
        #: Whether some value has come with a warning in place of an error.
        self._has_warned = False
        #: The row of readings for each cause.
        self.causes: dict[frozenset[str], int] = {}
        self._graphs: dict[int, Graph | str] = {}
        self._solved: dict[Hashable, Solved] = {}
        self._settled: dict[Hashable, Settled[Solved]] = {}

    @contextmanager
    def named(self, remedy: str = "") -> Iterator[None]:
        """Say in a refusal what was refused, and what to do instead."""
        call = _CALLS.get(self.span, _CALLS[Span.CAUSES])
        try:
            yield
        except OutOfTime:
            raise
        except LimitError as error:
            remedy = remedy or f"estimate it with {call}"
            raise LimitError(f"{self.title} is out of reach: {error}; {remedy}") from None
        except UnsupportedError as error:
            # A refusal that has a way forward of its own says it after a semicolon.
            remedy = "" if ";" in str(error) else f"; estimate it with {call}"
            raise UnsupportedError(f"in {self.title}, {error}{remedy}") from None

    @cached_property
    def symbols(self) -> set[Any]:
        layout = self.layout
        laws = [law for each in layout.components for law in (each._life, each.repair) if law]
        values = [rate for chain in layout.chains for *_, rate in chain.transitions]
        for part in (*self.model.parts, *self.model.rules):
            names = ("dormancy", "_switch_chance", "factor", "probability")
            values += [getattr(part, name, None) for name in names]
        free = (value.free_symbols for value in values if is_symbolic(value))
        return set().union(*(law._symbols() for law in laws), *free)

    @cached_property
    def _clocks(self) -> Clocks:
        return Clocks(self.layout, float)

    @property
    def is_exact(self) -> bool:
        return not self._clocks.fitted

    @cached_property
    def _generator(self) -> Generator:
        return Generator(self.layout, self._clocks, self.span, float)

    @cached_property
    def ages(self) -> Ages:
        return Ages(self.layout, self._clocks)

    def graph(self, order: int = 1) -> Graph:
        # Finding that a chain is too large takes a while, and one report asks many questions.
        if order not in self._graphs:
            try:
                self._graphs[order] = self._generator.graph(order, MOST_STATES)
            except OutOfTime:
                raise
            except LimitError as error:
                self._graphs[order] = str(error)
        if isinstance(graph := self._graphs[order], str):
            raise LimitError(graph)
        return graph

    def solved(self, rates: tuple[float, ...] = (), order: int = 1) -> Solved:
        """The chain with these fitted rates."""
        if (order, rates) not in self._solved:
            graph = self.graph(order)
            size, failed = len(graph.states), np.array(graph.failed)
            values = np.array(graph.weights, float) * np.array([1, *rates])[graph.slots]
            places = np.array([graph.sources, graph.targets], np.int32)
            start = np.zeros(size)
            start[list(graph.initial)] = list(graph.initial.values())
            process = Process(coo_array((values, tuple(places)), shape=(size, size)), start)
            readings = np.array([~failed, failed, ~failed * (process.rates @ (1.0 * failed))])
            if self.span is Span.CAUSES:
                readings = self._with_causes(readings, graph)
            evolution = Evolution(process, readings, rough=not self.is_exact)
            self._solved[order, rates] = Solved(process, failed, evolution)
        return self._solved[order, rates]

    def _with_causes(self, readings: Array, graph: Graph) -> Any:
        from scipy.sparse import vstack

        states = np.flatnonzero(graph.failed)
        names = [frozenset(self.layout.names_down(graph.states[state])) for state in states]
        rows = [self.causes.setdefault(cause, len(self.causes)) for cause in names]
        shape = len(self.causes), len(graph.states)
        marks = coo_array((np.ones(len(rows)), (np.array(rows, np.intp), states)), shape=shape)
        return csr_array(vstack([csr_array(readings), marks]))

    def at(self, times: Array, rows: slice = slice(2)) -> Array:
        """Some rows of the readings, by time."""
        with self.named():
            if self.is_exact:
                return self.solved().evolution.at(times)[rows]
            ends = np.where(np.isinf(times), np.inf, range_end(times) * (times > 0))
            if times.size and (ends == 4 * ends.min()).any() and times.min() > 0.8 * ends.min():
                # A further mission is a difference from the earliest time, and needs one fit.
                ends[ends == ends.min()] *= 4
            values = np.zeros((self._at_start.size, len(times)))
            values[:, times == 0] = self._at_start[:, None]
            errors = np.zeros(values.shape)
            for end in np.unique(ends[ends > 0])[::-1].tolist():
                # On a curve, a start that is too small to see must not cost the rest.
                least, due = 1e-6 * values[DOWN].max(), ends == end
                settled = self._up_to(end, times[due])
                values[:, due] = found = settled.answer.evolution.at(times[due])
                with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
                    excess = np.fmax(1, 2 * _floors(found, times[due]) / found)
                errors[:, due] = settled.errors[:, None] * np.where(found > 0, excess, 1)
                error = float(settled.errors[rows].max(initial=0))
                self._accept(settled, error, vital=found[DOWN].max() >= least)
            # Of the two chances, the smaller one has the greater error.
            errors[UP, values[UP] > 0.5] = 0
            for row in range(len(values))[rows]:
                subject = _SUBJECTS[min(row, FLOW + 1)]
                self.account_for(subject, times, errors[row])
            return values[rows]

    def account_for(self, subject: str, times: Array, errors: Array) -> None:
        """Take note of the relative errors of some values, and warn of those that are too great."""
        if self.is_exact or is_probing():
            return
        self.error = float(errors.max(where=errors <= WORST_ERROR, initial=self.error))
        if (doubtful := times[errors > WORST_ERROR]).size:
            self._has_warned = True
            first, last = doubtful.min(), doubtful.max()
            when = f"at t = {first:g}" if first == last else f"between t = {first:g} and {last:g}"
            doubt(
                f"{when}, {subject.format(self.title)} is too small for its fit by phases, and "
                "may be wrong by a large factor"
            )

    @cached_property
    def _at_start(self) -> Array:
        with np.errstate(all="ignore"):
            hazards = [law._hazard(np.zeros(1))[0] for law, _ in self._clocks.fitted.values()]
        rates = tuple(rate for hazard in hazards for rate in (0.0, min(1e280, hazard)))
        values = self.solved(rates).evolution.at(np.zeros(1))[:, 0]
        return np.where(values > 1e200, np.inf, values)

    def _up_to(self, end: float, asked: Array) -> Settled[Solved]:
        """The chain for some times in the range that ends at `end`."""
        asked = np.unique(asked)
        asked = asked[np.linspace(0, len(asked) - 1, _MOST_PROBES).astype(int)]
        earliest = min(asked[0], end * 0.2500001)
        times = np.unique(np.clip(np.outer(asked, _AROUND), earliest, end))

        def question(solved: Solved) -> tuple[Array, Array]:
            values = solved.evolution.at(times)
            return values, _floors(values, times)

        return self._refined(times.tobytes(), end, question)

    def settle(self, key: Hashable, question: Callable[[Solved], Array]) -> Settled[Solved]:
        """The chain, with fits over whole lives, for which some numbers have settled."""
        with self.named():
            if self.is_exact:
                return Settled(self.solved(), 1, np.zeros(1))
            settled = self._refined(key, math.inf, lambda each: (question(each)[None], np.zeros(1)))
            self._accept(settled, float(settled.errors.max()), vital=True)
            return settled

    def _refined(
        self, key: Hashable, end: float, question: Callable[[Solved], tuple[Array, Array]]
    ) -> Settled[Solved]:
        if key not in self._settled:
            self._settled[key] = refine(self.ages, end, self.graph, self.solved, question)
        return self._settled[key]

    def _accept(self, settled: Settled[Solved], error: float, vital: bool) -> None:
        size = settled.answer.process.size
        if vital and error > WORST_ERROR:
            raise LimitError(
                f"its answer has not settled to {WORST_ERROR:.0%} with {settled.order} phases "
                f"for each law, in a Markov chain of {size:,} states"
            )
        if error <= WORST_ERROR:
            self.error = max(self.error, error)
        self.order, self.size = max(self.order, settled.order), max(self.size, size)

    def method(self) -> str:
        """In words for `explain()`."""
        if self.symbols:
            return "Markov chain"
        if not self.is_exact:
            size = f"{self.size:,} states, up to {self.order} phases a law"
            caveat = "; the error leaves out the small values that were warned of"
            return f"phase-type Markov chain of {size}{caveat * self._has_warned}"
        with self.named():
            count = len(self.graph().states)
        return f"Markov chain of {count:,} state{'s' * (count > 1)}"
