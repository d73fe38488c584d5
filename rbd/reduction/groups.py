"""Find the groups: the smallest independent modules around parts whose order of events matters."""

from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from weakref import WeakKeyDictionary

from rbd.model.blocks import Parallel, Series
from rbd.model.component import Component
from rbd.model.gates import And, Or
from rbd.model.model import Model
from rbd.model.part import Part, walk
from rbd.model.rules import Rule

_MOST_NAMES = 4
_acting: "WeakKeyDictionary[Model, RuleIndex]" = WeakKeyDictionary()


def isolate(model: Model, ties: Iterable[Iterable[Part]] = ()) -> tuple[Part, dict[Part, str]]:
    """The top, rewritten where needed, and the groups in it, each with a name.

    Nothing inside a group is used outside it, so each is an independent leaf of a static
    structure. The parts of one rule, and of each of the `ties`, end up in one group. A group is
    never a bare component, and every part that one of its rules refers to is the model's own.
    """
    bundles = [list(tie) for tie in ties]
    if not (model.rules or bundles or any(part._dynamic for part in model.parts)):
        return model.top, {}
    top, rules = _without_static_dependencies(model)
    top, groups = grouped(top, [*(rule.parts for rule in rules), *bundles])
    return top, _named(groups, model)


def grouped(top: Part, bundles: Sequence[Sequence[Part]]) -> tuple[Part, list[Part]]:
    """The top and its outermost groups, given the bundles of parts that depend on each other."""
    parts = walk([top])
    knots = _knots(bundles)
    closed = modules(top, knots)
    links = ((part, *(part.parts or knots.get(part, ()))) for part in parts if part not in closed)
    cluster = Classes(links)
    entangled = {
        cluster[part] for part in parts if part not in closed and (part._dynamic or part in knots)
    }

    whole: set[Part] = set()
    split: dict[Part, list[list[Part]]] = {}
    for part in closed.intersection(parts):
        tangles: dict[Part, list[Part]] = {}
        for each in part.parts:
            if cluster[each] in entangled:
                tangles.setdefault(cluster[each], []).append(each)
        is_one_tangle = any(len(members) == len(part.parts) for members in tangles.values())
        if isinstance(part, Series | Parallel | And | Or) and not is_one_tangle:
            split[part] = list(tangles.values())
        elif part._dynamic or tangles or part in knots:
            whole.add(part)

    inside = {each for tangles in split.values() for tangle in tangles for each in tangle}
    groups: set[Part] = set()
    new: dict[Part, Part] = {}
    for part in walk([top], whole | inside):
        if part in inside:
            new[part] = part
        elif part in whole:
            new[part] = Series(part) if isinstance(part, Component) else part
            groups.add(new[part])
        else:
            # Each tangle becomes a block of its own, in the place of its first member.
            blocks = {each[0]: type(part)(*each) for each in split.get(part, ())}  # type: ignore[arg-type]
            groups.update(blocks.values())
            inputs = tuple(
                blocks.get(each) or new[each]
                for each in part.parts
                if each in blocks or each not in inside
            )
            new[part] = part if inputs == part.parts else part._with(parts=inputs)
    return new[top], [part for part in walk([new[top]], groups) if part in groups]


def rules_of(group: Part, model: Model) -> tuple[Rule, ...]:
    """The rules that act in one of the model's groups, in the model's order.

    They may refer to parts outside the tree, such as triggers, which belong to the group too.
    """
    if not model.rules:
        return ()
    if model not in _acting:
        _acting[model] = RuleIndex(_without_static_dependencies(model)[1])
    return _acting[model].connected_with(group)


