"""The plan: the steps, each over independent inputs, that lead from the elements to the top.

Values live in numbered slots. Slot 0 is a part that never fails, the elements follow, and each
step fills the next slot. A *literal* is twice a slot's number, plus 1 if it is negated, and is
true when that thing has failed. Every slot is used at most once, which is what makes the inputs
of a step independent.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from rbd.model.part import Part

WORKS = 0
FAILED = 1


class Element(NamedTuple):
    """A leaf of the static structure: a component, or a group that is solved as a whole.

    Elements fail independently of each other.
    """

    name: str
    part: Part


class Wiring(NamedTuple):
    """A network between node 0, the source, and node 1, the target, neither of which can fail.

    Positions refer to the inputs of the gate that holds the wiring; each is used once.
    """

    #: (from, to, position, one way only); a position of None is a perfect wire.
    links: tuple[tuple[int, int, int | None, bool], ...]
    #: (node, position) for each node that can fail.
    nodes: tuple[tuple[int, int], ...]


@dataclass(frozen=True, slots=True)
class Vote:
    """Has failed when at least k inputs have: k = 1 is a series, and k = n a parallel group."""

    inputs: tuple[int, ...]
    k: int


@dataclass(frozen=True, slots=True)
class Parity:
    """Has failed when exactly one of its two inputs has."""

    inputs: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Mesh:
    """Has failed when no path through the wiring works."""

    inputs: tuple[int, ...]
    wiring: Wiring


Gate: TypeAlias = Vote | Parity | Mesh


@dataclass(frozen=True, slots=True)
class Core:
    """Gates that share inputs, and so cannot be evaluated one by one. The last is the result.

    The gates have slots of their own: 0, then the core's inputs, then the gates in order.
    """

    inputs: tuple[int, ...]
    gates: tuple[Gate, ...]


Step: TypeAlias = Gate | Core


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    elements: list[Element]
    steps: list[Step]
    #: The literal of the whole system: WORKS or FAILED where the structure alone decides.
    top: int
    #: The names that the model gives to the results of steps, by slot.
    names: dict[int, str]
    #: What networks lost because it lies on no path, each in a sentence.
    dead_ends: list[str]

    @property
    def first_step(self) -> int:
        """The slot that the first step fills."""
        return len(self.elements) + 1

    @property
    def coherent(self) -> bool:
        """Whether no negation is left, so that no failure can make the system work again."""
        return (self.top == FAILED or not self.top & 1) and all(map(is_monotone, self.steps))


def is_monotone(step: Step) -> bool:
    # A mesh keeps a link that has failed for good, as a house event's may; that is no negation.
    if isinstance(step, Parity) or any(each & 1 and each != FAILED for each in step.inputs):
        return False
    return not isinstance(step, Core) or all(map(is_monotone, step.gates))
