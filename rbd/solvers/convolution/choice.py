"""Choose the method for a standby block whose units have any laws."""

import numpy as np

from rbd.laws.law import Law
from rbd.laws.parameters import Value
from rbd.model.blocks import KofN, Series, Standby
from rbd.model.gates import failures_needed
from rbd.model.part import Part, walk
from rbd.solvers.convolution.cold import Mixture, running_totals, total
from rbd.solvers.convolution.restated import Hot, Restated
from rbd.solvers.convolution.sliding import Sliding
from rbd.solvers.convolution.stock import prototypes, spare_of
from rbd.solvers.convolution.succession import Succession
from rbd.solvers.convolution.units import EvenSpare, Spare
from rbd.solvers.lifetime import life_of

#: Each standby block inside another costs Python frames.
_MOST_NESTING = 15


def standby_law(group: Part, title: str) -> Law | None:
    """The law of an unrepaired block with no rules on it, or None where no method here fits.

    The work is left to the first question.
    """
    if not isinstance(group, Standby):
        return None
    if not _comes_apart(group):
        return _with_shared_in_series(group, title)
    units = prototypes(group.units)
    laws = {unit: life_of(unit) for unit in dict.fromkeys(units)}
    lives, waiting = [laws[unit] for unit in units], units[group.active :]
    found = {unit: spare_of(unit, laws[unit], group.dormancy) for unit in dict.fromkeys(waiting)}
    spares = [spare for unit in waiting if (spare := found[unit]) is not None]
    if len(spares) < len(waiting):
        return None
    switch = life_of(group.switch) if isinstance(group.switch, Part) else group.switch
    if not spares or (switch == 1 and _all_wait_at(1, spares)):
        return Hot(title, life_of(KofN(group.active, *group.units)), lives, group.active)
    if group.active == 1:
        return _one_place(title, lives[0], spares, switch)
    return _several_places(title, lives[: group.active], spares, switch)


def _with_shared_in_series(group: Standby, title: str) -> Law | None:
    """What every unit needs, such as one power supply, always runs and can stand before them."""
    needs = [_in_series(unit) for unit in group.units]
    shared = set(needs[0]).intersection(*needs)
    rests = [[part for part in each if part not in shared] for each in needs]
    if not (shared and all(rests)):
        return None
    units = (Series(*rest) for rest in rests)
    plain = group._with(parts=(*units, *group.parts[len(rests) :]))
    whole = Series(*(part for part in needs[0] if part in shared), plain)
    if not (_comes_apart(whole) and (inner := standby_law(plain, title))):
        return None
    return Restated(title, life_of(whole), f"shared parts in series, {inner._method}")


def _in_series(unit: Part) -> list[Part]:
    """The parts inside the unit, none of them a series itself, that each fail it alone."""
    others = {part for part in walk([unit]) if failures_needed(part) != 1}
    return [part for part in walk([unit], leaves=others) if part in others]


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


def _comes_apart(group: Part) -> bool:
    """Whether the parts of the group share nothing, and are not nested too deeply."""
    parts = walk([group])
    depths: dict[Part, int] = {}
    for part in parts:
        depths[part] = part._dynamic + max((depths[each] for each in part.parts), default=0)
    apart = sum(len(walk([part])) for part in group.parts)
    return depths[group] <= _MOST_NESTING and apart == len(parts) - 1