class RuleIndex:
    """Finds the rules that touch a part, directly or by way of other rules."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self._positions = {rule: position for position, rule in enumerate(rules)}
        self._knots = _knots([rule.parts for rule in rules])
        self._rules: dict[tuple[Part], list[Rule]] = {}
        for rule in rules:
            leaf: Part = rule
            while leaf.parts:
                leaf = leaf.parts[0]
            self._rules.setdefault(self._knots[leaf], []).append(rule)

    def connected_with(self, part: Part) -> tuple[Rule, ...]:
        knots = {self._knots[each] for each in walk([part]) if each in self._knots}
        found = (rule for knot in knots for rule in self._rules[knot])
        return tuple(sorted(found, key=self._positions.__getitem__))


def _without_static_dependencies(model: Model) -> tuple[Part, Sequence[Rule]]:
    if not model.rules:
        return model.top, ()
    from rbd.reduction.dependencies import static_dependencies, triggers_of, with_or_gates

    static = static_dependencies(model)
    gone = set(static)
    top = with_or_gates(model.top, triggers_of(static)) if static else model.top
    return top, [rule for rule in model.rules if rule not in gone]


def _knots(bundles: Sequence[Sequence[Part]]) -> dict[Part, tuple[Part]]:
    """For each innermost part in the bundles, a made-up part that all those tied to it share."""
    parts = walk(each for bundle in bundles for each in bundle)
    classes = Classes([*bundles, *((part, *part.parts) for part in parts)])
    knots = {leader: (Part((), None, None),) for leader in {classes[part] for part in parts}}
    return {part: knots[classes[part]] for part in parts if not part.parts}


class Classes:
    """One representative for all the parts that the links join."""

    def __init__(self, links: Iterable[Sequence[Part]]) -> None:
        self._leader: dict[Part, Part] = {}
        for link in links:
            for each in link[1:]:
                leader = self[link[0]]
                self._leader[self[each]] = leader

    def __getitem__(self, part: Part) -> Part:
        leader = self._leader
        while (above := leader.get(part, part)) is not part:
            leader[part] = leader.get(above, above)
            part = leader[part]
        return part


def modules(top: Part, knots: Mapping[Part, Sequence[Part]] = MappingProxyType({})) -> set[Part]:
    """The parts whose insides are used nowhere else, components and the top included.

    Dutuit and Rauzy's test: a depth-first search meets the insides of a module only between
    entering and leaving it. `knots` count as further insides of the parts that have them.
    """
    first, last = {top: 0}, {top: 0}
    left: dict[Part, int] = {}
    path = [(top, iter((*top.parts, *knots.get(top, ()))))]
    clock = 0
    while path:
        clock += 1
        part = next(path[-1][1], None)
        if part is None:
            left[path.pop()[0]] = clock
            continue
        last[part] = clock
        if part not in first:
            first[part] = clock
            path.append((part, iter((*part.parts, *knots.get(part, ())))))

    found = set()
    span: dict[Part, tuple[int, int]] = {}
    for part, leaving in left.items():
        below = *part.parts, *knots.get(part, ())
        low = min((span[each][0] for each in below), default=leaving)
        high = max((span[each][1] for each in below), default=0)
        if first[part] < low and high < leaving:
            found.add(part)
        span[part] = min(low, first[part]), max(high, last[part])
    return found


def _named(groups: Iterable[Part], model: Model) -> dict[Part, str]:
    names: dict[Part, str] = {}
    taken = set(model.named)
    for group in groups:
        name = group.name
        if name is None:
            name = stem = description(group)
            number = 1
            while name in taken:
                number += 1
                name = f"{stem} {number}"
            taken.add(name)
        names[group] = name
    return names


def description(group: Part) -> str:
    """A name such as `standby(pump_1, pump_2)`, from the outermost named parts inside."""
    named = {part for part in walk(group.parts) if part.name is not None}
    names = [str(part.name) for part in walk(group.parts, named) if part in named]
    if len(names) > _MOST_NAMES:
        names = [*names[:2], "...", names[-1]]
    if not group.parts:
        return type(group).__name__.lower()
    kind = type(group).__name__.lower() if group._dynamic else "group"
    return f"{kind}({', '.join(names)})"
