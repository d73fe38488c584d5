"""List the states that a model can reach, and the transitions between them."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import chain, combinations

from rbd.budget import checkpoint
from rbd.errors import LimitError, UnsupportedError, listed
from rbd.laws.fixed import Fixed
from rbd.laws.parameters import Value
from rbd.model.component import Component
from rbd.solvers.repair.behaviour import Behaviour
from rbd.solvers.repair.clocks import Clock, Clocks
from rbd.solvers.repair.layout import FAILED, QUEUED, Layout, State
from rbd.solvers.repair.sizes import least_states
from rbd.solvers.repair.symmetry import Search, Symmetry

MOST_STATES = 50_000
#: The most cells in all the states together, which bounds memory and time for wide models.
_MOST_CELLS = 6_000_000
_UNDRAWN = 1_000_000


class Span(Enum):
    """How far a chain goes."""

    #: On through failures and repairs.
    ENDLESS = auto()
    #: Up to the first failure, which is one state.
    FIRST_FAILURE = auto()
    #: The same, with a failed state for each set of parts that is then down.
    CAUSES = auto()
    #: The same, but like parts are not told apart.
    KINDS_OF_CAUSE = auto()


@dataclass
class Graph:
    """Transition i has the rate `weights[i]` times the fitted rate in `slots[i]`."""

    states: list[State] = field(default_factory=list)
    failed: list[bool] = field(default_factory=list)
    initial: dict[int, Value] = field(default_factory=dict)
    sources: list[int] = field(default_factory=list)
    targets: list[int] = field(default_factory=list)
    weights: list[Value] = field(default_factory=list)
    slots: list[int] = field(default_factory=list)


class Generator:
    def __init__(
        self, layout: Layout, clocks: Clocks, span: Span, number: Callable[[Value], Value]
    ) -> None:
        self._layout, self._clocks, self._span, self._number = layout, clocks, span, number
        self._count = len(layout.components)
        self._behaviour = Behaviour(layout, number, span in (Span.ENDLESS, Span.FIRST_FAILURE))
        self.symmetry = (
            Symmetry()
            if span is Span.CAUSES
            else Search(layout, clocks.data, clocks.ageless).symmetry()
        )
        self._repaired = [i for i, each in enumerate(layout.components) if each.repair is not None]

    def graph(self, order: int = 1, most_states: int = MOST_STATES) -> Graph:
        """With `order` phases for each fitted law. Breadth first meets the limit soonest."""
        most_states = min(most_states, _MOST_CELLS // len(self._layout.cells))
        clocks = self._clocks.of_order(order)
        self._require_hope(clocks, most_states)
        graph = Graph()
        numbers: dict[State, int] = {}

        def number_of(state: State, failed: bool) -> int:
            if state not in numbers:
                _require_room(len(numbers), most_states)
                numbers[state] = len(numbers)
                graph.states.append(state)
                graph.failed.append(failed)
            return numbers[state]

        for drawn, share in self._draws(most_states).items():
            for chance, state, failed in self._at_rest(list(drawn)):
                index = number_of(state, failed)
                graph.initial[index] = graph.initial.get(index, 0) + share * chance
        for source, state in enumerate(graph.states):
            failed = graph.failed[source]
            if failed and self._span is not Span.ENDLESS:
                continue
            for weight, slot, after, is_event in self._moves(state, clocks):
                ends = (
                    self._at_rest(after)
                    if is_event
                    else [(1, self.symmetry.canonical(after), failed)]
                )
                for chance, end, has_failed in ends:
                    if (target := number_of(end, has_failed)) != source:
                        graph.sources.append(source)
                        graph.targets.append(target)
                        graph.weights.append(weight * chance)
                        graph.slots.append(slot)
        return graph

    def _require_hope(self, clocks: list[tuple[Clock, Clock]], most_states: int) -> None:
        mortal = [
            component
            for component, (life, _) in zip(self._layout.components, clocks, strict=True)
            if any(step.ends for phase in life for step in phase)
        ]
        kind = id if self._span is Span.CAUSES else self._clocks.data
        goes_on = self._span is Span.ENDLESS and not self._layout.model.stop_when_down
        survives = None if goes_on else self._survives
        least = least_states(self._layout, mortal, kind, survives, most_states)
        if least > most_states:
            size = f"{least:,}" if least < 1e9 else f"1e{len(str(least)) - 1}"
            raise LimitError(
                f"its Markov chain has at least {size} states, and the limit is {most_states:,}"
            )

    def _survives(self, down: list[Component]) -> bool:
        state = self._layout.start()
        for cell, each in enumerate(self._layout.components):
            if each in down or (isinstance(each.law, Fixed) and each.law.works == 0):
                state[cell] = FAILED
        return not all(outcome.failed for outcome in self._behaviour.outcomes(state))

    def _draws(self, most_states: int) -> dict[State, Value]:
        """The states at t = 0, before anything follows from the fixed probabilities."""
        start = self._layout.start()
        laws = {i: c.law for i, c in enumerate(self._layout.components) if isinstance(c.law, Fixed)}
        for cell in laws:
            start[cell] = _UNDRAWN
        draws: dict[State, Value] = {tuple(start): 1}
        for _ in laws:
            before, draws = draws, defaultdict(int)
            for state, share in before.items():
                cell = state.index(_UNDRAWN)
                for value, chance in ((0, laws[cell].works), (FAILED, laws[cell].fails)):
                    if chance != 0:
                        drawn = self.symmetry.canonical([*state[:cell], value, *state[cell + 1 :]])
                        draws[drawn] += share * self._number(chance)
                _require_room(len(draws) - 1, most_states)
        return draws

    def _at_rest(self, state: list[int]) -> Iterator[tuple[Value, State, bool]]:
        for chance, changes, failed, struck in self._behaviour.outcomes(state):
            if failed and self._span is Span.FIRST_FAILURE:
                yield chance, (), True
                continue
            after = state.copy()
            for cell, value in changes:
                after[cell] = value
            if failed and self._span is not Span.ENDLESS:
                leaves = self._count + len(self._layout.chains)
                after[: self._count] = [-(cell < 0) for cell in after[: self._count]]
                after[leaves:] = [0] * (len(after) - leaves)
            elif struck and self._layout.crews:
                after = self._queued(after, struck)
            yield chance, self.symmetry.canonical(after), failed

    def _queued(self, state: list[int], struck: tuple[tuple[int, ...], ...]) -> list[int]:
        """The state with its new dependents in line for a crew, if their order is no matter."""
        waves = [[cell for cell in wave if cell in self._repaired] for wave in struck]

        def in_line(order: list[list[int]]) -> list[int]:
            after = state.copy()
            for cell in chain(*order):
                after[cell] = 0
            for cell in chain(*order):
                after[cell] = self._place_in_queue(after, cell)
            return after

        first = self.symmetry.canonical(in_line(waves))
        for index, wave in enumerate(waves):
            for one, other in combinations(wave, 2):
                swapped = [{one: other, other: one}.get(cell, cell) for cell in wave]
                order = [*waves[:index], swapped, *waves[index + 1 :]]
                if self.symmetry.canonical(in_line(order)) != first:
                    names = listed(self._layout.components[cell].name for cell in (one, other))
                    raise UnsupportedError(
                        f"{names} may fail at one moment, and nothing says which gets a crew first"
                    )
        return list(first)

    def _moves(
        self, state: State, clocks: list[tuple[Clock, Clock]]
    ) -> Iterator[tuple[Value, int, list[int], bool]]:
        """Weight, slot, the next state, and whether it differs by more than a phase."""
        speeds, counts = self._behaviour.speeds(state), self.symmetry.counts(state)
        for cell, (life, repair) in enumerate(clocks):
            value = state[cell]
            speed = counts[cell] * (speeds[cell] if value >= 0 else value > QUEUED)
            if speed == 0:
                continue
            for ends, weight, slot in life[value] if value >= 0 else repair[FAILED - value]:
                after = list(state)
                if not ends:
                    after[cell] += 1 if value >= 0 else -1
                elif value >= 0:
                    after[cell] = self._place_in_queue(state, cell)
                else:
                    after[cell] = 0
                    self._call_next(after)
                yield speed * weight, slot, after, ends
        for cell, block in enumerate(self._layout.chains, self._count):
            now = block.states[state[cell]]
            speed = counts[cell] * (speeds[cell] if now in block.up else 1)
            for old, new, rate in block.transitions:
                if old == now and speed != 0 and rate != 0:
                    after = list(state)
                    after[cell] = block.states.index(new)
                    yield speed * self._number(rate), 0, after, True

    def _place_in_queue(self, state: Sequence[int], cell: int) -> int:
        crews = self._layout.crews
        if crews is None or self._layout.components[cell].repair is None:
            return FAILED
        ahead = sum([state[each] < 0 for each in self._repaired]) - crews
        return FAILED if ahead < 0 else QUEUED - ahead

    def _call_next(self, state: list[int]) -> None:
        if self._layout.crews is not None:
            for cell in self._repaired:
                if state[cell] <= QUEUED:
                    state[cell] = FAILED if state[cell] == QUEUED else state[cell] + 1


def _require_room(count: int, most_states: int) -> None:
    if count >= most_states:
        raise LimitError(f"its Markov chain has more than {most_states:,} states")
    if count % 8 == 7:
        checkpoint("listing the states of a Markov chain")
