"""Basic events, house events and common-cause groups as parts of a model."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from rbd.errors import RbdError, about
from rbd.formats.literals import number
from rbd.formats.openpsa.definitions import Definitions
from rbd.formats.openpsa.elements import Element
from rbd.formats.openpsa.extras import extras_of
from rbd.model.component import Component
from rbd.model.house import HouseEvent

if TYPE_CHECKING:
    from rbd.formats.openpsa.expressions import Expressions
    from rbd.model.rules import Rule


class Events:
    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        #: The first component with each plain probability, by its text. The rest are copied.
        self._patterns: dict[str, Component] = {}
        self._constants: dict[bool, HouseEvent] = {}

    @cached_property
    def expressions(self) -> Expressions:
        from rbd.formats.openpsa.expressions import Expressions

        return Expressions(self._definitions.parameters)

    def constant(self, value: bool) -> HouseEvent:
        if value not in self._constants:
            name = str(value).lower()
            while name in self._definitions.events.by_id:
                name += "_"
            self._constants[value] = HouseEvent(name, value)
        return self._constants[value]

    def event(self, element: Element) -> Component:
        name, label = self._definitions.events.naming(element)
        value = element.content()
        if value is not None and value.tag == "float" and name.strip():
            text = value.attributes["value"]
            if pattern := self._patterns.get(text):
                return pattern._with(name=name, label=label)
            try:
                pattern = Component(name, unreliability=number(text), label=label)
            except RbdError as error:
                raise value.error(str(error)) from None
            return self._patterns.setdefault(text, pattern)
        if element.tag == "define-house-event":
            failed = value is not None and value.truth()
            with about(element.place):
                return HouseEvent(name, failed, label=label)
        data = {} if value is None else self.expressions.failure_data(value, repair=True)
        with about((value or element).place):
            return Component(name, **data, label=label)

    def group(self, element: Element) -> Rule:
        from rbd.formats.openpsa.groups import distribution_of, factors_of
        from rbd.model.common_cause import CommonCause

        members = self._definitions.members[element]
        if len(members) < 2:
            raise element.error("a common-cause group needs at least two <members>")
        key, factors = factors_of(element, len(members))
        numbers = [self.expressions.constant(each) for each in factors]
        # The factors can split an unavailability, but do not say how a common failure is repaired.
        data = self.expressions.failure_data(distribution_of(element), repair=False)
        extras = extras_of(element)
        components = []
        with about(element.place):
            for index, member in enumerate(members, 1):
                name, label = self._definitions.events.naming(member)
                name, label = extras.get(f"name-{index}", name), extras.get(f"label-{index}", label)
                components.append(Component(name, **data, label=label))
            name, label = self._definitions.groups.naming(element)
            # In Open-PSA, but not in a model, a group may have the name of an event.
            while name in self._definitions.events.by_id:
                name += "_group"
            arguments = {key: numbers[0] if key == "beta" else numbers}
            return CommonCause(*components, **arguments, name=name, label=label)
