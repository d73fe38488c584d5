"""A partly reduced plan as blocks again, so that it can be drawn."""

from collections.abc import Sequence
from typing import NamedTuple

from rbd.model.blocks import KofN, Parallel, Series
from rbd.model.component import Component
from rbd.model.gates import Not, Xor
from rbd.model.part import Part
from rbd.reduction.plan import Core, Gate, Mesh, Parity, Plan
from rbd.render.network import MixedNetwork
from rbd.render.outline import Outline
from rbd.render.sheet import Marks, sheet_dot


class Stage(NamedTuple):
    top: Part
    #: The block that has just been made, and its negation.
    result: list[Part]

    def to_dot(self, depth: int | None = None) -> str:
        marks = Marks(classes={part: ["result"] for part in self.result})
        return sheet_dot(Outline(self.top, depth=depth), None, marks)


def stage(plan: Plan, names: Sequence[str], folded: int, result: int | None) -> Stage:
    """The system once every slot up to `folded` is one block. The slot `result` stands out."""
    literals = _constants()
    for slot, (name, part) in enumerate(plan.elements, 1):
        is_folded = slot <= folded and not isinstance(part, Component)
        literals += _both(Component(name) if is_folded else part)
    for slot, step in enumerate(plan.steps, plan.first_step):
        if slot <= folded:
            part = Component(names[slot])
        elif isinstance(step, Core):
            inner = _constants()
            for literal in step.inputs:
                inner += [literals[literal], literals[literal ^ 1]]
            for gate in step.gates[:-1]:
                inner += _both(_block(gate, inner))
            part = _block(step.gates[-1], inner)._with(name=plan.names.get(slot))
        else:
            part = _block(step, literals)._with(name=plan.names.get(slot))
        literals += _both(part)
    marked = [] if result is None else literals[2 * result : 2 * result + 2]
    return Stage(literals[plan.top], marked)


def _constants() -> list[Part]:
    return [Component("never fails"), Component("always failed")]


def _both(part: Part) -> list[Part]:
    """A part and its negation."""
    return [part, Component(f"not {part.name}") if isinstance(part, Component) else Not(part)]


def _block(gate: Gate, literals: list[Part]) -> Part:
    parts = tuple(literals[literal] for literal in gate.inputs)
    if isinstance(gate, Mesh):
        links, nodes = gate.wiring
        network = MixedNetwork(
            [(u, v, None if at is None else parts[at]) for u, v, at, _ in links],
            0,
            1,
            nodes={0: None, 1: None} | {node: parts[at] for node, at in nodes},
        )
        return network._with(one_way=tuple(link[3] for link in links))
    # A gate inside a core may list a part twice, which the constructors would refuse.
    if isinstance(gate, Parity):
        return Xor(*_constants())._with(parts=parts)
    if gate.k in (1, len(parts)):
        return (Series if gate.k == 1 else Parallel)(parts[0])._with(parts=parts)
    return KofN(1, parts[0])._with(parts=parts, k=len(parts) - gate.k + 1)
