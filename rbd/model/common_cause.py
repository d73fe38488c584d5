"""Components that can fail together, and the events that stand for each way of doing so."""

import math
from itertools import combinations
from typing import Any

from rbd.errors import LimitError, ModelError, UnsupportedError, about
from rbd.laws.fixed import Fixed
from rbd.laws.law import Law
from rbd.laws.parameters import Value, is_symbolic, probability
from rbd.laws.share import Share
from rbd.laws.traced import Traced, ancestry
from rbd.model.component import Component
from rbd.model.gates import Or
from rbd.model.house import HouseEvent
from rbd.model.part import Part
from rbd.model.rules import Rule

MOST_EVENTS = 10_000
#: How far from 1 the phi factors may add up, as they are often rounded. SCRAM allows the same.
_PHI_SLACK = 1e-4


class CommonCause(Rule):
    """Like components whose failures are not independent.

    The members have the same law, which gives the total probability Q(t) for one member. The
    factors split it among events that fail one, two or more members at once. Give one of: `beta`,
    the share that fails all members; `mgl`, the Greek letters from level 2 up; `alpha` or `phi`,
    the factors from level 1 up.
    """

    _noun = "common-cause group"
    beta: Value | None
    mgl: tuple[Value, ...] | None
    alpha: tuple[Value, ...] | None
    phi: tuple[Value, ...] | None

    def __init__(
        self,
        *members: Part,
        beta: Value = None,
        mgl: Any = None,
        alpha: Any = None,
        phi: Any = None,
        name: str | None = None,
        label: str | None = None,
    ) -> None:
        super().__init__(members, name, label)
        self._require_two()
        self._require_components(members, "members")
        with about(self._title):
            if sum(each is not None for each in (beta, mgl, alpha, phi)) != 1:
                raise ModelError("give exactly one of beta, mgl, alpha and phi")
            if beta is not None:
                probability(beta, "beta")
            count = len(members)
            self._set(
                beta=beta,
                mgl=_factors(mgl, "mgl", 2, count),
                alpha=_factors(alpha, "alpha", 1, count),
                phi=_factors(phi, "phi", 1, count),
            )
            self._event_count()
            self._shares()
            self._total()

    @property
    def members(self) -> tuple[Part, ...]:
        return self.parts

    @property
    def _title(self) -> str:
        return super()._title if self.name else f"the {self._noun}"

    def _event_count(self) -> int:
        count = len(self.parts)
        if self.beta is not None:
            return count + 1
        levels = len(self.mgl) + 1 if self.mgl else len(self.alpha or self.phi or ())
        events = 0
        for level in range(1, levels + 1):
            events += math.comb(count, level)
            if events > MOST_EVENTS:
                raise LimitError(
                    f"{count:,} members with factors up to level {levels} make more "
                    f"than {MOST_EVENTS:,} events; stop the factors at a lower level, or use beta"
                )
        return events

    def _shares(self) -> dict[int, Value]:
        """By the number of members that an event fails, its share of the total Q."""
        count = len(self.parts)
        if self.beta is not None:
            return {1: 1 - _number(self.beta), count: _number(self.beta)}
        factors = [_number(each) for each in self.mgl or self.alpha or self.phi or ()]
        if self.phi:
            total = sum(factors)
            if not is_symbolic(total) and abs(float(total) - 1) > _PHI_SLACK:
                raise ModelError(f"the phi factors must add up to 1, not {float(total):g}")
            return dict(enumerate(factors, 1))
        if self.alpha:
            weights = [level * factor for level, factor in enumerate(factors, 1)]
            if not (total := sum(weights)):
                raise ModelError("the alpha factors cannot all be 0")
            by_level = [weight / total for weight in weights]
        else:
            by_level, reached = [], 1
            for factor in factors:
                by_level.append(reached * (1 - factor))
                reached = reached * factor
            by_level.append(reached)
        return {k: each / math.comb(count - 1, k - 1) for k, each in enumerate(by_level, 1)}

    def _total(self) -> Law | None:
        """The law that the members have in common."""
        members: tuple[Any, ...] = self.parts
        for member in members:
            if isinstance(member, HouseEvent):
                raise ModelError(f"{member._title} cannot be a member, as it is only a switch")
            if member.repair is not None:
                raise UnsupportedError(
                    f"{member._title} is repaired, and the factors do not say how a common failure "
                    "is repaired; make the common cause a component of its own, in series"
                )
            if not _alike(_data(member), _data(members[0])):
                raise ModelError(
                    f"the members must have the same failure data, and {member._title} "
                    f"differs from {members[0]._title}"
                )
        return members[0]._life

    def _gates(self) -> dict[Part, Part]:
        """For each member, the Or of the events that fail it, which are named as in SCRAM."""
        with about(self._title):
            total, shares = self._total(), self._shares()
        events: dict[Part, list[Part]] = {member: [] for member in self.parts}
        for level, share in shares.items():
            law = total and _share_of(total, share)
            for together in combinations(self.parts, level):
                event = Component(f"[{' '.join(str(each.name) for each in together)}]", law)
                for member in together:
                    events[member].append(event)
        return {
            member: Or(*inputs, name=member.name, label=member.label)
            for member, inputs in events.items()
        }


def _factors(values: Any, name: str, lowest: int, members: int) -> tuple[Value, ...] | None:
    if values is None:
        return None
    if isinstance(values, str | dict | set) or not hasattr(values, "__iter__"):
        raise ModelError(f"{name} must be a list of factors from level {lowest} up, not {values!r}")
    factors = tuple(values)
    if not 1 <= len(factors) <= members - lowest + 1:
        raise ModelError(
            f"{name} has {len(factors)} factors, but takes one for each level from {lowest} up "
            f"to at most {members}, the number of members"
        )
    for factor in factors:
        probability(factor, f"each {name} factor")
    return factors


def _number(value: Value) -> Value:
    """The value in a form whose arithmetic keeps any symbols and parameters."""
    return value if isinstance(value, Traced) or is_symbolic(value) else float(value)


def _share_of(total: Law, share: Value) -> Law:
    if not isinstance(total, Fixed):
        return Share(total, share)
    ((key, value),) = total._parameters.items()
    if not isinstance(value, Traced):
        return Fixed(unreliability=share * total.fails)
    return Fixed(unreliability=share * (value if key == "unreliability" else 1 - value))


def _data(member: Component) -> tuple[Any, ...]:
    # A law made from an MTTF has only the value of its rate, not the parameters behind it.
    return member.law, member.duty, _sources(member._given.get("mttf"))


def _alike(one: Any, other: Any) -> bool:
    """Whether two laws, or two of their arguments, agree now and in any sweep."""
    if one is other:
        return True
    if isinstance(one, Law) or isinstance(other, Law):
        return (
            type(one) is type(other)
            and bool(one._parameters)
            and one._parameters.keys() == other._parameters.keys()
            and all(_alike(value, other._parameters[key]) for key, value in one._parameters.items())
        )
    if isinstance(one, tuple | list) and isinstance(other, tuple | list):
        return len(one) == len(other) and all(map(_alike, one, other))
    try:
        return float(one) == float(other) and _sources(one) == _sources(other)
    except (TypeError, ValueError):
        return bool(one == other)


def _sources(value: Value) -> set[int]:
    """The named parameters and the distributions behind a number."""
    return {id(each) for each in ancestry([value]) if type(each) is not Traced}
