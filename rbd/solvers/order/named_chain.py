"""The chain of a whole model with order gates, in which a state names every failed component.

It answers what the merged chains of groups cannot: the causes of failure, and a graph to read.
"""

from typing import Any

import numpy as np
from scipy.sparse import coo_array

from rbd.errors import ModelError, UnsupportedError, listed
from rbd.laws.chance import Array
from rbd.laws.parameters import Value, is_symbolic
from rbd.model.component import Component
from rbd.model.dynamic import PriorityGate
from rbd.model.gates import Not, Xor
from rbd.model.house import HouseEvent
from rbd.model.model import Model
from rbd.model.repair import is_repaired
from rbd.model.rules import FailureSequence, MutualExclusion
from rbd.solvers.groups import is_markovian
from rbd.solvers.markov.behaviour.ghosts import unhaunted
from rbd.solvers.markov.behaviour.influences import Dependent, Loaded
from rbd.solvers.markov.behaviour.instants import Choice, beginnings, successors
from rbd.solvers.markov.behaviour.scope import Scope
from rbd.solvers.markov.behaviour.static import Phases
from rbd.solvers.markov.behaviour.terms import DOWN, UP, Outcomes, Table, Term, add
from rbd.solvers.markov.behaviour.translation import Translation, erlang_phases
from rbd.solvers.markov.behaviour.witness import Watch, Witness
from rbd.solvers.markov.evolution import Evolution
from rbd.solvers.markov.exploration import explore
from rbd.solvers.markov.law import ChainLaw, refusing
from rbd.solvers.markov.process import Process
from rbd.solvers.repair.outline import Outline, State, Transition, _plain

_MOST_NAMED_STATES = 10_000
_MERGED = "states with the same future are merged, and each is described by one way to reach it"


def has_named_chain(model: Model) -> bool:
    """Whether the model judges the order of failures, and all else in it allows such a chain."""
    judges = PriorityGate | FailureSequence | MutualExclusion
    return (
        any(isinstance(part, judges) for part in (*model.parts, *model.rules))
        and all(is_markovian(part) for part in model.parts if not part.parts)
        and not any(isinstance(part, Not | Xor) or is_repaired(part) for part in model.parts)
    )


