"""A model's chain as people would write it: states in words, and no phases."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import sympy

from rbd.laws.parameters import Value, exact
from rbd.reduction.repair import name_of
from rbd.solvers.repair.chains import Chains
from rbd.solvers.repair.clocks import Clocks
from rbd.solvers.repair.generator import Generator
from rbd.solvers.repair.layout import QUEUED, RUNNING, Layout, units_of
from rbd.solvers.repair.layout import State as Cells

MOST_STATES = 2000
_MOST_NAMES = 5


class State(NamedTuple):
    name: str
    #: Whether the system works in it.
    up: bool
    #: What is down, waiting or running, in words.
    description: str
    #: The chance of starting in it.
    initial: Value


class Transition(NamedTuple):
    source: str
    target: str
    #: A float, or a sympy expression.
    rate: Value


class Outline(NamedTuple):
    states: tuple[State, ...]
    transitions: tuple[Transition, ...]
    notes: tuple[str, ...]


def outline(chains: Chains) -> Outline:
    layout = chains.layout
    clocks = Clocks(layout, exact, named=True)
    with chains.named("ask for the states of a smaller part"):
        generator = Generator(layout, clocks, chains.span, exact)
        graph = generator.graph(1, MOST_STATES)
    hazards: list[Any] = [1]
    for _, ((component, is_repair),) in clocks.fitted.values():
        hazards += [0, sympy.Symbol(f"{'r' if is_repair else 'h'}_{component.name}")]
    rates: dict[tuple[int, int], Any] = {}
    for source, target, weight, slot in zip(
        graph.sources, graph.targets, graph.weights, graph.slots, strict=True
    ):
        rates[source, target] = rates.get((source, target), 0) + weight * hazards[slot]

    moving = set(graph.sources)
    states = tuple(
        State(
            f"S{index}",
            not failed,
            _in_words(layout, cells, is_end=failed and index not in moving),
            _plain(graph.initial.get(index, 0)),
        )
        for index, (cells, failed) in enumerate(zip(graph.states, graph.failed, strict=True))
    )
    notes = []
    if generator.symmetry:
        notes.append("like parts are merged: a name stands for any of its kind")
    if clocks.fitted:
        notes.append(
            "h_NAME is the hazard of a component at its age, and r_NAME that of its repair; for "
            "numbers, each state is split by the phases of these ages"
        )
    moves = (Transition(f"S{a}", f"S{b}", _plain(rate)) for (a, b), rate in sorted(rates.items()))
    return Outline(states, tuple(moves), tuple(notes))


def _plain(value: Any) -> Value:
    return value if getattr(value, "free_symbols", None) else float(value)


def _in_words(layout: Layout, cells: Cells, is_end: bool) -> str:
    own = {chain: chain.states[cells[layout.cells[chain]]] for chain in layout.chains}
    if len(layout.model.parts) == 1 and own:
        return next(iter(own.values()))
    lists: dict[str, list[str]] = {"failed": [], "in repair": [], "waiting for a crew": []}
    for component, cell in zip(layout.components, cells, strict=False):
        if cell < 0 and (is_end or component.repair is None):
            lists["failed"].append(component.name)
        elif QUEUED < cell < 0:
            lists["in repair"].append(component.name)
    queue = sorted(((QUEUED - cell, index) for index, cell in enumerate(cells) if cell <= QUEUED))
    lists["waiting for a crew"] = [layout.components[index].name for _, index in queue]
    places = [(gate, unit) for gate in layout.gates for unit in units_of(gate)]
    lists["in service"] = [
        name_of(unit)
        for gate, unit in places
        if cells[layout.cells[gate, unit]] == RUNNING and unit.name not in lists["in repair"]
    ]
    words = [f"{kind}: {_some(names)}" for kind, names in lists.items() if names]
    words += [f"{layout.chain_names[chain]}: {state}" for chain, state in own.items()]
    return "; ".join(words) or "all working"


def _some(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMES:
        return f"{', '.join(names[: _MOST_NAMES - 2])} and {len(names) - _MOST_NAMES + 2} more"
    return ", ".join(names)
