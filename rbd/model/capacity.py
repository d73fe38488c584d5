"""A block that works while its working parts together meet a demand."""

import math
from bisect import bisect_left, insort
from collections.abc import Mapping
from typing import NamedTuple

from rbd.errors import LimitError, ModelError, about
from rbd.laws.parameters import Value, as_fraction, is_symbolic, positive
from rbd.model.gates import And, AtLeast, Or
from rbd.model.part import Part, walk

_MOST_BRANCHES = 100_000


class Capacity(Part):
    """Works while the capacities of its working parts add up to the demand or more.

    Numbers are added and compared as they were typed, so 0.1 and 0.2 meet a demand of 0.3.
    """

    demand: Value
    #: The capacity of each of `parts`, in the same order.
    capacities: tuple[Value, ...]

    def __init__(
        self,
        demand: Value,
        capacities: Mapping[Part, Value],
        *,
        name: str | None = None,
        label: str | None = None,
    ) -> None:
        is_mapping = isinstance(capacities, Mapping)
        super().__init__(capacities if is_mapping else (), name, label)
        if not is_mapping:
            raise ModelError(
                f"{self._title} takes each part with its capacity, as in {{diesel: 60, gas: 40}}, "
                f"not {type(capacities).__name__}"
            )
        self._require_parts()
        with about(self._title):
            _check_amount(demand, "the demand")
            for part, capacity in capacities.items():
                _check_amount(capacity, f"the capacity of {part._title}")
        self._set(demand=demand, capacities=tuple(capacities.values()))
        if (total := sum(map(as_fraction, self.capacities))) < as_fraction(demand):
            raise ModelError(
                f"{self._title} can never work: its demand is {demand}, and all its parts "
                f"together give {float(total):.16g}"
            )


def _check_amount(value: Value, name: str) -> None:
    if is_symbolic(value):
        raise ModelError(f"{name} decides the structure, so it must be a number, not {value}")
    positive(value, name)


def as_gates(block: Capacity) -> Part:
    """The same logic in static gates, under the same name."""
    amounts = [as_fraction(each) for each in (block.demand, *block.capacities)]
    unit = math.lcm(*(each.denominator for each in amounts))
    demand, *capacities = (int(each * unit) for each in amounts)
    alike: dict[int, list[Part]] = {}
    for part, capacity in zip(block.parts, capacities, strict=True):
        alike.setdefault(min(capacity, demand), []).append(part)
    top = _Shortfalls(alike, block._title).gate(demand)
    # A part too small ever to matter stays in the model: it may occupy a crew or trigger a rule.
    used = set(walk([top], leaves=set(block.parts)))
    if idle := [part for part in block.parts if part not in used]:
        top = And(top, Or(top, *idle))
    elif top in block.parts:
        top = Or(top)
    return top._with(name=block.name, label=block.label)


class _Shortfall(NamedTuple):
    """The event that some parts give less than a need, which is the same for a range of needs."""

    most: int
    least: int
    #: True or False where the event is certain or impossible.
    event: Part | bool


class _Shortfalls:
    """Decides how many parts of each capacity work, from the largest capacity down."""

    def __init__(self, alike: dict[int, list[Part]], title: str) -> None:
        self._levels = sorted(alike.items(), key=lambda level: -level[0])
        self._title = title
        self._counts: dict[tuple[int, int], Part] = {}
        self._branches = 0
        #: By level, what is known of that level and those after it, by rising need.
        self._known: list[list[_Shortfall]] = []
        limit = total = sum(capacity * len(parts) for capacity, parts in self._levels)
        for capacity, parts in [*self._levels, (0, [])]:
            never, always = _Shortfall(0, -limit, False), _Shortfall(limit + 1, total + 1, True)
            self._known.append([never, always])
            total -= capacity * len(parts)

    def gate(self, demand: int) -> Part:
        pending = [(0, demand)]
        while pending:
            level, need = pending[-1]
            if self._find(level, need):
                pending.pop()
                continue
            capacity, parts = self._levels[level]
            counts = range(min(len(parts), -(-need // capacity)) + 1)
            rests = [self._find(level + 1, need - count * capacity) for count in counts]
            if None in rests:
                pending += [(level + 1, need - n * capacity) for n in counts if not rests[n]]
            else:
                joined = self._joined(level, [rest for rest in rests if rest])
                insort(self._known[level], joined, key=lambda each: each.most)
        found = self._find(0, demand)
        assert found is not None and isinstance(found.event, Part)
        return found.event

    def _find(self, level: int, need: int) -> _Shortfall | None:
        known = self._known[level]
        nearest = known[bisect_left(known, need, key=lambda each: each.most)]
        return nearest if nearest.least <= need else None

    def _joined(self, level: int, rests: list[_Shortfall]) -> _Shortfall:
        """Short if, for some n, at most n parts of this level work and `rests[n]` happens."""
        self._branches += len(rests)
        if self._branches > _MOST_BRANCHES:
            raise LimitError(
                f"{self._title} is too large: its capacities add up in more than "
                f"{_MOST_BRANCHES:,} ways that matter; round them to fewer different values"
            )
        capacity, parts = self._levels[level]
        ways: list[Part] = []
        for count, (_, _, rest) in enumerate(rests):
            if rest is False or (count + 1 < len(rests) and rests[count + 1].event is rest):
                continue
            causes = [] if rest is True else [rest]
            if count < len(parts):
                causes.append(self._failed(level, len(parts) - count))
            ways.append(And(*causes) if len(causes) > 1 else causes[0])
        return _Shortfall(
            min(rest.most + count * capacity for count, rest in enumerate(rests)),
            max(rest.least + count * capacity for count, rest in enumerate(rests)),
            Or(*ways) if len(ways) > 1 else ways[0],
        )

    def _failed(self, level: int, k: int) -> Part:
        """At least k parts of the level have failed."""
        parts = self._levels[level][1]
        if (level, k) not in self._counts:
            self._counts[level, k] = AtLeast(k, *parts) if len(parts) > 1 else parts[0]
        return self._counts[level, k]
