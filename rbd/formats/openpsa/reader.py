"""Open-PSA files as a model: the gates under one top event, and the groups that act on them."""

import re
from collections.abc import Sequence
from dataclasses import replace

from rbd.errors import ModelError, RbdError, about, listed, quoted, suggestion
from rbd.formats.literals import number
from rbd.formats.openpsa.connectives import gate_of, without_repeats
from rbd.formats.openpsa.definitions import Definitions
from rbd.formats.openpsa.elements import Element, parse
from rbd.formats.openpsa.events import Events
from rbd.formats.openpsa.extras import extras_of
from rbd.formats.openpsa.grammar import FORMULAS, REFERENCES
from rbd.formats.problems import AlreadyReported, Problems
from rbd.formats.references import cycle_error, inside_out, warn_unused
from rbd.model.model import Model
from rbd.model.part import Part, walk
from rbd.model.rules import Rule

#: The format holds no mission time. This is the one that SCRAM assumes: a year, in hours.
MISSION_TIME = 8760.0
_NOTE = re.compile(r"<(?i:label|attribute)")


def read_many(sources: Sequence[tuple[str, str]], top_event: str | None = None) -> Model:
    """The model that the files, each given as its text and its name, define together."""
    with Problems() as problems:
        roots = []
        for text, file in sources:
            with problems.noting():
                roots.append(parse(text, file))
        problems.stop_if_any()
        definitions = Definitions(roots, problems)
        forest = _Forest(definitions, problems)
        problems.stop_if_any()
    top = forest.top(roots[0], top_event)
    part = forest.built[top]
    under = set(walk([part])) if forest.groups else set()
    rules = tuple(group for group in forest.groups if not under.isdisjoint(group.parts))
    if top_event is None:
        _warn_of_unused_data(definitions, forest, rules)
    if definitions.parameters.ids or any(map(_NOTE.search, (text for text, _ in sources))):
        from rbd.formats.openpsa.notes import keep_notes

        keep_notes(definitions, forest.built, part)
    trees = (each for root in roots for each in root.children if each.tag == "define-fault-tree")
    tree = next((each for each in trees if top.scope.startswith(each.scope)), None)
    with about((tree or top).place):
        return _model(part, rules, tree)


def _warn_of_unused_data(
    definitions: Definitions, forest: "_Forest", rules: Sequence[Rule]
) -> None:
    acting = set[Part](rules)
    groups = definitions.groups.ids.items()
    idle = {name: each.place for each, name in groups if forest.built[each] not in acting}
    warn_unused(idle, "common-cause group")
    if parameters := definitions.parameters.ids.items():
        used = forest.events.expressions.used
        warn_unused(
            {name: each.place for each, name in parameters if each not in used}, "parameter"
        )


def _model(top: Part, rules: tuple[Rule, ...], tree: Element | None) -> Model:
    extras = extras_of(tree) if tree else {}
    model = Model(
        top,
        extras.get("name", tree.name if tree else "") or None,
        rules,
        time_unit=extras.get("time-unit", "h"),
        mission_time=float(number(extras["mission-time"])) if "mission-time" in extras else None,
    )
    timed = any(each.law and each.law._timed for each in model.components)
    if timed and model.mission_time is None and model.time_unit == "h":
        return replace(model, mission_time=MISSION_TIME)
    return model


