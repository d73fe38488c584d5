"""What each component needs for the system to meet a target."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from rbd.budget import checkpoint
from rbd.design.questions import (
    HOPELESS,
    Target,
    as_system,
    by_component,
    hazards,
    included,
    one_time,
    pair_at,
    require_coherent,
    shown,
)
from rbd.errors import ModelError, UnsupportedError, about, listed, one_of
from rbd.laws.chance import Array
from rbd.markup import html_table
from rbd.model.component import Component
from rbd.model.lowering import changed, common_causes
from rbd.model.model import Model
from rbd.model.part import Part
from rbd.model.repair import is_repaired
from rbd.system import System

#: The logarithm of the least cumulative hazard that is tried.
_LEAST = -700.0


class Requirement(NamedTuple):
    """What one component must achieve."""

    reliability: float
    unreliability: float
    #: The constant rate, in operation, that leaves this reliability; None without a time.
    rate: float | None


class Allocation(Mapping[str, Requirement]):
    """The requirement of each component, by name."""

    def __init__(self, requirements: dict[str, Requirement], system: System) -> None:
        self._requirements = requirements
        self._system = system

    @property
    def system(self) -> System:
        """The system whose components just meet their requirements."""
        return self._system

    def __getitem__(self, name: str) -> Requirement:
        return self._requirements[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._requirements)

    def __len__(self) -> int:
        return len(self._requirements)

    def __repr__(self) -> str:
        ends = (pick(self.values(), key=lambda each: each[1]) for pick in (max, min))
        span = dict.fromkeys(shown(np.array([each[1], each[0]])) for each in ends)
        return f"<Allocation to {len(self):,} components: reliability {' to '.join(span)}>"

    def _repr_html_(self) -> str:
        rows = ((name, *each) for name, each in self.items())
        return html_table(["Component", "Reliability", "Unreliability", "Rate"], rows)


def allocate(
    system: System | Part,
    t: float | None = None,
    *,
    target: Any,
    weights: Mapping[Any, Any] | str | None = None,
    exclude: Iterable[str | Part] = (),
) -> Allocation:
    """The reliability, and with a time the rate, that each component needs to meet the target.

    Each gets a cumulative hazard, −ln R, in proportion to its weight: all the same by default, or
    as their data have it now with `weights="current"`. Those in `exclude` keep their data.
    """
    system, time, goal = as_system(system), one_time(t), Target.of(target)
    if time == 0:
        raise ModelError("the time of an allocation must be above 0")
    model = system._model
    components = included(model, exclude)
    _check(system, components, time)
    shares = _shares(model, components, weights, time)

    def scaled_by(scale: float) -> dict[Part, float]:
        return {each: min(scale * share, HOPELESS) for each, share in shares.items()}

    def rebuilt(scale: float) -> Array:
        return pair_at(_system_with(model, scaled_by(scale), time), time)

    evaluate = _static(system, shares, time) if _is_static(model) else rebuilt
    found = scaled_by(_scale(evaluate, goal, min(shares.values())))
    requirements = {
        str(each.name): Requirement(
            math.exp(-hazard), -math.expm1(-hazard), _rate(each, hazard, time)
        )
        for each, hazard in found.items()
    }
    return Allocation(requirements, _system_with(model, found, time))


def _is_static(model: Model) -> bool:
    return not (model.rules or any(part._dynamic or is_repaired(part) for part in model.parts))


def _is_fixed(component: Component) -> bool:
    return component.law is not None and not component.law._timed


def _check(system: System, components: list[Component], time: float | None) -> None:
    if not components:
        raise ModelError("there is no component left to allocate to")
    require_coherent(system._solution.plan, "allocation")
    for each in system._model.components:
        if each.law is not None and not each.law._monotone:
            raise UnsupportedError(
                f"the law of {each._title} gives its chance of being down, and an allocation "
                "needs a chance of failing; give it a lifetime law"
            )
    parts = system._model.parts
    ordered = any(part._dynamic or is_repaired(part) for part in parts)
    has_rules = len(system._model.rules) > len(common_causes(system._model))
    if time is None and (ordered or has_rules) and not all(map(_is_fixed, components)):
        raise ModelError("with standby, repair or rules the allocation is of rates; give a time")


def _shares(
    model: Model, components: list[Component], weights: Any, time: float | None
) -> dict[Part, float]:
    """Each component's weight, as a share of the largest."""
    if weights is None:
        given = {each.name: 1.0 for each in components}
    elif isinstance(weights, str):
        one_of("weights", weights, ["current"])
        with about('weights "current"'):
            given = {each.name: float(hazards(_own(each, time))) for each in components}
        if perfect := [name for name, weight in given.items() if not weight]:
            raise ModelError(f"{listed(perfect)} cannot fail, which is no weight; use exclude")
    else:
        given = {name: float(w) for name, w in by_component(model, weights, "weight").items()}
        names = {each.name for each in components}
        if lacking := [each.name for each in components if each.name not in given]:
            raise ModelError(f"there is no weight for {listed(lacking)}; give one, or use exclude")
        if both := [name for name in given if name not in names]:
            raise ModelError(f"a weight is given to {listed(both)}, which exclude leaves out")
    for group in common_causes(model):
        if len({given.get(str(member.name)) for member in group.parts}) > 1:
            raise ModelError(f"the members of {group._title} are alike; give them the same weight")
    largest = max(given.values())
    return {each: given[each.name] / largest for each in components}


