"""What a picture holds: the parts that are drawn, those folded, and those that get a panel.

Each block and gate is drawn once. One that is used in several places, or inside the other
notation, gets a panel of its own, and its places refer to that panel by name.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from rbd.model.gates import Gate
from rbd.model.network import Network
from rbd.model.part import Part, walk
from rbd.model.rules import Rule


def places(part: Part) -> list[Part]:
    """The parts directly inside, once for each time that they are drawn."""
    if isinstance(part, Network):
        inside = (*(link[2] for link in part.links), *part.nodes.values())
        return [each for each in inside if each is not None]
    return list(part.parts)


def is_leaf(part: Part) -> bool:
    return not part.parts and not isinstance(part, Network)


def _levels(roots: Iterable[Part]) -> Iterator[list[Part]]:
    """The roots, the parts in them, and so on; each part on the first level that has it."""
    level = list(dict.fromkeys(roots))
    seen = set(level)
    while level:
        yield level
        level = list(dict.fromkeys(each for x in level for each in x.parts if each not in seen))
        seen.update(level)


def _size(part: Part) -> int:
    return len(places(part)) + (len(part._links) if isinstance(part, Network) else 0)


def sizes(top: Part) -> list[int]:
    """How many places a picture has if it is folded to depth 1, to depth 2, and so on."""
    totals = [0]
    for level in _levels([top]):
        if added := sum(map(_size, level)):
            totals.append(totals[-1] + added)
    return totals[1:] or [1]


def depth_within(top: Part, most: int) -> int:
    """The greatest depth at which a picture has at most so many places; 0 if there is none."""
    return sum(size <= most for size in sizes(top))


class Outline:
    """`top` opened to `depth` levels, with the rules that act on it."""

    def __init__(self, top: Part, rules: Sequence[Rule] = (), depth: int | None = None) -> None:
        self.top = top
        #: Every part, drawn or not. Its position here is its number in every picture of `top`.
        self.everything = walk([top, *rules])
        #: The parts under the top, which a rule only mentions.
        self.inside = set(walk([top]))
        acting = _acting(rules, self.inside)
        outside = [part for rule in acting for part in rule.parts if part not in self.inside]
        levels = list(_levels([top, *outside]))
        self.folded: set[Part] = set()
        if depth is not None and depth < len(levels):
            self.folded = {part for part in levels[depth] if not is_leaf(part)}
        #: What has a symbol, each part after those inside it.
        self.parts = walk([top, *outside], self.folded)
        shown = set(self.parts)
        self.rules = [rule for rule in acting if not shown.isdisjoint(rule.parts)]
        self.hidden_rules = len(acting) - len(self.rules)

        self.opened = [x for x in self.parts if not is_leaf(x) and x not in self.folded]
        self.uses = Counter(each for part in self.opened for each in places(part))
        self.size = sum(map(_size, self.opened)) + sum(len(rule.parts) for rule in self.rules)
        apart = set(outside) | {
            each
            for part in self.opened
            for each in part.parts
            if self.uses[each] > 1 or isinstance(each, Gate) != isinstance(part, Gate)
        }
        apart &= set(self.opened) - {top}
        order = [part for level in levels for part in level]
        #: The parts that are drawn apart, outermost first.
        self.panels = dict.fromkeys(part for part in order if part in apart)

        referred = {part for rule in self.rules for part in rule.parts} | apart
        referred |= {part for part in self.folded if self.uses[part] > 1}
        taken = {part.name for part in self.everything}
        unused = (name for number in count(1) if (name := f"part {number}") not in taken)
        self._names = {x: next(unused) for x in order if x in referred and x.name is None}

    def name(self, part: Part) -> str | None:
        """Its own name; or one made up, if the picture has to refer to it."""
        return part.name or self._names.get(part)


def _acting(rules: Sequence[Rule], inside: set[Part]) -> list[Rule]:
    """The rules that touch these parts, directly or through other rules."""
    reached = set(inside)
    waiting = {rule: walk(rule.parts) for rule in rules}
    while touching := [rule for rule, parts in waiting.items() if not reached.isdisjoint(parts)]:
        for rule in touching:
            reached.update(waiting.pop(rule))
    return [rule for rule in rules if rule not in waiting]
