"""Probabilities, importance and highlights, as marks on the parts of a picture."""

import math
from collections.abc import Callable, Iterable

from rbd.errors import ModelError, UnsupportedError, quoted, suggestion
from rbd.model.component import Component
from rbd.model.gates import Gate
from rbd.model.house import HouseEvent
from rbd.model.model import Model
from rbd.model.part import Part, walk
from rbd.render.chances import Chances
from rbd.render.dot import SHADES
from rbd.render.numbers import number, probability
from rbd.render.outline import Outline, is_leaf
from rbd.render.sheet import Marks
from rbd.solvers.solution import Solution

_DIGITS = 4
MEASURE_NAMES = {
    "birnbaum": "Birnbaum importance",
    "criticality": "criticality importance",
    "fussell_vesely": "Fussell–Vesely importance",
    "diagnostic": "diagnostic importance",
    "raw": "risk achievement worth",
    "rrw": "risk reduction worth",
}


def when(solution: Solution, t: float | None) -> str:
    """The end of a sentence, such as " at 1000 h"."""
    if not solution.timed:
        return ""
    if t is None or math.isinf(t):
        return " in the long run"
    return f" at {number(t, 12)} {solution.model.time_unit}"


def add_probabilities(
    marks: Marks, outline: Outline, solution: Solution, t: float | None, is_whole: bool
) -> None:
    """Blocks get the chance that they work, and fault trees the chance of failure."""
    # An unnamed block or gate has no box to carry a number, and needs none unless it is a group.
    wanted = [
        part
        for part in outline.parts
        if not isinstance(part, HouseEvent)
        and (outline.name(part) or part._dynamic or part in outline.folded or part is outline.top)
    ]
    chances = Chances(solution, t)
    pairs = chances.of([part for part in wanted if not (is_whole and part is outline.top)])
    if is_whole:
        pairs[outline.top] = chances.top
    in_tree = isinstance(outline.top, Gate)
    meanings = ("R: reliability", "Q: probability of failure")
    if not solution.stays_down:
        meanings = ("A: availability", "U: unavailability")
    meaning = meanings[in_tree]
    for part, (down, up) in pairs.items():
        text = probability(down, up, _DIGITS) if in_tree else probability(up, down, _DIGITS)
        marks.lines.setdefault(part, []).append(f"{meaning[0]} = {text}")
    marks.legend.append(("", meaning + when(solution, t)))
    if any(is_leaf(part) and part not in pairs for part in wanted):
        marks.legend.append(("", "Parts that act on each other have a number only as a whole"))


def add_importance(
    marks: Marks, outline: Outline, solution: Solution, t: float | None, measure: str
) -> None:
    """Shades in equal steps up to the greatest value. A group lends its shade to its components."""
    from rbd.measures.importance import importance

    values = {name: getattr(each, measure) for name, each in importance(solution, t).items()}
    if values and all(value is None for value in values.values()):
        raise UnsupportedError(
            f"the {MEASURE_NAMES[measure]} is not defined for this system{when(solution, t)}; "
            'shade by "birnbaum"'
        )
    finite = [value for value in values.values() if value is not None and math.isfinite(value)]
    # A worth of 1 means that the component makes no difference.
    least = min([1.0 if measure in ("raw", "rrw") else 0.0, *finite])
    step = (max([least, *finite]) - least) / len(SHADES) or 1 / len(SHADES)
    called = {part: name for name, part in solution.plan.elements}
    owner = {
        each.name: name
        for name, part in solution.plan.elements
        for each in walk([part])
        if is_leaf(each) and each.name
    }
    for part in outline.parts:
        if (value := values.get(called.get(part, part.name or ""))) is not None:
            marks.lines.setdefault(part, []).append(f"I = {number(value, 3)}")
        elif part.name in owner:
            value = values[owner[part.name]]
        shade = "unshaded"
        if value is not None:
            shade = f"shade-{int(min(len(SHADES) - 1, (value - least) / step))}"
        marks.classes.setdefault(part, []).append(shade)
    marks.legend.append(("", f"I: {MEASURE_NAMES[measure]}{when(solution, t)}"))
    for index in reversed(range(len(SHADES))):
        low, high = (number(least + step * each, 2) for each in (index, index + 1))
        is_open = index == len(SHADES) - 1
        marks.legend.append((f"shade-{index}", f"{low} or more" if is_open else f"{low} to {high}"))
    if any(is_leaf(part) and "unshaded" in marks.classes[part] for part in outline.parts):
        marks.legend.append(("unshaded", "no value of its own"))


def add_highlight(marks: Marks, outline: Outline, names: set[str]) -> None:
    """The named parts stand out; and so, less, does each box that hides one of them."""
    holding = holders(outline, names)
    hiding = [part for part in outline.folded if part in holding and part.name not in names]
    for part in outline.everything:
        if part.name in names:
            marks.classes.setdefault(part, []).append("highlight")
    for part in hiding:
        marks.classes.setdefault(part, []).append("holding")
    if hiding:
        marks.legend.append(("holding", "holds a highlighted part"))


def holders(outline: Outline, names: set[str]) -> set[Part]:
    """The parts of these names, and all that they lie in."""
    found: set[Part] = set()
    for part in outline.everything:
        if part.name in names or not found.isdisjoint(part.parts):
            found.add(part)
    return found


def drawn_names(names: Iterable[str], model: Model, solution: Callable[[], Solution]) -> set[str]:
    """The names to highlight for the members of a cut or path.

    A dynamic group brings its components, and a common-cause event those that it fails.
    """
    found = set()
    for name in names:
        if not isinstance(name, str):
            raise ModelError(f"highlight takes names, not {name!r}")
        found.add(name)
        part = model.named.get(name)
        if part is not None and not part._dynamic:
            continue
        if part is None:
            elements = dict(solution().plan.elements)
            if name not in elements:
                known = [*model.named, *elements]
                raise ModelError(f"no part is named {quoted(name)}{suggestion(name, known)}")
            part = elements[name]
        inside = {each.name for each in walk([part]) if is_leaf(each) and each.name}
        found |= inside
        if not inside <= model.named.keys():
            found |= _struck_by(inside, model, solution().model)
    return found


def _struck_by(events: set[str], model: Model, lowered: Model) -> set[str]:
    """The components that solvers see as gates over one of these events."""
    return {
        component.name
        for component in model.components
        if not isinstance(gate := lowered.named.get(component.name, component), Component)
        and any(each.name in events for each in walk([gate]))
    }
