"""What follows from the components that are down: switch-overs, dependencies and speeds."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias, cast

from rbd.errors import UnsupportedError, listed
from rbd.laws.parameters import Value, complement
from rbd.model.blocks import Series, Standby, Voter
from rbd.model.dynamic import Spare
from rbd.model.gates import Not, Xor, failures_needed
from rbd.model.network import Network
from rbd.model.part import Part, walk
from rbd.reduction.groups import modules
from rbd.solvers.repair.ageing import Ageing
from rbd.solvers.repair.layout import (
    FAILED,
    RUNNING,
    SPENT,
    WAITING,
    Layout,
    State,
    has_perfect_switch,
    units_of,
)


class Outcome(NamedTuple):
    chance: Value
    #: The cells that change, with their new values.
    changes: tuple[tuple[int, int], ...]
    #: Whether the top has failed.
    failed: bool
    #: The cells of the components that dependencies have failed, in waves, the earliest first.
    struck: tuple[tuple[int, ...], ...]


class _Way(NamedTuple):
    chance: Value
    state: list[int]
    down: set[Part]


#: For each component that a dependency has just failed, how many dependencies led up to it.
_Waves: TypeAlias = dict[Part, int]


class Behaviour:
    """Answers depend on no phase and no place in the queue, and are kept without them.

    `number` turns a parameter into a float or a sympy expression. With `forgetful`, a block that
    has failed for good counts as failed throughout, since nothing looks inside it any more.
    """

    def __init__(self, layout: Layout, number: Callable[[Value], Value], forgetful: bool) -> None:
        self._layout, self._number = layout, number
        self._count = len(layout.components)
        self._ageing = Ageing(layout, number)
        self._forgettable = _forgettable(layout) if forgetful else {}
        self._outcomes: dict[State, list[Outcome]] = {}
        self._speeds: dict[State, list[Value]] = {}

    def _outline(self, state: Sequence[int]) -> State:
        return (*[-(cell < 0) for cell in state[: self._count]], *state[self._count :])

    def outcomes(self, state: Sequence[int]) -> list[Outcome]:
        """How a state, in which something has just failed or come back, comes to rest."""
        outline = self._outline(state)
        if outline not in self._outcomes:
            top, cells = self._layout.model.top, self._layout.cells
            self._outcomes[outline] = [
                Outcome(
                    chance,
                    tuple((cell, new) for cell, new in enumerate(after) if new != outline[cell]),
                    top in down,
                    tuple(
                        tuple(cells[each] for each in waves if waves[each] == wave)
                        for wave in sorted(set(waves.values()))
                    ),
                )
                for (chance, after, down), waves in self._settled(list(outline))
            ]
        return self._outcomes[outline]

    def _settled(self, state: list[int]) -> Iterator[tuple[_Way, _Waves]]:
        """A dependency acts each time that its trigger goes down, and not while it stays down."""
        cells, rules = self._layout.cells, self._layout.dependencies
        pending: list[tuple[_Way, _Waves]] = [(way, {}) for way in self._passes(1, state)]
        while pending:
            way, waves = pending.pop()
            chance, state, down = way
            for rule in rules:
                state[cells[rule]] &= rule.trigger in down
            due = [rule for rule in rules if rule.trigger in down and not state[cells[rule]]]
            if not due:
                for part in down.intersection(self._forgettable):
                    for cell, value in self._forgettable[part]:
                        state[cell] = value
                yield way, waves
                continue
            depths = [max(waves.get(each, 0) for each in walk([rule.trigger])) for rule in due]
            rule = due[depths.index(min(depths))]
            state[cells[rule]] = 1
            if rule.probability != 1:
                spared = chance * self._number(complement(rule.probability))
                pending.append((_Way(spared, state.copy(), down), waves))
            if rule.probability != 0:
                self._require_no_race({each for r in due for each in r.dependents} - down)
                struck = [each for each in rule.dependents if each not in down]
                for each in struck:
                    state[cells[each]] = FAILED
                waves = waves | dict.fromkeys(struck, min(depths) + 1)
                ways = self._passes(chance * self._number(rule.probability), state)
                pending += [(each, waves) for each in ways]

    def _require_no_race(self, fresh: set[Part]) -> None:
        for gate in self._layout.gates if len(fresh) > 1 else ():
            shared = isinstance(gate, Spare) and (gate,) not in self._layout.stages
            if (shared or not has_perfect_switch(gate)) and not fresh.isdisjoint(walk([gate])):
                names = listed(sorted(str(each.name) for each in fresh))
                raise UnsupportedError(
                    f"{names} may fail at one moment, and their order matters to {gate._title}"
                )

    def _passes(self, chance: Value, state: list[int]) -> list[_Way]:
        """One pass from the inside out; a switch that may fail splits it."""
        layout = self._layout
        down: set[Part] = {each for cell, each in enumerate(layout.components) if state[cell] < 0}
        down.update(c for c in layout.chains if c.states[state[layout.cells[c]]] not in c.up)
        ways = [_Way(chance, state, down)]
        for stage in layout.stages:
            part = stage[0]
            if isinstance(part, Standby):
                ways = [after for way in ways for after in self._switch(part, way)]
                continue
            for way in ways:
                if isinstance(part, Spare):
                    self._claim(stage, way.state, way.down)
                elif _has_failed(part, way.down):
                    way.down.add(part)
        return ways

    def _switch(self, gate: Standby, way: _Way) -> Iterator[_Way]:
        chance, state, down = way
        cells = self._layout.cells
        places = {unit: cells[gate, unit] for unit in gate.units}
        broken = [unit for unit, cell in places.items() if state[cell] and unit in down]
        ready = [unit for unit, cell in places.items() if not state[cell] and unit not in down]
        short = gate.active - sum(state[cell] for cell in places.values()) + len(broken)
        stuck = state[cells[gate]] or gate._switch_chance == 0
        stuck = stuck or (gate._switch_chance is None and gate.switch in down)
        taken = [] if stuck else ready[:short]
        # Only where the switch may be down does it matter that a failed unit is still in place.
        for unit in broken if has_perfect_switch(gate) else broken[: len(taken)]:
            state[places[unit]] = WAITING
        for unit in taken:
            state[places[unit]] = RUNNING
        if len(taken) == short:
            if not taken or gate._switch_chance in (None, 1):
                yield way
                return
            success = self._number(gate.switch)
            yield _Way(chance * success ** len(taken), state.copy(), down.copy())
            miss = self._number(complement(gate.switch))
            chance = chance * miss * sum(success**count for count in range(len(taken)))
        down.add(gate)
        if gate not in self._layout.repaired:
            state[cells[gate]] = 1
            for cell in places.values():
                state[cell] = WAITING
        yield _Way(chance, state, down)

    def _claim(self, gates: Sequence[Part], state: list[int], down: set[Part]) -> None:
        """Gates without a working input take the first free one, the longest waiting first."""
        cells = self._layout.cells
        used: set[Part] = set()
        queue: dict[int, list[Part]] = defaultdict(list)
        for gate in gates:
            held = next((u for u in gate.parts if state[cells[gate, u]] == RUNNING), None)
            if held is not None and held not in down:
                used.add(held)
                continue
            if held is not None:
                awake = held.parts and gate not in self._layout.repaired
                state[cells[gate, held]] = SPENT if awake else WAITING
            queue[state[cells[gate]] or len(gates) + 1].append(gate)
        rank = 1
        for _, tied in sorted(queue.items()):
            wants = [
                next((u for u in g.parts if u not in down and u not in used), None) for g in tied
            ]
            for gate, unit in zip(tied, wants, strict=True):
                if unit in used:
                    raise UnsupportedError(
                        f"two spare gates may need {unit._title} at the same moment, and nothing "
                        "says which of them gets it"
                    )
                state[cells[gate]] = rank if unit is None else 0
                if unit is None:
                    down.add(gate)
                else:
                    used.add(unit)
                    state[cells[gate, unit]] = RUNNING
            rank += None in wants and not self._layout.repaired.isdisjoint(gates)

    def speeds(self, state: State) -> list[Value]:
        """How fast each component, and then each chain, ages in a state that is at rest."""
        outline = self._outline(state)
        if outline not in self._speeds:
            (way,) = self._passes(1, list(outline))
            self._speeds[outline] = self._ageing.speeds(outline, way.down)
        return self._speeds[outline]


def _has_failed(part: Part, down: set[Part]) -> bool:
    count = len(down.intersection(part.parts))
    if isinstance(part, Not):
        return not count
    if isinstance(part, Xor):
        return count == 1
    if isinstance(part, Voter):
        return part.voter in down or len(part.channels) - count < part.k
    if isinstance(part, Network):
        return not _is_connected(part, down)
    return count >= cast("int", failures_needed(part))


def _is_connected(network: Network, down: set[Part]) -> bool:
    cut = {node for node, part in network.nodes.items() if part in down}
    onward = defaultdict(list)
    for u, v, part in network.links:
        if part not in down and u not in cut and v not in cut:
            onward[u].append(v)
            if not network.directed:
                onward[v].append(u)
    reached = [network.source]
    for node in reached:
        reached += onward.pop(node, ())
    return network.target in reached


def _forgettable(layout: Layout) -> dict[Part, list[tuple[int, int]]]:
    """For blocks that stay failed and whose insides nothing else uses, the cells once failed."""
    model = layout.model
    closed = modules(Series(model.top)._with(parts=(model.top, *model.rules)))
    found = {}
    for part in closed.intersection(model.parts) - layout.repaired - layout.negated:
        inside = walk([part])
        if part.parts and not any(each in layout.chains for each in inside):
            gates = [each for each in inside if isinstance(each, Standby | Spare)]
            found[part] = [
                *((layout.cells[each], FAILED) for each in inside if not each.parts),
                *((layout.cells[gate], 1) for gate in gates),
                *((layout.cells[gate, unit], WAITING) for gate in gates for unit in units_of(gate)),
            ]
    return found
