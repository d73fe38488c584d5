"""The reduction as a textbook shows it: one sentence, one rule and one picture to a step."""

from __future__ import annotations

import os
from base64 import b64encode
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from html import escape
from itertools import count
from typing import TYPE_CHECKING, overload

from rbd.errors import quoted
from rbd.model.blocks import Standby
from rbd.model.component import Component
from rbd.model.part import walk
from rbd.reduction.plan import FAILED, WORKS, Plan
from rbd.render.sentences import group_sentence, joined_names, step_sentence, symbol

if TYPE_CHECKING:
    from rbd.render.stages import Stage

# A notebook shows a longer reduction without pictures, and only so many of its steps.
_MOST_PICTURES = 12
_MOST_LINES = 200
_SVG_DATA = "data:image/svg+xml;base64,"


@dataclass(frozen=True, eq=False, repr=False)
class ReductionStep:
    """One step, which folds its `inputs` into one block, the `result`."""

    #: "series", "parallel", "k-of-n", "xor", "bridge", "network", "core", "standby",
    #: "dynamic", "dead end" or "irrelevant".
    kind: str
    inputs: tuple[str, ...]
    #: None where the step only takes something away.
    result: str | None
    _text: str
    _picture: Callable[[], Stage] = field(repr=False)

    def to_dot(self) -> str:
        """The system as it stands after this step, in Graphviz's DOT."""
        return self._picture().to_dot()

    def draw(self, path: str | os.PathLike[str]) -> None:
        """Write the system as it stands after this step as .svg, .png, .pdf or .dot."""
        from rbd.render.graphviz import write_picture

        write_picture(self.to_dot(), path)

    def _repr_html_(self) -> str:
        from rbd.render.diagram import small_svg

        stage = self._picture()
        sentence = f"<p>{_plain(self._text)}</p>"
        if (svg := small_svg(stage.top, stage.to_dot)) is None:
            return sentence
        data = b64encode(svg.encode()).decode()
        return f'{sentence}<img alt="The system after this step" src="{_SVG_DATA}{data}">'

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<ReductionStep: {self._text}>"


class Reduction(Sequence[ReductionStep]):
    """The steps that fold a system into one block."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._names = names = _slot_names(plan)
        self._steps: list[ReductionStep] = []
        for slot, (name, part) in enumerate(plan.elements, 1):
            if not isinstance(part, Component):
                inputs = tuple(each.name for each in walk([part]) if isinstance(each, Component))
                dynamic = {type(each) for each in walk([part]) if each._dynamic}
                kind = "standby" if dynamic == {Standby} else "dynamic"
                self._add(kind, inputs, group_sentence(part, kind, inputs, name), slot)
        picture = partial(self._picture, len(plan.elements), None)
        for sentence in plan.dead_ends:
            self._steps.append(
                ReductionStep("dead end", (), None, f"Dead end: {sentence}", picture)
            )
        if unused := _unused(plan):
            verb = "make" if len(unused) > 1 else "makes"
            text = f"{joined_names(unused)} {verb} no difference to whether the system works"
            self._steps.append(ReductionStep("irrelevant", unused, None, text, picture))
        for slot, step in enumerate(plan.steps, plan.first_step):
            kind, text = step_sentence(step, names, names[slot])
            if plan.top == 2 * slot + 1:
                text += f"; the system is its negation: R = 1 − {symbol(names[slot])}"
            self._add(kind, tuple(names[literal >> 1] for literal in step.inputs), text, slot)

    def _add(self, kind: str, inputs: tuple[str, ...], text: str, slot: int) -> None:
        picture = partial(self._picture, slot, slot)
        self._steps.append(ReductionStep(kind, inputs, self._names[slot], text, picture))

    def _picture(self, folded: int, result: int | None) -> Stage:
        from rbd.render.stages import stage

        return stage(self._plan, self._names, folded, result)

    def __len__(self) -> int:
        return len(self._steps)

    @overload
    def __getitem__(self, index: int) -> ReductionStep: ...
    @overload
    def __getitem__(self, index: slice) -> list[ReductionStep]: ...
    def __getitem__(self, index: int | slice) -> ReductionStep | list[ReductionStep]:
        return self._steps[index]

    def __str__(self) -> str:
        width = len(str(len(self)))
        lines = [f"{number:>{width}}. {step}" for number, step in enumerate(self, 1)]
        top = self._plan.top
        name = self._names[top >> 1]
        if top == WORKS:
            lines.append("The system works whatever its components do: R = 1")
        elif top == FAILED:
            lines.append("The system has failed whatever its components do: R = 0")
        elif not self._plan.steps and top & 1:
            lines.append(f"The system works exactly when {name} has failed: R = 1 − {symbol(name)}")
        elif not self._plan.steps:
            lines.append(f"The system works exactly when {name} does: R = {symbol(name)}")
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        if 0 < len(self) <= _MOST_PICTURES and self._plan.steps:
            return "<ol>" + "".join(f"<li>{step._repr_html_()}</li>" for step in self) + "</ol>"
        lines = str(self).split("\n")
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES - 1 : -1] = ["…"]
        return "<pre>" + "\n".join(map(_plain, lines)) + "</pre>"

    def __repr__(self) -> str:
        return f"<Reduction of {len(self)} step{'s' * (len(self) != 1)}>"


def _plain(text: str) -> str:
    """HTML that shows as this text. A notebook would typeset what stands between two `$`."""
    return escape(text).replace("$", "<span>$</span>")


def _slot_names(plan: Plan) -> list[str]:
    names = ["a perfect wire", *(element.name for element in plan.elements)]
    inside = walk(element.part for element in plan.elements)
    taken = {*names, *plan.names.values(), *(part.name for part in inside)}
    unused = (name for number in count(1) if (name := f"S{number}") not in taken)
    slots = range(plan.first_step, plan.first_step + len(plan.steps))
    return names + [plan.names.get(slot) or next(unused) for slot in slots]


def _unused(plan: Plan) -> tuple[str, ...]:
    """The elements that the plan has dropped, but for those that a dead end has named."""
    used = {plan.top >> 1, *(literal >> 1 for step in plan.steps for literal in step.inputs)}
    told = "\n".join(plan.dead_ends)
    return tuple(
        name
        for slot, (name, _) in enumerate(plan.elements, 1)
        if slot not in used and quoted(name) not in told
    )
