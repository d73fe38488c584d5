"""From the units of a standby block to spares: which are alike, and how each one waits."""

from collections.abc import Hashable, Sequence
from typing import Any

from rbd.laws.law import Law
from rbd.laws.parameters import Value
from rbd.model.component import Component
from rbd.model.model import Model
from rbd.model.part import Part, walk
from rbd.reduction.reducer import reduce
from rbd.solvers.convolution.units import EvenSpare, Spare, UnevenSpare
from rbd.solvers.solution import Solution


def spare_of(unit: Part, law: Law, dormancy: Value) -> Spare | None:
    """The unit, whose life is `law`, as a spare; None where its ageing is too involved."""
    speed = _waiting_speed(unit, dormancy)
    if speed is not None:
        return EvenSpare(law, speed)
    model = Model(unit)
    solution = Solution(model, reduce(model))
    speeds = [_waiting_speed(element.part, dormancy) for element in solution.plan.elements]
    if any(each is None for each in speeds):
        return None
    return UnevenSpare(law, solution, tuple(map(EvenSpare, solution.laws, speeds)))


def _waiting_speed(unit: Part, dormancy: Value) -> Value | None:
    """The speed of the unit's whole clock while it waits, if it has one clock."""
    parts = walk([unit])
    owns = [
        getattr(part, "dormancy", None)
        for part in parts
        if not part.parts and getattr(getattr(part, "law", None), "_timed", True)
    ]
    speeds = {dormancy if own is None else own for own in owns} or {dormancy}
    if len(speeds) > 1:
        return None
    (speed,) = speeds
    # A spare of the unit's own keeps its own dormancy, while the clock around it slows down.
    has_spares = any(part._dynamic and part.parts for part in parts)
    is_bound = has_spares and speed not in (0, 1) and any(own is not None for own in owns)
    return None if is_bound else speed


def prototypes(units: Sequence[Part]) -> list[Part]:
    """For each unit the first that is like it, so that their work is done once."""
    first: dict[Hashable, Part] = {}
    return [first.setdefault(_likeness(unit), unit) for unit in units]


def _likeness(unit: Part) -> tuple[Any, ...]:
    """Equal for units that differ in nothing but their names."""
    numbers = {part: number for number, part in enumerate(walk([unit]))}

    def fields(part: Part) -> Any:
        if isinstance(part, Component):
            law = part.law
            assert law is not None
            data = law._constructor, *map(_comparable, law._parameters.items())
            return type(law), data if law._parameters else law, part.duty, part.dormancy
        ignored = ("name", "label", "parts")
        return tuple(_comparable(each) for each in vars(part).items() if each[0] not in ignored)

    return tuple((type(x), fields(x), tuple(numbers[y] for y in x.parts)) for x in numbers)


def _comparable(field: tuple[str, Any]) -> Hashable:
    try:
        hash(field)
    except TypeError:
        return field[0], id(field[1])
    return field
