"""Choose the method for a standby block whose units have any laws."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from rbd.laws.law import Law
from rbd.laws.parameters import Value
from rbd.model.blocks import KofN, Standby
from rbd.model.component import Component
from rbd.model.model import Model
from rbd.model.part import Part, walk
from rbd.reduction.reducer import reduce
from rbd.solvers.convolution.cold import Mixture, running_totals, total
from rbd.solvers.convolution.hot import Hot
from rbd.solvers.convolution.sliding import Sliding
from rbd.solvers.convolution.succession import Succession
from rbd.solvers.convolution.units import EvenSpare, Spare, UnevenSpare
from rbd.solvers.lifetime import life_of
from rbd.solvers.solution import Solution

#: Each standby block inside another costs Python frames.
_MOST_NESTING = 15


def standby_law(group: Part, title: str) -> Law | None:
    """The law of an unrepaired block with no rules on it, or None where no method here fits.

    The work is left to the first question.
    """
    if not (isinstance(group, Standby) and _comes_apart(group)):
        return None
    units = _prototypes(group.units)
    laws = {unit: life_of(unit) for unit in dict.fromkeys(units)}
    lives, waiting = [laws[unit] for unit in units], units[group.active :]
    found = {unit: _spare(unit, laws[unit], group.dormancy) for unit in dict.fromkeys(waiting)}
    spares = [spare for unit in waiting if (spare := found[unit]) is not None]
    if len(spares) < len(waiting):
        return None
    switch = life_of(group.switch) if isinstance(group.switch, Part) else group.switch
    if not spares or (switch == 1 and _all_wait_at(1, spares)):
        return Hot(title, life_of(KofN(group.active, *group.units)), lives, group.active)
    if group.active == 1:
        return _one_place(title, lives[0], spares, switch)
    return _several_places(title, lives[: group.active], spares, switch)


def _several_places(
    title: str, running: list[Law], spares: list[Spare], switch: Value
) -> Law | None:
    # Unlike spares tie the places together, as does a switch that serves more than once.
    if len(set(spares)) > 1 or (isinstance(switch, Law) and len(spares) > 1):
        return None
    adds_up = _add_up(spares, switch)

    def place(first: Law) -> tuple[Law, ...]:
        if adds_up:
            return tuple(running_totals(title, [first, *(spare.law for spare in spares)]))
        stocks = (spares[: count + 1] for count in range(len(spares)))
        return first, *(Succession(title, first, stock, switch) for stock in stocks)

    places = {law: place(law) for law in dict.fromkeys(running)}
    return Sliding(title, [places[law] for law in running], switch if adds_up else 1)


def _one_place(title: str, first: Law, spares: list[Spare], switch: Value) -> Law:
    if not _add_up(spares, switch):
        return Succession(title, first, spares, switch)
    laws = [first, *(spare.law for spare in spares)]
    return (
        total(title, laws) if switch == 1 else Mixture(title, running_totals(title, laws), switch)
    )


def _add_up(spares: list[Spare], switch: Value) -> bool:
    """Whether the spares are cold, and each one that is reached takes the same trial."""
    if isinstance(switch, Law) or not _all_wait_at(0, spares):
        return False
    return switch == 1 or not any(_may_start_failed(spare.law) for spare in spares)


def _may_start_failed(law: Law) -> bool:
    if not law._symbols():
        return bool(law._chance(np.zeros(1)).fails[0])
    return not (law._timed and law._parameters)


def _all_wait_at(speed: int, spares: list[Spare]) -> bool:
    return all(isinstance(spare, EvenSpare) and spare.speed == speed for spare in spares)


def _comes_apart(group: Standby) -> bool:
    """Whether the units and the switch share nothing, and are not nested too deeply."""
    parts = walk([group])
    depths: dict[Part, int] = {}
    for part in parts:
        depths[part] = part._dynamic + max((depths[each] for each in part.parts), default=0)
    apart = sum(len(walk([part])) for part in group.parts)
    return depths[group] <= _MOST_NESTING and apart == len(parts) - 1


def _spare(unit: Part, law: Law, dormancy: Value) -> Spare | None:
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


def _prototypes(units: Sequence[Part]) -> list[Part]:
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
