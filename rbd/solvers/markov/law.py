"""A group's chain as a law, so that the static structure around it sees one more leaf."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from rbd.budget import OutOfTime
from rbd.errors import LimitError, UnsupportedError
from rbd.laws.chance import Array, Chance
from rbd.laws.law import Law
from rbd.laws.parameters import is_symbolic
from rbd.model.component import Component
from rbd.model.part import Part, walk
from rbd.model.rules import Rule
from rbd.solvers.markov.absorption import Ending, ending
from rbd.solvers.markov.chain import Chain
from rbd.solvers.markov.exploration import MOST_STATES
from rbd.solvers.markov.listing import Listing
from rbd.solvers.markov.transient import Transient

if TYPE_CHECKING:
    from rbd.solvers.order.open_order import OpenOrder

_SMALLER = (
    "give like units the same data, share fewer components, write hot spares as Parallel or KofN, "
    'or estimate the answer with simulate("unreliability", t, runs=100000, seed=1)'
)
#: The numbers that blocks, gates and rules may have.
_SETTINGS = "dormancy", "switch", "factor", "probability"


@contextmanager
def refusing(title: str, remedy: str) -> Iterator[None]:
    """Say in a refusal what was refused, and for one that is too large what to do instead."""
    try:
        yield
    except OutOfTime:
        raise
    except LimitError as error:
        raise LimitError(f"{title} is too large: {error}; {remedy}") from None
    except UnsupportedError as error:
        raise UnsupportedError(f"{title}: {error}") from None


class ChainLaw(Law):
    """The time to failure of a group, which messages call `title`.

    The chain is built at the first question that needs it.
    """

    def __init__(self, group: Part, title: str, rules: Sequence[Rule] = ()) -> None:
        self._group, self._title, self._rules = group, title, rules
        self._listing = Listing(group, rules)
        self._listed: tuple[Chain, list[int]] | None = None
        parts = walk([group, *rules])
        lives = [part._life for part in parts if isinstance(part, Component) and part._life]
        self._timed = any(life._timed for life in lives)
        values = (getattr(part, name, None) for part in parts for name in _SETTINGS)
        self._unknown = set().union(
            *(life._symbols() for life in lives),
            *(value.free_symbols for value in values if value is not None and is_symbolic(value)),
        )
        self._refusal = ""

    def _fits(self, most_states: int) -> bool:
        """Whether the chain has no more states, which takes listing it to find out."""
        try:
            with refusing(self._title, _SMALLER):
                self._listed = self._listed or self._listing.chain(most_states)
        except OutOfTime:
            raise
        except LimitError as error:
            # Finding out takes seconds, and one report asks many questions.
            if most_states == MOST_STATES:
                self._refusal = str(error)
                self._listing.forget()
        return self._listed is not None

    @cached_property
    def _generated(self) -> tuple[Chain, "OpenOrder | None"]:
        """The chain in one order of simultaneous failures, and the others if they differ."""
        if self._refusal or not self._fits(MOST_STATES):
            raise LimitError(self._refusal)
        assert self._listed is not None
        chain, choices = self._listed
        if not choices:
            return chain, None
        from rbd.solvers.order.decisions import Decisions
        from rbd.solvers.order.open_order import OpenOrder

        decisions = Decisions(chain, choices)
        chain, _ = decisions.under(decisions.first_policy)
        return chain, OpenOrder(decisions, self._title) if decisions.matter else None

    @property
    def _chain(self) -> Chain:
        return self._generated[0]

    @property
    def _open(self) -> "OpenOrder | None":
        return self._generated[1]

    @cached_property
    def _method(self) -> str:  # type: ignore[override]
        if self._unknown:
            return "Markov chain"
        count = self._chain.failed + 1
        caveat = ", in which the order of simultaneous failures matters" if self._open else ""
        return f"Markov chain of {count:,} state{'s' * (count > 1)}{caveat}"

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
            with refusing(self._title, _SMALLER):
                values[:, finite] = self._transient.at(times[finite])
        np.minimum(values[:2], 1, out=values[:2])
        return values

    def _chance(self, times: Array) -> Chance:
        return self._open.chance(times) if self._open else Chance(*self._readings(times)[:2])

    def _density(self, times: Array) -> Array:
        if self._open:
            self._open.refuse("density")
        return self._readings(times)[2]

    def _landmarks(self) -> list[float]:
        rates = [rate for rate in self._chain.leaving if rate]
        times = {1 / max(rates), 1 / min(rates), self._ending.duration} if rates else set()
        return sorted(time for time in times if 0 < time < np.inf)

    def _mttf(self) -> float:
        return self._open.mttf() if self._open else self._ending.mttf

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

        remedy = "ask for numbers, or for the structure formula"
        with refusing(f"the formula of {self._title}", remedy):
            chain, choices = Listing(self._group, self._rules, True).chain(symbolic.MOST_STATES)
            if not choices:
                return solve(chain)
        raise UnsupportedError(
            f"{self._title} has no formula, because the order of simultaneous failures in it is "
            "open; ask for numbers"
        )

    def __repr__(self) -> str:
        return f"<law of {self._title}>"
