"""What the design questions have in common: a subject, a time, a target and named components."""

import math
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from rbd.errors import ModelError, UnsupportedError, quoted, suggestion
from rbd.laws.chance import Array, Chance
from rbd.laws.law import Law
from rbd.laws.parameters import complement, is_symbolic, non_negative, positive, probability
from rbd.model.component import Component
from rbd.model.house import HouseEvent
from rbd.model.model import Model
from rbd.model.part import Part, walk
from rbd.reduction.plan import Plan
from rbd.render import numbers
from rbd.system import System

#: Rounding must not decide: two parts of 0.9 in parallel do reach 0.99.
ROUNDING = 1e-12
#: A cumulative hazard beyond any whose reliability a float can hold.
HOPELESS = 800.0


def hazards(pairs: Array) -> Array:
    """−ln R of (fails, works) pairs: one finite number that orders them in both tails."""
    return np.minimum(Chance(pairs[..., 1], pairs[..., 0]).cumulative_hazard, HOPELESS)


def shown(pair: Array) -> str:
    """The reliability of a (fails, works) pair, for people."""
    return numbers.probability(pair[1], pair[0])


class Target(NamedTuple):
    """A probability to reach, with its complement taken in decimal."""

    fails: float
    works: float

    @classmethod
    def of(cls, value: Any, name: str = "target") -> "Target":
        if isinstance(value, Real | Decimal) and 1 < float(value) < 100:
            share = f"{float(value) / 100:.12g}"
            raise ModelError(
                f"{name} must be between 0 and 1; for {float(value):.12g} %, give {share}"
            )
        target = cls(works=float(probability(numeric(value, name), name)), fails=complement(value))
        if not target.fails:
            raise ModelError(f"a {name} of 1 cannot be reached with parts that fail; give less")
        if not target.works:
            raise ModelError(f"{name} must be above 0")
        return target

    @property
    def hazard(self) -> float:
        return float(hazards(np.array(self)))

    @property
    def most_hazard(self) -> float:
        """The largest cumulative hazard that counts as meeting it."""
        return self.hazard * (1 + ROUNDING)

    def is_met(self, pair: Array) -> bool:
        return bool(hazards(pair) <= self.most_hazard)

    def out_of_reach(self, limit: str) -> ModelError:
        return ModelError(f"the target {shown(np.array(self))} cannot be reached: {limit}")


def numeric(value: Any, name: str) -> Any:
    if is_symbolic(value):
        raise ModelError(f"{name} must be a number, not {value}")
    return value


def flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise ModelError(f"{name} must be true or false, not {value!r}")
    return bool(value)


def as_system(subject: Any) -> System:
    """A system; or the one that consists of a part, or of a component with a law."""
    if isinstance(subject, System):
        return subject
    if isinstance(subject, Law) or hasattr(subject, "dist"):
        return System(Component("unit", subject))
    if not isinstance(subject, Part):
        raise ModelError(f"give a System, a part or a law, not {type(subject).__name__}")
    return System(subject)


def one_time(t: Any) -> float | None:
    return None if t is None else float(non_negative(numeric(t, "the time"), "the time"))


def pair_at(system: System, t: float | None) -> Array:
    """(unreliability, reliability), from one evaluation."""
    works, fails = system._lifetime._mission(t, 0)
    return np.array([fails[0], works[0]])


def ratio(top: float, bottom: float) -> float | None:
    """How many times the one is the other; None for 0/0 and ∞/∞."""
    if top == bottom and top in (0, math.inf):
        return None
    return top / bottom if bottom else math.inf


def require_coherent(plan: Plan, subject: str) -> None:
    if not plan.coherent:
        raise UnsupportedError(
            f"with negations a better part can make the system worse, so {subject} is not "
            "offered; evaluate the designs in question with compare"
        )


def real_components(model: Model) -> list[Component]:
    return [each for each in model.components if not isinstance(each, HouseEvent)]


def included(model: Model, exclude: str | Part | Iterable[str | Part]) -> list[Component]:
    """The components but for those that are named, or inside a named block or rule."""
    if isinstance(exclude, str | Part) or not isinstance(exclude, Iterable):
        exclude = [exclude]
    left_out = set(walk(part for key in exclude for part in _parts(model, key, "exclude")))
    return [each for each in real_components(model) if each not in left_out]


def by_component(model: Model, values: Any, noun: str) -> dict[str, Any]:
    """Numbers above 0, as they were given, by the name of each component that has one."""
    if not isinstance(values, Mapping):
        raise ModelError(f"{noun}s must map names of components to numbers, not {values!r}")
    found: dict[str, Any] = {}
    for key, value in values.items():
        for part in _parts(model, key, f"{noun}s"):
            if not isinstance(part, Component) or isinstance(part, HouseEvent):
                raise ModelError(f"only a component has a {noun}, and {part._title} is not one")
            if part.name in found:
                raise ModelError(f"{part._title} is given a {noun} twice")
            title = f"the {noun} of {part._title}"
            positive(numeric(value, title), title)
            found[part.name] = value
    return found


def _parts(model: Model, key: Any, argument: str) -> list[Part]:
    """The part that is meant. As in a model file, the name of copies stands for them all."""
    if isinstance(key, Part):
        if key is model.named.get(key.name or "") or key in model.parts or key in model.rules:
            return [key]
        raise ModelError(f"{argument}: {key._title} is not in the system")
    if not isinstance(key, str):
        raise ModelError(f"{argument} takes names or parts, not {key!r}")
    if key in model.named:
        return [model.named[key]]
    copy = re.compile(re.escape(key) + r"(_[0-9]+)+")
    if copies := [part for name, part in model.named.items() if copy.fullmatch(name)]:
        return copies
    known = [*model.named, *(re.sub(r"(_[0-9]+)+$", "", name) for name in model.named)]
    raise ModelError(f"{argument}: nothing is named {quoted(key)}{suggestion(key, known)}")
