"""A model as a Galileo file that Storm reads."""

import json
import re
from collections import Counter
from itertools import count
from typing import Any

from rbd.errors import UnsupportedError, about
from rbd.formats.galileo.events import attributes_of
from rbd.formats.galileo.gates import word_of
from rbd.formats.galileo.statements import NOTE
from rbd.formats.references import warn
from rbd.laws.parameters import is_symbolic
from rbd.laws.traced import Traced
from rbd.model.blocks import Standby
from rbd.model.component import Component
from rbd.model.conversion import to_fault_tree
from rbd.model.dynamic import Spare
from rbd.model.gates import Or
from rbd.model.lowering import changed
from rbd.model.model import Model
from rbd.model.part import Part, walk

_UNSAFE = re.compile(r"[^A-Za-z0-9_.\-]")
#: The speed of a part that does not wait, as distinct from a dormancy of 1.
_RUNNING = None


def write(model: Model) -> str:
    _check(model)
    model = _with_spare_gates(to_fault_tree(model))
    parts = [*reversed([part for part in model.parts if part.parts]), *model.rules]
    parts += [part for part in model.parts if not part.parts]
    names, speeds = _identifiers(parts), _waiting_speeds(model)
    unit = None if model.time_unit == "h" else model.time_unit
    lines = _note(None, name=model.name, time_unit=unit, mission_time=model.mission_time)
    lines.append(f'toplevel "{names[model.top]}";')
    for part in parts:
        if isinstance(part, Component):
            with about(part._title):
                body = attributes_of(part, _dormancy(part, speeds[part]))
        else:
            body = " ".join([word_of(part), *(f'"{names[each]}"' for each in part.parts)])
        name = names[part]
        lines += _note(name, name=None if part.name == name else part.name, label=part.label)
        lines.append(f'"{name}" {body};')
    _warn(model)
    return "\n".join([*lines, ""])


def _check(model: Model) -> None:
    if model.crews is not None or model.stop_when_down:
        setting = "stop_when_down" if model.stop_when_down else "crews"
        raise UnsupportedError(f"Galileo cannot hold {setting}; use .yaml")
    for part in (*model.parts, *model.rules):
        if any(map(is_symbolic, _values(part))):
            raise UnsupportedError(f"Galileo cannot hold the symbols of {part._title}; use .yaml")


def _values(part: Part) -> list[Any]:
    values = [*vars(part).values(), *getattr(part, "_given", {}).values()]
    return values + [each for law in values for each in getattr(law, "_parameters", {}).values()]


def _warn(model: Model) -> None:
    for part in (*model.parts, *model.rules):
        if any(isinstance(value, Traced) for value in _values(part)):
            warn(part._title, "Galileo holds named and uncertain values only as plain numbers")
            break
    if repaired := [each for each in model.components if each.repair is not None]:
        warn(repaired[0]._title, "Galileo holds its repair rate, but Storm refuses a file with one")


def _with_spare_gates(model: Model) -> Model:
    """Each running place of a standby block is a spare gate, and they share its spares."""
    places = Counter(each for part in (*model.parts, *model.rules) for each in part.parts)
    for block in model.parts:
        if not isinstance(block, Standby):
            continue
        if block.switch != 1:
            raise UnsupportedError(f"Galileo cannot hold the switch of {block._title}; use .yaml")
        for unit in block.units:
            inner = Counter([unit, *(each for part in walk([unit]) for each in part.parts)])
            if shared := [part for part, uses in inner.items() if uses < places[part]]:
                raise UnsupportedError(
                    f"Galileo cannot hold {block._title}, because {shared[0]._title} is also used "
                    "outside its unit; use .yaml"
                )

    def gate(part: Part) -> Part:
        if not isinstance(part, Standby):
            return part
        running, spares = part.units[: part.active], part.units[part.active :]
        gates = [Spare(unit, *spares, dormancy=part.dormancy) for unit in running]
        whole = gates[0] if len(gates) == 1 else Or(*gates)
        return whole._with(name=part.name, label=part.label)

    return changed(model, gate)


def _waiting_speeds(model: Model) -> dict[Part, set[float]]:
    """The speeds at which the gates around each part may let it wait; two say enough."""
    speeds: dict[Part, set[float | None]] = {part: set() for part in model.parts}
    for part in reversed(model.parts):
        own = set(list(speeds[part])[:3]) or {_RUNNING}
        for position, each in enumerate(part.parts):
            speeds[each] |= own
            if position and isinstance(part, Spare):
                speeds[each] |= {part.dormancy * (1 if its is None else its) for its in own}
    return {part: {each for each in its if each is not None} for part, its in speeds.items()}


def _dormancy(component: Component, speeds: set[float]) -> float:
    if component.dormancy is not None:
        return float(component.dormancy)
    if len(speeds) > 1 and component.law is not None and component.law._timed:
        raise UnsupportedError(
            "it waits at several speeds, and Galileo holds one; give it a dormancy, or use .yaml"
        )
    return float(min(speeds, default=1))


def _identifiers(parts: list[Part]) -> dict[Part, str]:
    """Names that every tool reads. A note keeps the real one."""
    names = {part: part.name for part in parts if part.name and not _UNSAFE.search(part.name)}
    taken, numbers = set(names.values()), count(1)
    for part in parts:
        if part not in names:
            name = stem = _UNSAFE.sub("_", part.name or type(part).__name__)
            while name in taken or (part.name is None and name == stem):
                name = f"{stem}_{next(numbers)}"
            names[part] = name
            taken.add(name)
    return names


def _note(of: str | None, **facts: Any) -> list[str]:
    stated = {key: value for key, value in facts.items() if value is not None}
    if not stated:
        return []
    # A slash could open a comment of the other kind.
    text = json.dumps(stated if of is None else {"of": of} | stated).replace("/", "\\u002f")
    return [f"{NOTE} {text}"]
