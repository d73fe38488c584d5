"""The chain of a group without negations, of exponential, Erlang and fixed components."""

from collections.abc import Sequence
from functools import partial

from rbd.budget import memory_limit, only_allocating
from rbd.errors import LimitError
from rbd.model.part import Part
from rbd.model.rules import Rule
from rbd.solvers.markov.behaviour.instants import Choice, beginnings, successors
from rbd.solvers.markov.behaviour.symmetry import Symmetry
from rbd.solvers.markov.behaviour.terms import DOWN, MOST_WORK, Outcomes, Table, Term
from rbd.solvers.markov.behaviour.translation import Translation
from rbd.solvers.markov.chain import Chain
from rbd.solvers.markov.exploration import TooMuchWork, explore, survey

_WORK_PER_STATE, _BYTES_PER_WORK = 1000, 50
#: A survey is not trusted to refuse a chain that seems to have fewer states.
_FEWEST_TO_FORESEE = 20_000


class Listing:
    """After a refusal it can be asked with a higher limit, and goes on from what it has found."""

    def __init__(self, group: Part, rules: Sequence[Rule], symbolic: bool = False) -> None:
        self._group, self._rules, self._symbolic = group, rules, symbolic
        self._table = Table()
        self._moves = partial(self._table.ask, successors)
        self._start: Term | None = None

    def chain(self, most_states: int) -> tuple[Chain, list[int]]:
        """With the chain come the states that are no states but choices; see `Decisions`."""
        table = self._table
        table.most_work = min(
            MOST_WORK, _WORK_PER_STATE * most_states, memory_limit() / _BYTES_PER_WORK
        )
        with only_allocating():
            initial = self._initial()
            if most_states > _FEWEST_TO_FORESEE:
                self._refuse_early(initial, most_states)
            chain, states = explore(initial, self._moves, DOWN, most_states)
            self.forget()
        return chain, [number for number, state in enumerate(states) if isinstance(state, Choice)]

    def forget(self) -> None:
        self._table.clear()
        self._start = None

    def _initial(self) -> Outcomes:
        table = self._table
        if self._start is None:
            start = Translation(self._group, self._rules, table, self._symbolic).start
            if (symmetry := Symmetry(table)).is_promising(start):
                table.representative = symmetry.representative
            self._start = start
        return table.ask(beginnings, self._start)

    def _refuse_early(self, initial: Outcomes, most_states: int) -> None:
        """Save the seconds that it takes to reach a limit, where a survey lands well beyond it."""
        table, before = self._table, self._table.work
        try:
            size, looks = survey(initial, self._moves, 2 * most_states)
        except TooMuchWork:
            return  # The listing stops at once too, and says how far it has got.
        work = size * (table.work - before) / looks
        if size >= 2 * most_states or (size > _FEWEST_TO_FORESEE and work > 2 * table.most_work):
            about = float(f"{size:.1e}")
            raise LimitError(f"its Markov chain has an estimated {about:,.0f} states or more")
