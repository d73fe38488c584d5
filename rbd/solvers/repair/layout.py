"""What a state holds: a tuple of whole numbers, one *cell* for each thing that can change."""

from collections.abc import Hashable
from graphlib import CycleError, TopologicalSorter
from typing import TypeAlias

from rbd.errors import ModelError, UnsupportedError, listed
from rbd.laws.fixed import Fixed
from rbd.model.blocks import Standby, Voter
from rbd.model.chain import MarkovChain
from rbd.model.component import Component
from rbd.model.dynamic import Spare
from rbd.model.gates import Not, Xor, failures_needed
from rbd.model.house import HouseEvent
from rbd.model.model import Model
from rbd.model.network import Network
from rbd.model.part import Part
from rbd.model.repair import is_repaired, stated_title
from rbd.model.rules import FunctionalDependency, LoadRule
from rbd.reduction.repair import joined

State: TypeAlias = tuple[int, ...]
Redundancy: TypeAlias = Standby | Spare

#: A component's cell counts its phases of life up from 0, and its phases of repair down from
#: FAILED. While it waits for a crew, the cell is QUEUED less the number ahead of it.
FAILED = -1
QUEUED = -1_000_000
#: The cell of a unit in a gate. Without repair, a spare gate never puts a block back to sleep.
WAITING, RUNNING, SPENT = range(3)


def units_of(gate: Redundancy) -> tuple[Part, ...]:
    return gate.units if isinstance(gate, Standby) else gate.parts


def places_in(gate: Redundancy) -> int:
    return gate.active if isinstance(gate, Standby) else 1


def has_perfect_switch(gate: Redundancy) -> bool:
    return isinstance(gate, Spare) or gate._switch_chance == 1


class Layout:
    """The cells of a model, once it is known that every part and rule has a meaning in a chain.

    Components come first. A `MarkovChain` has the number of its state. `(gate, unit)` says
    if the unit holds a running place. A `Standby` is 1 once it has failed for good, and a `Spare`
    has its rank among the gates that wait for a shared spare. A dependency is 1 from when it has
    acted until its trigger works again.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.components = model.components
        self.chains = [part for part in model.parts if isinstance(part, MarkovChain)]
        self.chain_names = {c: c.name or f"chain {n}" for n, c in enumerate(self.chains, 1)}
        self.gates = [part for part in model.parts if isinstance(part, Standby | Spare)]
        self.loads = [rule for rule in model.rules if isinstance(rule, LoadRule)]
        self.dependencies = [rule for rule in model.rules if isinstance(rule, FunctionalDependency)]
        #: The parts with something repaired inside, and with a negation inside.
        self.repaired: set[Part] = set()
        self.negated: set[Part] = set()
        #: The parts and rules that hold each part.
        self.holders: dict[Part, list[Part]] = {part: [] for part in model.parts}
        for part in (*model.parts, *model.rules):
            if is_repaired(part) or not self.repaired.isdisjoint(part.parts):
                self.repaired.add(part)
            if isinstance(part, Not | Xor) or not self.negated.isdisjoint(part.parts):
                self.negated.add(part)
            for each in part.parts:
                self.holders[each].append(part)
        needing = sum(each.repair is not None for each in self.components)
        #: None where no repair ever waits.
        self.crews = model.crews if model.crews and model.crews < needing else None
        self._check()

        places = [(gate, unit) for gate in self.gates for unit in units_of(gate)]
        keys = [*self.components, *self.chains, *self.gates, *places, *self.dependencies]
        self.cells: dict[Hashable, int] = {key: cell for cell, key in enumerate(keys)}
        self.stages = self._stages()

    def start(self) -> list[int]:
        """Everything new, before the fixed probabilities are drawn."""
        state = [0] * len(self.cells)
        for chain in self.chains:
            state[self.cells[chain]] = chain.states.index(chain.initial)
        for gate in self.gates:
            for unit in units_of(gate)[: places_in(gate)]:
                state[self.cells[gate, unit]] = RUNNING
        return state

    def names_down(self, state: State) -> list[str]:
        """The components and chains that are down. House events are conditions, not failures."""
        names = [
            each.name
            for cell, each in enumerate(self.components)
            if state[cell] < 0 and not isinstance(each, HouseEvent)
        ]
        down = (each for each in self.chains if each.states[state[self.cells[each]]] not in each.up)
        return names + [self.chain_names[chain] for chain in down]

    def _stages(self) -> list[tuple[Part, ...]]:
        """The blocks and gates from the inside out. Gates that share spares are one stage."""
        spares = [gate for gate in self.gates if isinstance(gate, Spare)]
        if len({gate.parts[0] for gate in spares}) < len(spares):
            raise UnsupportedError("two of its spare gates start with the same input")
        pool = joined({gate: gate.parts for gate in spares})
        stage_of: dict[Part, tuple[Part, ...]] = {part: (part,) for part in self.model.parts}
        stage_of |= {gate: tuple(gates) for gates in pool for gate in gates}
        graph = {
            stage: [stage_of[each] for part in stage for each in part.parts]
            for stage in dict.fromkeys(stage_of.values())
        }
        try:
            return [stage for stage in TopologicalSorter(graph).static_order() if stage[0].parts]
        except CycleError:
            raise UnsupportedError("a spare gate shares a spare with one inside it") from None

    def _check(self) -> None:
        if lacking := [each.name for each in self.components if each.law is None]:
            raise ModelError(
                f"a number needs failure data for {listed(lacking)}; "
                "give each a rate, a law or a probability"
            )
        known = Component | MarkovChain | Standby | Spare | Voter | Network | Not | Xor
        for part in (*self.model.parts, *self.model.rules):
            if not isinstance(part, known | LoadRule | FunctionalDependency):
                if failures_needed(part) is None:
                    raise UnsupportedError(
                        f"{part._title} depends on the order of failures, which is solved only "
                        "for the reliability of parts with constant rates and no repair"
                    )
            elif isinstance(part, Component):
                self._check_component(part)
        for gate in self.gates:
            if gate in self.negated:
                raise UnsupportedError(f"{gate._title} has a negation among its units")
            if gate in self.repaired and getattr(gate, "_switch_chance", 1) not in (None, 1):
                raise UnsupportedError(
                    f"{gate._title} has a switch probability and repair, so nothing says when a "
                    "failed switch-over is put right; make the switch a component"
                )

    def _check_component(self, component: Component) -> None:
        for law in (component.law, component.repair):
            if law is not None and not law._monotone:
                raise UnsupportedError(
                    f"the law of {stated_title(component, self.model)} gives a chance of being "
                    "down and no time to failure or repair; give it a lifetime law"
                )
        if component.repair is not None and not component.repair._timed:
            raise UnsupportedError(f"the repair of {component._title} needs a law of time")
        if self.crews and component.repair is not None and isinstance(component.law, Fixed):
            raise UnsupportedError(
                f"{component._title} may be down from the start, which gives it no place in the "
                "queue for a crew; give it a rate, or leave out its repair"
            )