class NamedChain:
    """The chain up to the first failure of a model, which messages call `title`."""

    def __init__(self, model: Model, title: str, remedy: str) -> None:
        self._title, self._remedy = title, remedy
        self._symbols = ChainLaw(model.top, title, model.rules)._symbols()
        table = Table()

        def moves(state: Term) -> Outcomes:
            if isinstance(state, Choice):
                raise UnsupportedError(
                    "the order of simultaneous failures is open, so it has no single chain; "
                    "fix the order, for example by making one dependent wait for another"
                )
            return {} if _witness(state).top in (DOWN, UP) else table.ask(successors, state)

        with refusing(title, remedy):
            rules = *model.rules, Watch(model.components)
            translation = Translation(model.top, rules, table, bool(self._symbols))
            initial = table.ask(beginnings, translation.start)
            self._chain, self._states = explore(initial, moves, DOWN, _MOST_NAMED_STATES)
        self._components = {
            bit: each
            for each, bit in translation.witnessed.items()
            if isinstance(each, Component) and not isinstance(each, HouseEvent)
        }

    def _failed(self, state: Term) -> list[str]:
        failed = _witness(state).failed
        return [each.name for bit, each in self._components.items() if bit & failed]

    def causes(self, times: Array) -> tuple[list[frozenset[str]], Array]:
        """Each set of components that can be down at the failure, and its chance by each time."""
        if self._symbols:
            names = listed(sorted(map(str, self._symbols)))
            raise ModelError(f"a number needs values for the symbols {names}; give them values")
        size, rows = len(self._states), self._chain.rates
        causes: dict[frozenset[str], int] = {}
        marks = {
            (causes.setdefault(frozenset(self._failed(state)), len(causes)), number): 1.0
            for number, state in enumerate(self._states)
            if _witness(state).top is DOWN
        }
        if not causes:
            return [], np.zeros((0, len(times)))
        rates = {(at, to): rate for at, row in enumerate(rows) for to, rate in row.items()}
        start = np.zeros(size)
        start[list(self._chain.initial)] = list(self._chain.initial.values())
        process = Process(_matrix(rates, (size, size)), start)
        readings = _matrix(marks, (len(causes), size)).tocsr()
        with refusing(self._title, self._remedy):
            return list(causes), Evolution(process, readings, rough=False).at(times)

    def outline(self) -> Outline:
        """The states in words, with those merged that have the same future."""
        leaders, rows = self._merged()
        kept = sorted(rows, key=lambda at: (_witness(self._states[at]).top is DOWN, at))
        names = {at: f"S{place}" for place, at in enumerate(kept)}
        initial = _summed(self._chain.initial, leaders)
        histories = self._histories()
        states = tuple(
            State(
                names[at],
                _witness(self._states[at]).top is not DOWN,
                self._in_words(self._states[at], histories[at], can_move=bool(rows[at])),
                _plain(initial.get(at, 0)),
            )
            for at in kept
        )
        moves = tuple(
            Transition(names[at], names[to], _plain(rate))
            for at in kept
            for to, rate in sorted(rows[at].items(), key=lambda move: int(names[move[0]][1:]))
        )
        return Outline(states, moves, (_MERGED,) * (len(kept) < len(leaders)))

    def _merged(self) -> tuple[list[int], dict[int, dict[int, Value]]]:
        """For each state the first with the same future, and the rates between those."""
        kinds: dict[Any, int] = {}
        kind_of = [0] * len(self._states)
        for at in reversed(self._chain.forward_order):
            row = _summed(self._chain.rates[at], kind_of)
            is_down = _witness(self._states[at]).top is DOWN
            rates = frozenset((kind, _rounded(rate)) for kind, rate in row.items())
            # A failure that changes nothing for the future leads to a state of the same kind.
            same = (move[0] for move in rates if kinds.get((is_down, rates - {move})) == move[0])
            if (kind := next(same, None)) is None:
                kind = kinds.setdefault((is_down, rates), len(kinds))
            kind_of[at] = kind
        firsts: dict[int, int] = {}
        leaders = [firsts.setdefault(kind, at) for at, kind in enumerate(kind_of)]
        rows = {at: _summed(self._chain.rates[at], leaders) for at in firsts.values()}
        for at, row in rows.items():
            row.pop(at, None)
        return leaders, rows

    def _histories(self) -> dict[int, tuple[str, ...]]:
        """For each state, what failed at each moment on a shortest way to it."""
        histories: dict[int, tuple[str, ...]] = {}
        steps = [(None, at) for at in self._chain.initial]
        onward = ((at, to) for at, row in enumerate(self._chain.rates) for to in row)
        for at, to in (*steps, *onward):
            if to not in histories:
                before = [] if at is None else self._failed(self._states[at])
                new = " and ".join(x for x in self._failed(self._states[to]) if x not in before)
                histories[to] = (*(() if at is None else histories[at]), *[new] * bool(new))
        return histories

    def _in_words(self, state: Term, history: tuple[str, ...], can_move: bool) -> str:
        if _witness(state).top is DOWN:
            return "the system has failed"
        words = [f"failed: {', then '.join(history)}" if history else "all working"]
        if not can_move:
            return f"{words[0]}; the system can no longer fail"
        for bit, life in state.pool if isinstance(state, Scope) else ():
            while isinstance(life, Dependent | Loaded):
                life = life.life
            left = life.count if isinstance(life, Phases) else 1
            if (each := self._components.get(bit)) and left < (count := erlang_phases(each) or 1):
                words.append(f"{each.name} in phase {count - left + 1} of {count}")
        return "; ".join(words)


def _witness(state: Term) -> Witness:
    top, _ = unhaunted(state.top if isinstance(state, Scope) else state)
    assert isinstance(top, Witness)
    return top


def _summed(row: dict[int, Value], kinds: list[int]) -> dict[int, Value]:
    sums: dict[int, Value] = {}
    for at, weight in row.items():
        add(sums, kinds[at], weight)
    return sums


def _rounded(rate: Value) -> Any:
    """Sums of the same rates in another order differ in their last digits."""
    return rate.expand() if is_symbolic(rate) else f"{float(rate):.13e}"


def _matrix(entries: dict[tuple[int, int], float], shape: tuple[int, int]) -> Any:
    places = np.array(list(entries), np.int32).reshape(-1, 2).T
    return coo_array((np.array(list(entries.values()), float), tuple(places)), shape=shape)
