"""A group's chain as a law, so that the static structure around it sees one more leaf."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from rbd.errors import LimitError
from rbd.laws.chance import Array, Chance
from rbd.laws.law import Law
from rbd.laws.parameters import is_symbolic
from rbd.model.blocks import Standby
from rbd.model.component import Component
from rbd.model.part import Part, walk
from rbd.solvers.markov.absorption import Ending, ending
from rbd.solvers.markov.behaviour.terms import DOWN, NOTHING, RUNNING, Table
from rbd.solvers.markov.behaviour.translation import Translation
from rbd.solvers.markov.chain import Chain
from rbd.solvers.markov.exploration import MOST_STATES, explore
from rbd.solvers.markov.transient import Transient

_SMALLER = (
    "give like units the same data, share fewer components, "
    "or write hot spares with a perfect switch as Parallel or KofN"
)


def chain_of(group: Part, symbolic: bool = False, most_states: int = MOST_STATES) -> Chain:
    """The chain of a group without negations, of exponential and fixed-probability components."""
    table = Table()
    start = Translation(group, table, symbolic).start
    initial = table.ask(start.settle, NOTHING) if start.undrawn else {start: 1}
    return explore(initial, lambda term: table.ask(term.moves, RUNNING), DOWN, most_states)


class ChainLaw(Law):
    """The time to failure of a group, which messages call `title`.

    The chain is built at the first question that needs it.
    """

    def __init__(self, group: Part, title: str) -> None:
        self._group, self._title = group, title
        parts = walk([group])
        components = [part for part in parts if isinstance(part, Component)]
        blocks = [part for part in parts if isinstance(part, Standby)]
        lives = [life for each in components if (life := each._life)]
        self._timed = any(life._timed for life in lives)
        values = [each.dormancy for each in components]
        values += [value for each in blocks for value in (each.dormancy, each.switch)]
        self._unknown = set().union(
            *(life._symbols() for life in lives),
            *(value.free_symbols for value in values if value is not None and is_symbolic(value)),
        )
        self._refusal: LimitError | None = None

    @contextmanager
    def _named(self, remedy: str, task: str = "") -> Iterator[None]:
        try:
            yield
        except LimitError as error:
            raise LimitError(f"{task}{self._title} is too large: {error}; {remedy}") from None

    @cached_property
    def _chain(self) -> Chain:
        # Finding out takes seconds, and one report asks many questions.
        if self._refusal is None:
            try:
                with self._named(_SMALLER):
                    return chain_of(self._group)
            except LimitError as error:
                self._refusal = error
        raise LimitError(str(self._refusal))

    @cached_property
    def _method(self) -> str:  # type: ignore[override]
        if self._unknown:
            return "Markov chain"
        count = self._chain.failed + 1
        return f"Markov chain of {count:,} state{'s' * (count > 1)}"

    @cached_property
    def _ending(self) -> Ending:
        return ending(self._chain)

    @cached_property
    def _transient(self) -> Transient:
        return Transient(self._chain)

    def _readings(self, times: Array) -> Array:
        """Three rows: reliability, unreliability and density."""
        values = np.zeros((3, len(times)))
        finite = np.isfinite(times) & bool(self._chain.rates)
        if not finite.all():
            values[0], values[1] = self._ending.works, self._ending.fails
        if finite.any():
            with self._named(_SMALLER):
                values[:, finite] = self._transient.at(times[finite])
        np.minimum(values[:2], 1, out=values[:2])
        return values

    def _chance(self, times: Array) -> Chance:
        return Chance(*self._readings(times)[:2])

    def _density(self, times: Array) -> Array:
        return self._readings(times)[2]

    def _landmarks(self) -> list[float]:
        rates = [rate for rate in self._chain.leaving if rate]
        times = {1 / max(rates), 1 / min(rates), self._ending.duration} if rates else set()
        return sorted(time for time in times if 0 < time < np.inf)

    def _mttf(self) -> float:
        return self._ending.mttf

    def _symbols(self) -> set[Any]:
        return set(self._unknown)

    def _formula(self, t: Any) -> Any:
        from rbd.solvers.markov.symbolic import reliability_formula

        return self._in_symbols(lambda chain: reliability_formula(chain, t))

    def _mttf_formula(self) -> Any:
        from rbd.solvers.markov.symbolic import mttf_formula

        return self._in_symbols(mttf_formula)

    def _in_symbols(self, solve: Callable[[Chain], Any]) -> Any:
        from rbd.solvers.markov import symbolic

        with self._named("ask for numbers, or for the structure formula", "the formula of "):
            return solve(chain_of(self._group, symbolic=True, most_states=symbolic.MOST_STATES))

    def __repr__(self) -> str:
        return f"<law of {self._title}>"
