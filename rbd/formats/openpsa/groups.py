"""The parts of a `<define-CCF-group>`."""

from rbd.errors import quoted
from rbd.formats.openpsa.elements import Element
from rbd.formats.openpsa.grammar import GROUP_MODELS


def distribution_of(group: Element) -> Element:
    """The expression for the total probability of each member."""
    found = [each for each in group.children if each.tag == "distribution"]
    if len(found) != 1:
        raise group.error(f"group {quoted(group.name)} needs one <distribution>, not {len(found)}")
    return _expression(found[0])


def factors_of(group: Element, members: int) -> tuple[str, list[Element]]:
    """The argument of `CommonCause` that takes the factors, and their expressions by level."""
    model = group.keyword("model", GROUP_MODELS)
    key, lowest = GROUP_MODELS[str(model)]
    lowest = lowest or members
    by_level: dict[int, Element] = {}
    level = lowest - 1
    for child in group.children:
        for factor in {"factors": child.children, "factor": [child]}.get(child.tag, []):
            level = factor.count("level") if "level" in factor.attributes else level + 1
            if not lowest <= level <= members:
                levels = f"levels {lowest} to {members}" if lowest < members else f"level {members}"
                raise factor.error(
                    f"a {model} group of {members} has a factor only for {levels}, not {level}"
                )
            if level in by_level:
                raise factor.error(f"the factor for level {level} is given twice")
            by_level[level] = _expression(factor)
    levels_needed = range(lowest, max(by_level, default=lowest) + 1)
    if missing := [each for each in levels_needed if each not in by_level]:
        raise group.error(f"group {quoted(group.name)} has no factor for level {missing[0]}")
    return key, [by_level[each] for each in levels_needed]


def _expression(holder: Element) -> Element:
    if (content := holder.content()) is None:
        raise holder.error(f"<{holder.tag}> has no value")
    return content
