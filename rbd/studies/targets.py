"""What a sweep varies: a parameter or symbol, one part's own argument, or its spares."""

import inspect
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

from rbd.design.redundancy import require_sparable, with_spares
from rbd.errors import LimitError, ModelError, about, listed, quoted, suggestion
from rbd.laws.exponential import Exponential
from rbd.laws.fixed import Fixed
from rbd.laws.law import Law
from rbd.laws.parameters import Value, exact, is_symbolic, whole
from rbd.laws.traced import Parameter, ancestry
from rbd.model.component import Component
from rbd.model.house import HouseEvent
from rbd.model.lowering import changed
from rbd.model.model import Model
from rbd.model.part import Part
from rbd.model.variation import PROBABILITIES, Swapping, arguments_of, law_with, part_with
from rbd.studies.traces import Traces, in_decimal

#: The power of time in the unit of each argument, where its name tells.
_DIMENSIONS = {
    **dict.fromkeys(["rate", "rates", "repair_rate", "test_rate"], -1),
    **dict.fromkeys(["mttf", "mttr", "mean", "scale", "location", "time"], 1),
    **dict.fromkeys(["interval", "first", "duration"], 1),
    **dict.fromkeys([*PROBABILITIES, "shape", "cv", "phases", "factor"], 0),
}
MOST_SPARES = 10_000
_FAILURE = ("law", "rate", "mttf", "reliability", "unreliability")


class Target:
    #: The power of time in its unit, or None where the model does not tell.
    dimension: int | None = 0
    #: Whether the variants differ in their numbers alone.
    renumbers = True
    #: Whether the time of the question depends on it.
    moves_time = False
    #: Whether the measure changes in steps with it, so that a flat stretch is an answer.
    is_stepwise = False

    def at(self, value: Value) -> tuple[Model, Value]:
        """The model, and the time of the question, for one value."""
        raise NotImplementedError


class Named(Target):
    """A `Parameter` or a sympy symbol, wherever it is used."""

    def __init__(self, model: Model, t: Value, traces: Traces, name: str) -> None:
        self._model, self._t, self._name = model, t, name
        self._sources = [x for x in traces.order if isinstance(x, Parameter) and x.name == name]
        if len(set(self._sources)) > 1:
            raise ModelError(
                f"parameters with different values are named {quoted(name)}; rename one"
            )
        self._following = traces.following(self._sources)
        ids, own = set(map(id, self._following)), set(map(id, self._sources))
        self._parts = traces.holding(lambda x: id(x) in ids or name in _symbols(x))
        self.moves_time = id(t) in ids
        uses = [(key, x) for part in self._parts for key, x in traces.places[part]]
        steps = ("demand", "capacities")
        self.is_stepwise = any(key in steps and id(x) in ids for key, x in uses)
        direct = [key for key, x in uses if id(x) in own or getattr(x, "name", None) == name]
        dimensions = {_DIMENSIONS.get(key) for key in direct + ["time"] * (id(t) in own)}
        self.dimension = dimensions.pop() if len(dimensions) == 1 else None

    def at(self, value: Value) -> tuple[Model, Value]:
        new = in_decimal(self._following, {id(each): value for each in self._sources})

        def swap(_: str, number: Value) -> Value:
            if symbols := _symbols(number).get(self._name):
                return _plain(number.subs(dict.fromkeys(symbols, exact(value))))
            return new.get(id(number), number)

        return Swapping(swap).model(self._model, self._parts), swap("t", self._t)


class Own(Target):
    """One argument of one part. Others that shared its law or its parameter keep theirs."""

    def __init__(self, model: Model, t: Value, part: Part, key: str) -> None:
        self._model, self._t, self._part, self._key = model, t, part, key
        self.dimension = _DIMENSIONS.get(key.removeprefix("repair."))
        self.is_stepwise = key == "demand"

    def at(self, value: Value) -> tuple[Model, Value]:
        name = self._part.name
        model = changed(self._model, lambda x: self._with(x, value) if x.name == name else x)
        return model, self._t

    def _with(self, part: Part, value: Value) -> Part:
        key = self._key
        if not isinstance(part, Component) or key in ("duty", "dormancy"):
            return part_with(part, {key: value})
        if key == "mttr":
            return part_with(part, {"repair": None, "mttr": value})
        if key in _shorthands(part.law):
            return part_with(part, {**dict.fromkeys(_FAILURE), key: value})
        role, _, key = key.rpartition(".")
        with about(part._title):
            law = law_with(getattr(part, role or "law"), {key: value})
        return part_with(part, {"mttr": None, "repair": law} if role else {"law": law})