class _Forest:
    """Everything that the files define, built, so that no error hides outside the chosen tree."""

    def __init__(self, definitions: Definitions, problems: Problems) -> None:
        self.names = definitions.events
        self.events = Events(definitions)
        self.problems = problems
        #: For each gate or nested formula, its connective and the elements of its inputs.
        self.formulas: dict[Element, tuple[Element, list[Element]]] = {}
        self.built: dict[Element, Part] = {}
        self.begun: set[Element] = set()
        self.groups: list[Rule] = []
        self.members = {each for members in definitions.members.values() for each in members}
        for parameter in definitions.parameters.ids:
            with problems.noting():
                self.events.expressions.value(parameter)
        for element, members in definitions.members.items():
            with problems.noting():
                self.groups.append(self.events.group(element))
                self.built[element] = self.groups[-1]
                self.built.update(zip(members, self.groups[-1].parts, strict=True))
        # One `with` serves until something goes wrong; one for each element would be slow.
        left = [each for each in reversed(self.names.ids) if each not in self.members]
        left.sort(key=lambda each: each.tag != "define-gate")
        self.begun.update(self.members)
        while left:
            with problems.noting():
                while left:
                    self._build(left.pop())

    def top(self, root: Element, top_event: str | None) -> Element:
        """The gate that was asked for, or else the one that is no other's input."""
        used = {each for _, inputs in self.formulas.values() for each in inputs}
        unused = [each for each in self.names.ids if each not in used]
        tops = [each for each in unused if each.tag == "define-gate"]
        if top_event is not None:
            tops = self.names.matches(top_event)[:1]
            if not tops:
                raise ModelError(
                    f"{root.file}: the top event {quoted(top_event)} is not defined"
                    + suggestion(top_event, self.names.by_id)
                )
        if not tops:
            raise root.error("the model has no <define-gate>")
        if len(tops) > 1:
            raise tops[1].error(
                f"the model has {len(tops):,} top gates, {listed(map(self.names.ids.get, tops))}; "
                "choose one with --top-event (in Python, top_event=)"
            )
        for noun in ("basic", "house"):
            places = {
                self.names.ids[each]: each.place
                for each in unused
                if each.tag == f"define-{noun}-event"
                and each not in self.members
                and each is not tops[0]
            }
            warn_unused(places, f"{noun} event")
        return tops[0]

    def _build(self, definition: Element) -> None:
        if definition.tag != "define-gate":
            self.begun.add(definition)
            self.built[definition] = self.events.event(definition)
        elif definition not in self.built:
            for element in inside_out(definition, self._inputs, self.built, _cycle):
                self.built[element] = self._gate(element)

    def _inputs(self, element: Element) -> list[Element]:
        if element in self.begun:
            # It was begun before and is not built, so its problem has been noted.
            raise AlreadyReported
        self.begun.add(element)
        formula = element.content() if element.tag == "define-gate" else element
        if formula is None:
            raise element.error(f"gate {quoted(element.name)} has no formula")
        if formula.tag not in FORMULAS:
            raise formula.error(f"<{formula.tag}> cannot stand in a Boolean formula")
        known, inputs = self.names.everywhere, []
        arguments = [formula] if formula.tag in REFERENCES else formula.children
        for each in arguments:
            target: Element | None = each
            if each.tag in REFERENCES:
                target = known.get(each.attributes["name"])
                untyped = each.tag == "event" and "type" not in each.attributes
                if target is None or not (untyped or target.tag == REFERENCES[each.tag]):
                    target = self._target(each)
            if target is not None:
                inputs.append(target)
        if len(inputs) < len(arguments):
            raise AlreadyReported
        if len(set(inputs)) < len(inputs):
            inputs = without_repeats(element, formula, inputs)
        self.formulas[element] = formula, inputs
        return inputs

    def _target(self, reference: Element) -> Element | None:
        with self.problems.noting():
            kind = reference.keyword("type", ("gate", "basic-event", "house-event"))
            return self.names.find(reference, REFERENCES[kind or reference.tag])
        return None

    def _gate(self, element: Element) -> Part:
        formula, inputs = self.formulas[element]
        name, label = (None, None) if element is formula else self.names.naming(element)
        parts = [self.built[each] for each in inputs]
        try:
            return gate_of(formula, parts, name, label, self.events.constant)
        except RbdError as error:
            has_place = str(error).startswith(f"{formula.place}: ")
            raise error if has_place else element.error(str(error)) from None


def _cycle(elements: list[Element]) -> Exception:
    gates = [each for each in elements if each.tag == "define-gate"]
    return cycle_error(gates[0].place, [gate.name for gate in gates])
