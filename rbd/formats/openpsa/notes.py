"""The labels and attributes of a file that its model has no other place for."""

from collections.abc import Iterator, Mapping

from rbd.formats.annotations import Annotation, annotate
from rbd.formats.openpsa.definitions import Definitions
from rbd.formats.openpsa.elements import Element
from rbd.formats.openpsa.extras import PREFIX
from rbd.model.part import Part

#: What the notes of the root and of the top event's own fault tree are about.
MODEL, TREE = "model", "fault tree"
PARAMETER = "parameter"
PART_NOUNS = ("gate", "basic event", "house event", "group")
_NOUNS = {
    "opsa-mef": MODEL,
    "define-fault-tree": TREE,
    "define-component": "container",
    "model-data": "container",
    "define-CCF-group": "group",
}


def keep_notes(definitions: Definitions, built: Mapping[Element, Part], top: Part) -> None:
    """Each part gets its own attributes, and the top those of the parameters and containers."""
    for space in (definitions.events, definitions.groups):
        for element, name in space.ids.items():
            if element.children and (attributes := _attributes(element)):
                annotate(built[element], [Annotation(_noun(element), name, None, attributes)])
    annotate(top, _others(definitions))


def _others(definitions: Definitions) -> Iterator[Annotation]:
    for element in (*definitions.containers, *definitions.parameters.ids):
        if element.tag == "define-parameter":
            name, _ = definitions.parameters.naming(element)
        else:
            name = element.attributes.get("name", element.tag).strip()
        attributes, unit = _attributes(element), element.attributes.get("unit")
        if element.label or attributes or unit:
            unit = unit and unit.strip().lower()
            yield Annotation(_noun(element), name, element.label, attributes, unit)


def _noun(element: Element) -> str:
    return _NOUNS.get(element.tag) or element.tag.removeprefix("define-").replace("-", " ")


def _attributes(element: Element) -> tuple[dict[str, str], ...]:
    return tuple(
        each.attributes
        for child in element.children
        if child.tag == "attributes"
        for each in child.children
        if not each.name.startswith(PREFIX)
    )