class Spares(Target):
    """The number of like spares that back a component."""

    renumbers = False

    def __init__(self, model: Model, t: Value, part: Component, cold: bool) -> None:
        require_sparable(model, [part])
        self._model, self._t, self._name, self._cold = model, t, part.name, cold

    def at(self, value: Value) -> tuple[Model, Value]:
        count = whole(float(value), "the number of spares", least=0)
        if count > MOST_SPARES:
            raise LimitError(f"a component can be given at most {MOST_SPARES:,} spares")
        return with_spares(self._model, {self._name: count}, self._cold), self._t


def target(model: Model, t: Value, name: str, cold: bool) -> Target:
    """A parameter's name wins over a part's argument that is spelled the same."""
    if not isinstance(name, str):
        raise ModelError(f'name what to vary, as in "pump.rate", not {name!r}')
    traces = Traces(model, t)
    names = _names(traces)
    owners = [] if name in names else list(_owners(model, name))
    for part, key in owners:
        if key == "spares" and isinstance(part, Component) and key in _keys(part):
            return Spares(model, t, part, cold)
    own = next(((part, key) for part, key in owners if key in _keys(part)), None)
    if own is None and name not in names:
        raise _unknown(model, name, names, owners)
    if cold:
        raise ModelError('cold is for added spares, so it goes with a name such as "pump.spares"')
    return Named(model, t, traces, name) if own is None else Own(model, t, *own)


def _unknown(
    model: Model, name: str, names: list[str], owners: list[tuple[Part, str]]
) -> ModelError:
    if name in model.named or owners:
        part, key = (model.named[name], "") if name in model.named else owners[0]
        choices = [f"{part.name}.{each}" for each in _keys(part)]
        problem = f"has no number {quoted(key)}" if key else "is not a number"
        hint = f"vary one of {listed(choices, 14)}" if choices else "it has none to vary"
        return ModelError(f"{part._title} {problem}; {hint}")
    if any(getattr(each, "name", None) == name for each in ancestry([model.mission_time])):
        return ModelError(
            f"parameter {quoted(name)} is used only in the mission time, which this question "
            "does not take, so it has no effect"
        )
    owner, dot, _ = name.partition(".")
    hint = suggestion(name, names)
    if dot and not hint:
        return ModelError(f"no part is named {quoted(owner)}{suggestion(owner, model.named)}")
    known = f"one of {listed(names)}, or " if names else ""
    return ModelError(
        f"no number that can be varied depends on a parameter {quoted(name)}"
        + (hint or f'; give {known}an argument of a part, as in "pump.rate"')
    )


def _names(traces: Traces) -> list[str]:
    """Of the parameters and the symbols. In a hazard, t is the time."""
    numbers = (each for place in traces.places.values() for each in place)
    symbols = [name for key, x in numbers for name in _symbols(x) if (key, name) != ("hazard", "t")]
    parameters = [each.name for each in traces.order if isinstance(each, Parameter)]
    return list(dict.fromkeys([*parameters, *sorted(symbols)]))


def _owners(model: Model, name: str) -> Iterator[tuple[Part, str]]:
    """Each way to read the name as a part's and then an argument's, the longest part first."""
    for cut in reversed(range(len(name))):
        if name[cut] == "." and name[:cut] in model.named:
            yield model.named[name[:cut]], name[cut + 1 :]


def _keys(part: Part) -> list[str]:
    if isinstance(part, HouseEvent):
        return []
    if not isinstance(part, Component):
        return [key for key, x in arguments_of(part).items() if not isinstance(x, tuple)]
    repair = ["mttr"] if part.repair is None or type(part.repair) is Exponential else []
    repair += [f"repair.{key}" for key in _law_keys(part.repair)]
    failure = dict.fromkeys([*_shorthands(part.law), *_law_keys(part.law)])
    return [*failure, *repair, "duty", "dormancy", "spares"]


def _shorthands(law: Law | None) -> tuple[str, ...]:
    """The arguments of a component that give a law of this kind."""
    if law is None:
        return _FAILURE[1:]
    return {Exponential: _FAILURE[1:3], Fixed: _FAILURE[3:]}.get(type(law), ())


def _law_keys(law: Law | None) -> list[str]:
    if law is None or not law._parameters:
        return []
    constructor, _ = law._stated()
    keys = inspect.signature(getattr(law, constructor) if constructor else type(law)).parameters
    return [key for key in keys if key not in ("available", "distribution", "recipe", "inputs")]


def _symbols(number: Value) -> dict[str, list[Any]]:
    """By name: symbols with different assumptions can have the same one."""
    found: dict[str, list[Any]] = {}
    for symbol in number.free_symbols if is_symbolic(number) else ():
        found.setdefault(symbol.name, []).append(symbol)
    return found


def _plain(expression: Any) -> Value:
    """As a Python number, once no symbol is left."""
    if expression.is_Rational:
        return Fraction(int(expression.p), int(expression.q))
    if not expression.free_symbols and expression.is_real:
        return Decimal(str(exact(expression).evalf(60)))
    return expression
