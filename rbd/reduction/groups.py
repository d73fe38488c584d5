"""Find the groups: the smallest independent modules around parts whose order of events matters."""

from collections.abc import Iterable

from rbd.errors import UnsupportedError
from rbd.model.blocks import Parallel, Series
from rbd.model.gates import And, Or
from rbd.model.model import Model
from rbd.model.part import Part, walk

_MOST_NAMES = 4


def isolate(model: Model, ties: Iterable[Iterable[Part]] = ()) -> tuple[Part, dict[Part, str]]:
    """The top, rewritten where needed, and the groups in it, each with a name.

    Nothing inside a group is used outside it, so each is an independent leaf of a static
    structure.
    """
    if model.rules:
        raise UnsupportedError(f"{model.rules[0]._title} is not supported")
    if not any(part._dynamic for part in model.parts):
        return model.top, {}
    closed = modules(model.top)
    cluster = _clusters(model.parts, closed)
    entangled = {cluster[part] for part in model.parts if part._dynamic and part not in closed}

    groups: set[Part] = set()
    new: dict[Part, Part] = {}
    for part in model.parts:
        parts = tuple(new[each] for each in part.parts)
        is_group = False
        if part in closed:
            tangles: dict[Part, list[Part]] = {}
            for each in part.parts:
                if cluster[each] in entangled:
                    tangles.setdefault(cluster[each], []).append(new[each])
            is_group = part._dynamic or bool(tangles)
            is_one_tangle = any(len(members) == len(parts) for members in tangles.values())
            if isinstance(part, Series | Parallel | And | Or) and not is_one_tangle:
                # Each tangle becomes a block of its own, in the place of its first member.
                blocks: dict[Part, Part] = {each[0]: type(part)(*each) for each in tangles.values()}
                later = {member for each in tangles.values() for member in each[1:]}
                parts = tuple(blocks.get(each, each) for each in parts if each not in later)
                groups.update(blocks.values())
                is_group = False
        new[part] = part if parts == part.parts else part._with(parts=parts)
        if is_group:
            groups.add(new[part])

    top = new[model.top]
    return top, _named((part for part in walk([top], groups) if part in groups), model)


def modules(top: Part) -> set[Part]:
    """The parts whose insides are used nowhere else, components and the top included.

    Dutuit and Rauzy's test: a depth-first search meets the insides of a module only between
    entering and leaving it.
    """
    first, last = {top: 0}, {top: 0}
    left: dict[Part, int] = {}
    path = [(top, iter(top.parts))]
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
            path.append((part, iter(part.parts)))

    found = set()
    span: dict[Part, tuple[int, int]] = {}
    for part, leaving in left.items():
        low = min((span[each][0] for each in part.parts), default=leaving)
        high = max((span[each][1] for each in part.parts), default=0)
        if first[part] < low and high < leaving:
            found.add(part)
        span[part] = min(low, first[part]), max(high, last[part])
    return found


def _clusters(parts: list[Part], closed: set[Part]) -> dict[Part, Part]:
    """One representative for all the parts of a module that hang together by what they share."""
    leader = {part: part for part in parts}

    def find(part: Part) -> Part:
        while leader[part] is not part:
            leader[part] = leader[leader[part]]
            part = leader[part]
        return part

    for part in parts:
        if part not in closed:
            for each in part.parts:
                leader[find(part)] = find(each)
    return {part: find(part) for part in parts}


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
    kind = type(group).__name__.lower() if group._dynamic else "group"
    return f"{kind}({', '.join(names)})"
