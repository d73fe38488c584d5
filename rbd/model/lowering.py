"""The model that solvers see: the same system, said with fewer kinds of part."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, cast

from rbd.errors import LimitError, ModelError, UnsupportedError
from rbd.model.model import Model
from rbd.model.part import Part, rewritten, walk
from rbd.model.rules import Rule

if TYPE_CHECKING:
    from rbd.model.common_cause import CommonCause

MOST_COMMON_EVENTS = 500_000


def lowered(model: Model) -> Model:
    """The model with capacity blocks as gates, and common causes as events of their own."""
    return _without_common_causes(without_capacities(model))


def changed(model: Model, change: Callable[[Part], Part]) -> Model:
    """The model with `change` applied to each part from the inside out, in its rules too."""
    new = rewritten([model.top, *model.rules], change)
    rules = tuple(cast("Rule", new[rule]) for rule in model.rules)
    return replace(model, top=new[model.top], rules=rules)


def without_capacities(model: Model) -> Model:
    # No part can be of a class that was never imported, so most models are not even searched.
    capacity = sys.modules.get("rbd.model.capacity")
    if capacity is None or not any(isinstance(part, capacity.Capacity) for part in model.parts):
        return model
    kind, as_gates = capacity.Capacity, capacity.as_gates
    return changed(model, lambda part: as_gates(part) if isinstance(part, kind) else part)


def common_causes(model: Model) -> list[CommonCause]:
    """The model's common-cause groups, checked to have no member in common."""
    if not model.rules:
        return []
    from rbd.model.common_cause import CommonCause

    groups = [rule for rule in model.rules if isinstance(rule, CommonCause)]
    homes: dict[Part, Part] = {}
    for group in groups:
        for member in group.parts:
            if homes.setdefault(member, group) is not group:
                raise ModelError(
                    f"{member._title} is in two common-cause groups, and each would split its "
                    "whole probability; give it one component for each group, in series"
                )
    return groups


def _without_common_causes(model: Model) -> Model:
    groups = common_causes(model)
    if not groups:
        return model
    if (events := sum(group._event_count() for group in groups)) > MOST_COMMON_EVENTS:
        raise LimitError(
            f"the common-cause groups make {events:,} events, and the limit is "
            f"{MOST_COMMON_EVENTS:,}; stop the factors at a lower level, or use beta"
        )
    split = set(groups)
    others = tuple(rule for rule in model.rules if rule not in split)
    gates = {member: gate for group in groups for member, gate in group._gates().items()}
    dynamic = [*(part for part in model.parts if part._dynamic), *others]
    if member := next((part for part in walk(dynamic) if part in gates), None):
        holder = next(each for each in dynamic if member in walk([each]))
        raise UnsupportedError(
            f"{member._title} is in a common-cause group and also in {holder._title}, but the "
            "factors do not say when a common failure comes; make the common cause a component "
            "of its own, in series or as the trigger of a functional dependency"
        )
    return changed(replace(model, rules=others), lambda part: gates.get(part, part))
