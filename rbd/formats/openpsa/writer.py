"""A model as one Open-PSA fault tree, in the subset of the format that SCRAM reads."""

from __future__ import annotations

from typing import Any

from rbd.errors import UnsupportedError, about
from rbd.formats.annotations import all_annotations, annotations_of, warn_left_out
from rbd.formats.openpsa.grammar import GROUP_MODELS
from rbd.formats.openpsa.laws import expression_of
from rbd.formats.openpsa.notes import MODEL, PARAMETER, PART_NOUNS, TREE
from rbd.formats.openpsa.spelling import Identifiers, Numbers, element, notes
from rbd.laws.parameters import Value, is_symbolic
from rbd.model.common_cause import CommonCause
from rbd.model.component import Component
from rbd.model.conversion import to_fault_tree
from rbd.model.gates import Not, Or, Xor, failures_needed
from rbd.model.house import HouseEvent
from rbd.model.lowering import common_causes
from rbd.model.model import Model
from rbd.model.part import Part

MARK = "<!-- Written by rbd -->"


def write(model: Model) -> str:
    _check(model)
    lines = _Writer(to_fault_tree(model)).lines()
    return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', MARK, *lines, ""])


def _check(model: Model) -> None:
    for part in (*model.parts, *model.rules):
        if part._dynamic or not (part._nests or isinstance(part, CommonCause)):
            raise UnsupportedError(
                f"{part._title} depends on the order of failures, which Open-PSA cannot hold; "
                "use .yaml, or .dft for a dynamic fault tree"
            )
    if model.crews is not None or model.stop_when_down:
        setting = "stop_when_down" if model.stop_when_down else "crews"
        raise UnsupportedError(
            f"Open-PSA cannot hold {setting}, as its events are independent; use .yaml"
        )


class _Writer:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.groups = common_causes(model)
        # The top event must be a gate.
        self.parts = [*model.parts, *([] if model.top.parts else [Or(model.top)])]
        identifiers = Identifiers(model.named)
        self.ids = {part: identifiers.new(part.name, "gate") for part in self.parts}
        self.ids |= {group: identifiers.new(group.name, "group") for group in self.groups}
        members = {member for group in self.groups for member in group.parts}
        self.events = [each for each in model.components if each not in members]
        #: The probability of each basic event, and of the members of each group.
        self.values: dict[Part, Value] = {}
        holders: list[tuple[Part, Any]] = [(each, each) for each in self.events]
        for holder, component in holders + [(group, group.parts[0]) for group in self.groups]:
            if component.law is not None and not isinstance(component, HouseEvent):
                with about(component._title):
                    self.values[holder] = expression_of(component)
        factors = [each for group in self.groups for each in _factors(group)[2]]
        #: Those that still have to find their place, by the kind and name of their owner.
        self.annotations = {(each.noun, each.name): each for each in all_annotations(model)}
        parameters = {name: x for (noun, name), x in self.annotations.items() if noun == PARAMETER}
        self.numbers = Numbers([*self.values.values(), *factors], parameters)

    def lines(self) -> list[str]:
        model = self.model
        name = Identifiers([model.name or "system"]).new(model.name or "system", "")
        time = None if model.mission_time is None else repr(float(model.mission_time))
        unit = None if model.time_unit == "h" else model.time_unit
        extras = {"name": None if model.name == name else model.name, "time-unit": unit}
        about_tree = self.annotations.pop((TREE, model.name or ""), None)
        tree = notes(None, extras | {"mission-time": time}, about_tree)
        tree += [line for part in reversed(self.parts) if part.parts for line in self._gate(part)]
        groups = [line for group in self.groups for line in self._group(group)]
        data = [line for each in self.events for line in self._event(each)]
        roots = [key for key in self.annotations if key[0] == MODEL]
        about_root = self.annotations.pop(roots[0]) if roots else None
        warn_left_out((x for x in self.annotations.values() if x.noun != PARAMETER), "Open-PSA")
        return element(
            "opsa-mef",
            notes(None, {}, about_root)
            + element("define-fault-tree", tree, name=name)
            + groups
            + element("model-data", data + self.numbers.parameters),
        )

    def _notes(self, part: Part, extras: dict[str, str | None] | None = None) -> list[str]:
        own = next((each for each in annotations_of(part) if each.noun in PART_NOUNS), None)
        if own:
            self.annotations.pop((own.noun, own.name), None)
        with about(part._title):
            return notes(part.label, {"name": self._changed_name(part), **(extras or {})}, own)

    def _changed_name(self, part: Part) -> str | None:
        return None if part.name == self.ids[part] else part.name

    def _reference(self, part: Part) -> str:
        kind = "house-event" if isinstance(part, HouseEvent) else "basic-event"
        return element("gate" if part.parts else kind, name=self.ids[part])[0]

    def _gate(self, gate: Part) -> list[str]:
        inputs = [self._reference(each) for each in gate.parts]
        needed = failures_needed(gate)
        # SCRAM refuses a connective of one argument, and a vote that is a plain and or or.
        if isinstance(gate, Not | Xor):
            formula = element("not" if isinstance(gate, Not) else "xor", inputs)
        elif needed is None:
            raise UnsupportedError(f"Open-PSA cannot hold {gate._title}; use .yaml")
        elif len(inputs) == 1:
            formula = inputs
        elif needed in (1, len(inputs)):
            formula = element("or" if needed == 1 else "and", inputs)
        else:
            formula = element("atleast", inputs, min=needed)
        return element("define-gate", self._notes(gate) + formula, name=self.ids[gate])

    def _event(self, event: Component) -> list[str]:
        if isinstance(event, HouseEvent):
            value = element("constant", value=str(event.failed).lower())
            return element("define-house-event", self._notes(event) + value, name=self.ids[event])
        if event.repair is not None and event.law is None:
            raise UnsupportedError(f"Open-PSA cannot hold repair alone, as {event._title} has it")
        lines = self._notes(event)
        if event in self.values:
            lines += self.numbers.lines(self.values[event])
        return element("define-basic-event", lines, name=self.ids[event])

    def _group(self, group: CommonCause) -> list[str]:
        model, lowest, factors = _factors(group)
        if group not in self.values or any(map(is_symbolic, factors)):
            raise UnsupportedError(f"Open-PSA needs numbers for {group._title} and its members")
        # SCRAM refuses a definition of a member, so the group keeps their names and labels.
        extras: dict[str, str | None] = {}
        for index, member in enumerate(group.parts, 1):
            extras |= {f"name-{index}": self._changed_name(member), f"label-{index}": member.label}
        levels = [
            line
            for level, factor in enumerate(factors, lowest)
            for line in element("factor", self.numbers.lines(factor), level=level)
        ]
        lines = self._notes(group, extras)
        lines += element("members", map(self._reference, group.parts))
        lines += element("distribution", self.numbers.lines(self.values[group]))
        lines += element("factors", levels)
        return element("define-CCF-group", lines, name=self.ids[group], model=model)


def _factors(group: CommonCause) -> tuple[str, int, tuple[Value, ...]]:
    """The group's model in Open-PSA's words, its lowest level, and its factors from there."""
    model, (key, lowest) = next(
        item for item in GROUP_MODELS.items() if getattr(group, item[1][0]) is not None
    )
    factors = getattr(group, key)
    return (model, lowest, factors) if lowest else (model, len(group.parts), (factors,))
