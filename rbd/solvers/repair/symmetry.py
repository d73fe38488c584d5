"""Parts that can change places without changing the model, so that states merge.

Two like inputs of a block are tried by swapping them, with all that is inside them, and checking
that every block and rule is then the same as before. Merging such states is exact.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import groupby
from typing import TypeAlias

from rbd.model.blocks import Standby, Voter
from rbd.model.chain import MarkovChain
from rbd.model.component import Component
from rbd.model.dynamic import Spare
from rbd.model.gates import failures_needed
from rbd.model.network import Network
from rbd.model.part import Part, walk
from rbd.model.rules import FunctionalDependency, LoadRule
from rbd.solvers.repair.layout import Layout, State, has_perfect_switch, places_in, units_of

#: The cells of each of some like parts, in matching order.
Alike: TypeAlias = list[list[int]]


class Symmetry:
    def __init__(self, classes: Sequence[Alike] = ()) -> None:
        #: Inner classes come before those that hold them.
        self._classes = classes

    def __bool__(self) -> bool:
        return bool(self._classes)

    def canonical(self, state: list[int]) -> State:
        """One state for all that differ only in which like part is which. It sorts in place."""
        for members in self._classes:
            values = sorted([[state[cell] for cell in cells] for cells in members], reverse=True)
            for cells, member in zip(members, values, strict=True):
                for cell, value in zip(cells, member, strict=True):
                    state[cell] = value
        return tuple(state)

    def counts(self, state: State) -> list[int]:
        """For each cell, how many it stands for; of like parts in one state, only one moves."""
        counts = [1] * len(state)
        for members in self._classes:
            first: dict[State, list[int]] = {}
            for cells in members:
                leader = first.setdefault(tuple([state[cell] for cell in cells]), cells)
                if leader is not cells:
                    for kept, cell in zip(leader, cells, strict=True):
                        counts[kept] += counts[cell]
                        counts[cell] = 0
        return counts


class Search:
    """`data` is equal for components with the same laws; `ageless` have a single phase of life."""

    def __init__(
        self, layout: Layout, data: Callable[[Component], Hashable], ageless: set[Part]
    ) -> None:
        self._layout, self._ageless = layout, ageless
        self._shapes: dict[Part, int] = {}
        self._runs: dict[Part, list[list[Part]]] = {}
        numbers: dict[Hashable, int] = {}
        for part in (*layout.model.parts, *layout.model.rules):
            self._runs[part] = runs = self._interchangeable(part)
            own = data(part) if isinstance(part, Component) else _settings(part)
            inside = tuple(tuple(self._shapes[each] for each in run) for run in runs)
            self._shapes[part] = numbers.setdefault((own, inside), len(numbers))

    def symmetry(self) -> Symmetry:
        classes: list[Alike] = []
        for part in self._layout.model.parts:
            for run in self._runs[part]:
                for _, like in groupby(run, self._shapes.__getitem__):
                    classes += self._classes(list(like))
        return Symmetry(classes)

    def _interchangeable(self, part: Part) -> list[list[Part]]:
        """The inputs in runs, within each of which the order means nothing."""
        runs: list[Sequence[Part]] = [[each] for each in part.parts]
        if failures_needed(part) is not None:
            runs = [part.parts]
        elif isinstance(part, Voter):
            runs = [part.channels, part.parts[len(part.channels) :]]
        elif isinstance(part, FunctionalDependency):
            runs = [[part.trigger], part.dependents]
        elif isinstance(part, Standby | Spare) and (
            has_perfect_switch(part) or places_in(part) == 1
        ):
            units = units_of(part)
            keys = [
                self._shapes[unit] if self._waits_unchanged(part, unit) else unit for unit in units
            ]
            pairs = groupby(zip(keys, units, strict=True), lambda pair: pair[0])
            runs = [*([unit for _, unit in run] for _, run in pairs), part.parts[len(units) :]]
        return [sorted(run, key=self._shapes.__getitem__) for run in runs]

    def _waits_unchanged(self, gate: Standby | Spare, unit: Part) -> bool:
        """Whether a working spare has one state only, so that it is no matter which is taken."""
        inside = walk([unit])
        if any(len(self._layout.holders[part]) > 1 for part in inside):
            return False
        if isinstance(unit, Component) and unit not in self._ageless:
            return bool((gate.dormancy if unit.dormancy is None else unit.dormancy) == 0)
        return all(part in self._ageless or failures_needed(part) == 1 for part in inside)

    def _classes(self, like: list[Part]) -> Iterator[Alike]:
        # A few tries, so that many parts that only look alike cost no more than a few passes.
        for _ in range(8):
            if len(like) < 2:
                return
            members: Alike = []
            taken: set[int] = set()
            others = []
            for part in like[1:]:
                first, second = self._swap(like[0], part) or ([], [])
                if first and (not members or first == members[0]) and taken.isdisjoint(second):
                    members += [second] if members else [first, second]
                    taken.update(second)
                else:
                    others.append(part)
            if members:
                yield members
            like = others

    def _swap(self, one: Part, other: Part) -> tuple[list[int], list[int]] | None:
        """The cells that change places with these two parts, if the model stays the same."""
        image: dict[Part, Part] = {}
        pairs, moved = [(one, other)], []
        for a, b in pairs:
            if a is b or image.get(a) is b:
                continue
            if a in image or b in image or self._shapes[a] != self._shapes[b]:
                return None
            image[a], image[b] = b, a
            moved.append(a)
            for left, right in zip(self._runs[a], self._runs[b], strict=True):
                common = set(left) & set(right)
                own = ([each for each in run if each not in common] for run in (left, right))
                pairs += zip(*own, strict=True)

        def wiring(part: Part, swap: dict[Part, Part]) -> Hashable:
            runs = (frozenset([swap.get(each, each) for each in run]) for run in self._runs[part])
            return self._shapes[part], *runs

        layout = self._layout
        touched = {holder for part in image for holder in layout.holders[part]}.union(image)
        loads = {part for part in touched if isinstance(part, LoadRule)}
        if any(
            wiring(part, image) != wiring(image.get(part, part), {}) for part in touched - loads
        ):
            return None
        if Counter(wiring(rule, image) for rule in loads) != Counter(wiring(r, {}) for r in loads):
            return None

        keys: dict[Hashable, Hashable] = {}
        for part in moved:
            keys[part] = image[part]
            places = [(holder, part) for holder in layout.holders[part]]
            for gate, unit in places + [(part, each) for each in part.parts]:
                keys[gate, unit] = image.get(gate, gate), image.get(unit, unit)
        cells = {layout.cells[a]: layout.cells[b] for a, b in keys.items() if a in layout.cells}
        return (
            (list(cells), list(cells.values())) if cells.keys().isdisjoint(cells.values()) else None
        )


def _settings(part: Part) -> Hashable:
    """All that tells a block, chain or rule from another, but for its inputs."""
    if isinstance(part, MarkovChain):
        return part.transitions, part.up, part.initial
    if isinstance(part, Network):
        return part._links, tuple(part._nodes.items()), part.source, part.target, part.directed
    fields = ("k", "active", "dormancy", "_switch_chance", "factor", "_positions", "probability")
    values = tuple([getattr(part, name, None) for name in fields])
    return failures_needed(part) or (type(part).__name__, values)