def _own(component: Component, time: float | None) -> Array:
    """(fails, works) by the component's own data, without repair."""
    if (life := component._life) is None:
        raise ModelError(f"{component._title} needs failure data")
    works, fails = life._mission(time, 0)
    return np.array([fails[0], works[0]])


def _static(
    system: System, shares: dict[Part, float], time: float | None
) -> Callable[[float], Array]:
    """The system's pair for a scale of the shares, on the plan that it already has."""
    solution = system._solution
    parts: list[Any] = [each.part for each in solution.plan.elements]
    free = np.array([each in shares for each in parts], bool)
    weights = np.array([shares[each] for each in parts if each in shares])
    pairs = np.zeros((1, len(parts), 2))
    for index in np.flatnonzero(~free):
        pairs[0, index] = _own(parts[index], time)

    def evaluate(scale: float) -> Array:
        pairs[0, free] = np.stack([-np.expm1(-scale * weights), np.exp(-scale * weights)], axis=1)
        works, fails = solution.structure.chance(pairs)
        return np.array([fails[0], works[0]])

    return evaluate


def _scale(evaluate: Callable[[float], Array], goal: Target, least_share: float) -> float:
    """The scale at which the system just meets the goal. On log scales that is nearly a line."""
    from scipy.optimize import brentq

    def excess(power: float) -> float:
        checkpoint("allocating")
        hazard = float(hazards(evaluate(math.exp(power))))
        return math.log(max(hazard, math.ulp(0))) - math.log(goal.hazard)

    most = min(math.log(HOPELESS / max(least_share, 1e-300)), -_LEAST)
    near, step = math.log(goal.hazard), 1.0
    if too_weak := excess(near) > 0:
        step = -step
        if hazards(limit := evaluate(0)) >= goal.hazard:
            raise goal.out_of_reach(f"even with perfect parts the reliability is {shown(limit)}")
    while (excess(far := min(max(near + step, _LEAST), most)) > 0) == too_weak:
        if far == _LEAST:
            raise goal.out_of_reach("the parts would need an unreliability below 1e-300")
        if far == most:
            raise ModelError("there is nothing to allocate: the target is met even if all fail")
        near, step = far, 1.5 * step
    return math.exp(brentq(excess, near, far, xtol=1e-15, rtol=1e-15, maxiter=500))


def _rate(component: Any, hazard: float, time: float | None) -> float | None:
    if time is None:
        return None
    return hazard / time / (1 if _is_fixed(component) else float(component.duty))


def _system_with(model: Model, found: Mapping[Part, float], time: float | None) -> System:
    def required(part: Part) -> Part:
        if not isinstance(part, Component) or part not in found:
            return part
        hazard = found[part]
        data: dict[str, Any] = {"rate": _rate(part, hazard, time)}
        if time is None or _is_fixed(part):
            small = hazard < 0.7
            data = (
                {"unreliability": -math.expm1(-hazard)}
                if small
                else {"reliability": math.exp(-hazard)}
            )
        data |= {key: part._given[key] for key in ("repair", "mttr") if key in part._given}
        return Component(
            part.name, **data, dormancy=part.dormancy, duty=part.duty, label=part.label
        )

    return System._of(changed(model, required))
