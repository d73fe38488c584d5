"""What the files define, and what a name refers to from a given place."""

from collections.abc import Iterable
from functools import cached_property

from rbd.errors import quoted, suggestion
from rbd.formats.openpsa.elements import Element
from rbd.formats.openpsa.extras import extras_of
from rbd.formats.openpsa.grammar import NOTES
from rbd.formats.problems import Problems

#: With more names, looking for one that is spelt alike takes too long.
_MOST_COMPARED = 5000
_CONTAINERS = ("opsa-mef", "model-data", "define-fault-tree", "define-component")


class Namespace:
    """A public definition goes by its name, and a private one by its path, as in SCRAM."""

    def __init__(self) -> None:
        self.by_id: dict[str, Element] = {}
        self.ids: dict[Element, str] = {}
        #: What a name means wherever it is used. One private definition may hide any of them.
        self.everywhere = self.by_id

    def add(self, element: Element, private: bool) -> None:
        name = element.name
        if not name:
            raise element.error(f"the name of <{element.tag}> is empty")
        if private and element.scope:
            name, self.everywhere = element.scope + name, {}
        first = self.by_id.setdefault(name, element)
        if first is not element:
            raise element.error(
                f"{quoted(name)} is defined twice, first on {first.seen_from(element)}"
            )
        self.ids[element] = name

    @cached_property
    def _by_path(self) -> dict[str, Element]:
        return {each.scope + each.name: each for each in self.ids}

    def matches(self, name: str, scope: str = "") -> list[Element]:
        """What the name can mean, the nearest first: a local path, a public name, a full path."""
        found = self._by_path.get(scope + name), self.by_id.get(name), self._by_path.get(name)
        return [each for each in found if each is not None]

    def find(self, reference: Element, tag: str | None) -> Element:
        """The definition that a reference names. `tag` is the kind that it must be, if any."""
        name = reference.name
        found = self.matches(name, reference.scope)
        for each in found:
            if tag is None or each.tag == tag:
                return each
        if found:
            raise reference.error(
                f"<{reference.tag}> names {quoted(name)}, "
                f"which is a <{found[0].tag}> on {found[0].seen_from(reference)}"
            )
        hidden = [path for each, path in self.ids.items() if each.name == name]
        hint = (
            f" here; the private one is reached as {quoted(hidden[0])}"
            if hidden
            else suggestion(name, self.by_id if len(self.by_id) < _MOST_COMPARED else ())
        )
        noun = reference.tag.replace("-", " ")
        raise reference.error(f"{noun} {quoted(name)} is not defined{hint}")

    def naming(self, element: Element) -> tuple[str, str | None]:
        """The name and the label of a definition in the model."""
        name = self.ids[element]
        if len(element.children) == 1 and element.children[0].tag not in NOTES:
            return name, None
        return extras_of(element).get("name", name), element.label


class Definitions:
    def __init__(self, roots: Iterable[Element], problems: Problems) -> None:
        self.events = Namespace()
        self.parameters = Namespace()
        self.groups = Namespace()
        #: The members of each common-cause group.
        self.members: dict[Element, list[Element]] = {}
        #: The roots, fault trees, components and `<model-data>`.
        self.containers: list[Element] = []
        private_groups: dict[Element, bool] = {}
        spaces = {"define-parameter": self.parameters, "define-CCF-group": self.groups}
        pending = [(root, False) for root in roots][::-1]
        while pending:
            with problems.noting():
                while pending:
                    element, private = pending.pop()
                    if "role" in element.attributes:
                        private = element.keyword("role", ("public", "private")) == "private"
                    if element.tag in _CONTAINERS:
                        self.containers.append(element)
                        pending += [(each, private) for each in reversed(element.children)]
                    elif element.tag not in NOTES:
                        spaces.get(element.tag, self.events).add(element, private)
                        if element.tag == "define-CCF-group":
                            private_groups[element] = private
        taken: dict[Element, Element] = {}
        for group, private in private_groups.items():
            with problems.noting():
                self._add_members(group, private, taken)

    def _add_members(self, group: Element, private: bool, taken: dict[Element, Element]) -> None:
        """A group defines its members. A definition of their own may only add a label."""
        self.members[group] = []
        lists = (child.children for child in group.children if child.tag == "members")
        for member in (each for members in lists for each in members):
            known = self.events.by_id.get((member.scope if private else "") + member.name)
            if known in taken:
                raise member.error(
                    f"{quoted(member.name)} is already a member of the common-cause group "
                    f"on {taken[known].seen_from(member)}"
                )
            if known is None or known.tag != "define-basic-event":
                known, member.tag = member, "define-basic-event"
                self.events.add(member, private)
            elif known.content() is not None:
                raise member.error(
                    f"{quoted(member.name)} gets its probability from this group, but has another "
                    f"on {known.seen_from(member)}; remove one of them"
                )
            taken[known] = group
            self.members[group].append(known)
