"""The entries of `components`."""

from collections.abc import Mapping

from rbd.errors import about, quoted
from rbd.formats.yaml.fields import Field, Reading, Writing, read_fields, write_fields
from rbd.formats.yaml.laws import LAW, LAWS, read_law, write_law
from rbd.formats.yaml.layout import Data
from rbd.formats.yaml.nodes import Node
from rbd.formats.yaml.values import PLAIN, RATE, TEXT, TIME, TRUTH
from rbd.laws.fixed import Fixed
from rbd.model.component import Component
from rbd.model.house import HouseEvent

#: Every argument of `Component` but `law`, which stands under the law's own key.
FIELDS = (
    Field("rate", RATE),
    Field("mttf", TIME),
    Field("reliability", PLAIN),
    Field("unreliability", PLAIN),
    Field("repair", LAW),
    Field("mttr", TIME),
    Field("dormancy", PLAIN),
    Field("duty", PLAIN, default=1),
    Field("label", TEXT),
)
#: A component with the first of these keys is a house event.
HOUSE_FIELDS = (Field("failed", TRUTH, required=True), FIELDS[-1])
#: These stand for a `rate`, which is predicted from a parts list.
PARTS_LIST_KEYS = ("parts_list", "environment", "rates")
_KEYS = dict.fromkeys([*(each.key for each in FIELDS), *LAWS, "failed", "copies", *PARTS_LIST_KEYS])


def component_entries(name: str, node: Node) -> dict[str, Node]:
    wanted = "a mapping such as {rate: 1e-4} or {reliability: 0.99}"
    return node.entries(f"component {quoted(name)}", wanted, _KEYS)


def read_component(key: Node, entries: Mapping[str, Node], reading: Reading) -> Component:
    title = f"component {quoted(key.value)}"
    if "failed" in entries:
        if others := [each for each in entries if each not in ("failed", "label", "copies")]:
            raise key.error(f"{title} is a house event, set by failed, so it takes no {others[0]}")
        _, arguments = read_fields(HOUSE_FIELDS, entries, reading, title)
        with about(key.place):
            return HouseEvent(key.value, **arguments)
    if not entries.keys().isdisjoint(PARTS_LIST_KEYS):
        from rbd.formats.yaml.parts_lists import with_predicted_rate

        entries = with_predicted_rate(entries, title)
    _, arguments = read_fields(FIELDS, entries, reading, title)
    if laws := [each for each in entries if each in LAWS]:
        if len(laws) > 1:
            raise key.error(f"{title}: give only one of {' and '.join(laws)}")
        arguments["law"] = read_law(laws[0], entries[laws[0]], reading, title)
    with about(key.place):
        return Component(key.value, **arguments)


def write_component(component: Component, writing: Writing) -> dict[str, Data]:
    if isinstance(component, HouseEvent):
        return write_fields(HOUSE_FIELDS, vars(component).get, writing)
    values = vars(component) | component._given
    if "mttr" in values:
        del values["repair"]
    law = component._given.get("law")
    if isinstance(law, Fixed):
        values, law = values | dict(law._parameters), None
    entries = {} if law is None else write_law(law, writing)
    return entries | write_fields(FIELDS, values.get, writing)
