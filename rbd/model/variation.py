"""Every place where a number can sit in a model, and the model with other numbers there.

Parts and laws are built again by their constructors, so a new number meets the same checks as
the first.
"""

from collections.abc import Callable, Container, Iterator, Mapping
from typing import Any, TypeAlias

from rbd.errors import UnsupportedError, about
from rbd.laws.law import Law
from rbd.laws.parameters import Value
from rbd.model.blocks import Standby
from rbd.model.capacity import Capacity
from rbd.model.chain import MarkovChain
from rbd.model.common_cause import CommonCause
from rbd.model.component import Component
from rbd.model.dynamic import Spare
from rbd.model.house import HouseEvent
from rbd.model.lowering import changed
from rbd.model.model import Model
from rbd.model.part import Part
from rbd.model.rules import FunctionalDependency, LoadRule

#: Takes an argument's name and its number; gives a new number, or the very same one.
Swap: TypeAlias = Callable[[str, Value], Value]

#: The arguments that lie between 0 and 1.
PROBABILITIES = frozenset(
    {"reliability", "unreliability", "probability", "duty", "dormancy", "switch"}
    | {"beta", "mgl", "alpha", "phi", "coverage", "test_failure", "restart_failure"}
)
_FIELDS: dict[type[Part], tuple[str, ...]] = {
    Standby: ("dormancy", "switch"),
    Spare: ("dormancy",),
    LoadRule: ("factor",),
    FunctionalDependency: ("probability",),
    CommonCause: ("beta", "mgl", "alpha", "phi"),
    Capacity: ("demand", "capacities"),
}


def arguments_of(owner: Part | Law) -> dict[str, Any]:
    """The numbers, tuples of numbers and laws that a part or a law was given, by name."""
    if isinstance(owner, Law):
        if frozen := _classic_scipy(owner):
            return {"args": frozen.args, **frozen.kwds}
        # A law of the user's own class does not say what it was given, but may have kept it.
        return dict(owner._stated()[1] or vars(owner))
    if isinstance(owner, HouseEvent):
        return {}
    if isinstance(owner, Component):
        return {**owner._given, "duty": owner.duty, "dormancy": owner.dormancy}
    if isinstance(owner, MarkovChain):
        return {"rates": tuple(rate for *_, rate in owner.transitions)}
    keys = next((keys for kind, keys in _FIELDS.items() if isinstance(owner, kind)), ())
    values = {key: getattr(owner, key) for key in keys}
    return {key: x for key, x in values.items() if x is not None and not isinstance(x, Part)}


def numbers_in(owner: Part | Law) -> Iterator[tuple[str, Value]]:
    """Each number of a part or a law, those of its laws included, with its argument's name."""
    for key, value in arguments_of(owner).items():
        if isinstance(value, Law):
            yield from numbers_in(value)
        elif isinstance(value, tuple | list):
            yield from ((key, each) for each in value)
        elif value is not None:
            yield key, value


def law_with(law: Law, changes: Mapping[str, Any]) -> Law:
    kind: Any = type(law)
    arguments = {**arguments_of(law), **changes}
    if frozen := _classic_scipy(law):
        shapes = map(float, arguments.pop("args"))
        return kind(frozen.dist(*shapes, **{key: float(x) for key, x in arguments.items()}))
    constructor, stated = law._stated()
    if not stated:
        raise UnsupportedError(
            f"a law of the class {kind.__name__} cannot be built again with other numbers; "
            "use one of rbd's laws"
        )
    return (getattr(kind, constructor) if constructor else kind)(**arguments)


def part_with(part: Part, changes: Mapping[str, Any]) -> Part:
    """The part with some of its `arguments_of` changed."""
    new = {**arguments_of(part), **changes}
    common: dict[str, Any] = {"name": part.name, "label": part.label}
    match part:
        case Component():
            return Component(**new, **common)
        case Standby():
            new.setdefault("switch", part.switch)
            return Standby(*part.units, active=part.active, **new, **common)
        case LoadRule():
            common |= {"while_failed": part.while_failed, "while_working": part.while_working}
            return LoadRule(part.part, **new, **common)
        case Capacity():
            capacities = dict(zip(part.parts, new["capacities"], strict=True))
            return Capacity(new["demand"], capacities, **common)
        case MarkovChain():
            rates = zip(part.transitions, new["rates"], strict=True)
            moves = [(start, end, rate) for (start, end, _), rate in rates]
            return MarkovChain(moves, up=part.up, initial=part.initial, **common)
    kind: Any = type(part)
    return kind(*part.parts, **new, **common)


class Swapping:
    """Applies a swap to parts. A law that several of them share stays one law."""

    def __init__(self, swap: Swap) -> None:
        self._swap = swap
        self._laws: dict[int, Law] = {}

    def part(self, part: Part) -> Part:
        with about(part._title):
            changes = self._changes(part)
        return part_with(part, changes) if changes else part

    def model(self, model: Model, components: Container[Part]) -> Model:
        """Of the components, only those that are named need to be looked at."""

        def change(part: Part) -> Part:
            is_spared = isinstance(part, Component) and part not in components
            return part if is_spared else self.part(part)

        return changed(model, change)

    def _changes(self, owner: Part | Law) -> dict[str, Any]:
        arguments = arguments_of(owner)
        new = {key: self._value(key, value) for key, value in arguments.items()}
        return {key: value for key, value in new.items() if value is not arguments[key]}

    def _value(self, key: str, value: Any) -> Any:
        if isinstance(value, Law):
            if id(value) not in self._laws:
                changes = self._changes(value)
                self._laws[id(value)] = law_with(value, changes) if changes else value
            return self._laws[id(value)]
        if isinstance(value, tuple | list):
            new = tuple(self._swap(key, each) for each in value)
            return value if all(a is b for a, b in zip(new, value, strict=True)) else new
        return value if value is None else self._swap(key, value)


def _classic_scipy(law: Law) -> Any:
    """The frozen scipy distribution behind a law, which keeps its arguments as they were given."""
    distribution = law._parameters.get("distribution")
    return distribution if hasattr(distribution, "kwds") else None
