"""The diagram of a system, and the options that choose what it shows."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, Literal, TypedDict, Unpack

import numpy as np

from rbd.errors import ModelError, RbdError, UnsupportedError, listed, quoted, suggestion
from rbd.laws.chance import as_times
from rbd.laws.parameters import whole
from rbd.model.gates import Gate
from rbd.model.lowering import lowered
from rbd.model.model import Model
from rbd.model.part import Part
from rbd.reduction.reducer import reduce
from rbd.render import marks as marking
from rbd.render import views
from rbd.render.graphviz import rendered
from rbd.render.outline import Outline, depth_within
from rbd.render.sheet import Marks, sheet_dot
from rbd.solvers.solution import Solution

#: More places than this are too small to read in a notebook's column.
NOTEBOOK_PLACES = 60
# A single level cannot be folded, so it is shown up to a larger size.
_MOST_ON_ONE_LEVEL = 1000
_VIEWS = ("blocks", "tree", "paths", "cuts")


class DiagramOptions(TypedDict, total=False):
    """What `System.to_dot` and `System.draw` take. None is the same as leaving an option out."""

    #: Write each part's probability in its box.
    probabilities: bool | None
    #: Shade the components by this measure of `System.importance`, such as "criticality".
    importance: str | None
    #: The time of those numbers, by default the mission time. Alone, it asks for probabilities.
    t: float | None
    #: The names that stand out, such as a minimal cut or path.
    highlight: Iterable[str] | None
    #: How many levels of blocks or gates are opened; what lies deeper is folded.
    depth: int | None
    #: The name of the one part to draw.
    part: str | None
    #: Blocks for gates, gates for blocks, or the equivalent diagram of minimal paths or cuts.
    view: Literal["blocks", "tree", "paths", "cuts"] | None


def to_dot(model: Model, depth: int | None = None) -> str:
    """The structure alone, which needs no solving."""
    return sheet_dot(Outline(model.top, model.rules, depth), model.name, Marks())


def system_dot(
    model: Model, solution: Callable[[], Solution], **options: Unpack[DiagramOptions]
) -> str:
    """The DOT of a model. `solution` is called only for the options that need numbers or sets."""
    _check(options)
    name, view, measure = options.get("part"), options.get("view"), options.get("importance")
    marks = Marks()
    if view in ("paths", "cuts"):
        shown = views.of_sets(solution() if name is None else _alone(model, name), view == "cuts")
        top = shown.top
        how = "in series" if view == "cuts" else "in parallel"
        of = "" if name is None else f" of {name}"
        marks.legend.append(("", f"The minimal {view}{of}, {how}. One name is one component"))
        marks.sharing = False
    else:
        convert = views.as_tree if view == "tree" else views.as_blocks
        shown = model if view is None else convert(model)
        top = shown.top if name is None else _named(shown, name)
    outline = Outline(top, shown.rules, options.get("depth"))
    if view == "tree" and isinstance(top, Gate) and not (top.name or top.label):
        marks.lines[top] = ["The system fails"]

    t = options.get("t")
    probabilities = options.get("probabilities") or (t is not None and measure is None)
    t = model.mission_time if t is None else t
    if probabilities:
        marking.add_probabilities(marks, outline, solution(), t, is_whole=name is None)
    if measure is not None:
        marking.add_importance(marks, outline, solution(), t, measure)
    if (highlight := options.get("highlight")) is not None:
        names = [highlight] if isinstance(highlight, str) else highlight
        marking.add_highlight(marks, outline, marking.drawn_names(names, model, solution))
    return sheet_dot(outline, model.name, marks)


def _check(options: DiagramOptions) -> None:
    known = DiagramOptions.__annotations__
    for key in options:
        if key not in known:
            hint = suggestion(key, known) or f"; the options are {listed(known, len(known))}"
            raise ModelError(f"a diagram has no option {quoted(key)}{hint}")
    given: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
    for key, choices in (("view", _VIEWS), ("importance", tuple(marking.MEASURE_NAMES))):
        if key in given and given[key] not in choices:
            raise ModelError(f"{key} must be one of {listed(choices)}, not {quoted(given[key])}")
    kinds = (("probabilities", bool, "true or false"), ("part", str, "a name"))
    for key, kind, wanted in (*kinds, ("highlight", Iterable, "names, such as a minimal cut")):
        if key in given and not isinstance(given[key], kind):
            raise ModelError(f"{key} must be {wanted}, not {given[key]!r}")
    if "depth" in given:
        options["depth"] = whole(given["depth"], "depth", least=1)
    if "t" in given:
        times = as_times(given["t"])
        if np.ndim(given["t"]):
            raise ModelError("a diagram shows one time, not several")
        if given.get("probabilities") is False and "importance" not in given:
            raise ModelError("t is the time of the probabilities or the importance; ask for one")
        options["t"] = float(times[0])


def _named(model: Model, name: str) -> Part:
    if name not in model.named:
        raise ModelError(f"no part is named {quoted(name)}{suggestion(name, model.named)}")
    if not (part := model.named[name])._nests:
        raise ModelError(f"{part._title} is drawn with the parts that it acts on; name one of them")
    return part


def _alone(model: Model, name: str) -> Solution:
    part = _named(model, name)
    if rules := Outline(part, model.rules).rules:
        raise UnsupportedError(
            f"{rules[0]._title} acts on {part._title}, which so has no sets of its own; "
            "draw those of the whole system"
        )
    alone = lowered(replace(model, top=part, rules=()))
    return Solution(alone, reduce(alone))


def small_svg(top: Part, dot_at: Callable[[int], str]) -> str | None:
    """A picture folded to fit a notebook, given the DOT for a depth. None if there is none."""
    if not depth_within(top, _MOST_ON_ONE_LEVEL):
        return None
    try:
        return rendered(dot_at(max(1, depth_within(top, NOTEBOOK_PLACES))), "svg").decode()
    except RbdError:
        # Showing a value must not fail; `draw` tells what is wrong.
        return None


def notebook_bundle(model: Model) -> dict[str, str]:
    """What Jupyter shows for a system. If this is empty, it shows the repr."""
    svg = small_svg(model.top, lambda depth: to_dot(model, depth))
    return {} if svg is None else {"image/svg+xml": svg}
