"""A component whose rate is predicted from a parts list."""

from collections.abc import Mapping

from rbd.data.prediction import predict
from rbd.errors import about
from rbd.formats.references import warn
from rbd.formats.yaml.attachments import located
from rbd.formats.yaml.components import PARTS_LIST_KEYS
from rbd.formats.yaml.laws import LAWS
from rbd.formats.yaml.nodes import Node


def with_predicted_rate(entries: Mapping[str, Node], title: str) -> dict[str, Node]:
    """A component's entries, with a `rate` in place of those about its parts list."""
    if "parts_list" not in entries:
        key = next(each for each in PARTS_LIST_KEYS if each in entries)
        hint = '; did you mean "rate"?' * (key == "rates")
        raise entries[key].error(f"{title}: {key} goes with a parts_list{hint}")
    node = entries["parts_list"]
    for key in ("rate", "mttf", "reliability", "unreliability", *LAWS):
        if key in entries:
            raise node.error(f"{title}: give only one of parts_list and {key}")
    parts = _table(node, "parts_list")
    rates = _table(entries["rates"], "rates") if "rates" in entries else None
    environment = entries["environment"].text("environment") if "environment" in entries else None
    with about(f"{node.place}: {title}"):
        prediction = predict(parts, environment=environment, rates=rates)
    for note in prediction.notes:
        warn(f"{node.place}: {title}", note)
    # With its unit, since a parts list is in hours whatever the model's unit is.
    rate = Node(f"{prediction.rate:.15g} / h", node.file, node.line)
    return {key: x for key, x in entries.items() if key not in PARTS_LIST_KEYS} | {"rate": rate}


def _table(node: Node, key: str) -> str:
    node.text(key, "the name of a table's file")
    file, sheet = located(node)
    return f"{file}#{sheet}" if sheet else file
