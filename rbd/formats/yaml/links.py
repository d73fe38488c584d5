"""The kinds of value that refer to parts: one part, a list, a switch, a network's wiring."""

from collections.abc import Iterable, Sequence
from typing import Any

from rbd.errors import UnsupportedError, quoted
from rbd.formats.literals import NUMBER
from rbd.formats.yaml.expressions import WORD
from rbd.formats.yaml.fields import Kind, Reading, Writing, ref, row_of
from rbd.formats.yaml.layout import Data, in_quotes, scalar
from rbd.formats.yaml.nodes import Node
from rbd.formats.yaml.values import PLAIN, quantity_text
from rbd.laws.deviates import Uncertain
from rbd.model.network import Link, Network
from rbd.model.part import Part


def _read_part(node: Node, key: str, reading: Reading) -> Part:
    parts = reading.parts_at(node)
    if len(parts) > 1:
        remedy = f"name one, such as {quoted(parts[0].name)}, or " if parts[0].name else ""
        raise node.error(
            f"{key} takes one part, not {len(parts):,} copies; {remedy}put them in a block"
        )
    return parts[0]


def _members(node: Node, key: str, reading: Reading) -> list[Node]:
    return node.one_or_more()


def _read_parts(node: Node, key: str, reading: Reading) -> list[Part]:
    parts: dict[Part, None] = {}
    for member in _members(node, key, reading):
        for part in reading.parts_at(member):
            if part in parts:
                raise member.error(
                    f"{key} lists {part._title} twice, but that is one physical thing; "
                    'for two like it, give it "copies: 2" and list it once'
                )
            parts[part] = None
    return list(parts)


def _switch_needs(node: Node, key: str, reading: Reading) -> list[Node]:
    if isinstance(node.value, dict):
        return []
    text, names = node.text(key, "a probability or the name of a component"), reading.vocabulary
    is_value = NUMBER.fullmatch(text) or text in names.parameters or text in names.broken
    if not reading.is_part(text):
        return [node] if WORD.fullmatch(text) and not is_value else []
    if is_value and node.plain:
        raise node.error(
            f"{key}: {text} is both a part and a value; "
            f"write {quoted(text)} for the part or ({text}) for the value"
        )
    return [node]


def _read_switch(node: Node, key: str, reading: Reading) -> Any:
    return (PART if _switch_needs(node, key, reading) else PLAIN).read(node, key, reading)


def _write_switch(switch: Any, writing: Writing) -> Data:
    if isinstance(switch, Part):
        return in_quotes(str(switch.name))
    if isinstance(switch, Uncertain) and writing.traces and not writing.traces.is_declared(switch):
        return PLAIN.write(switch, writing)
    text = quantity_text(switch, writing)
    while text in writing.part_names:
        text = f"({text})"
    return text if NUMBER.fullmatch(text) else scalar(text)


def _unless_perfect(nodes: Iterable[Node]) -> list[Node]:
    """Only a written null is perfect. An empty value is a forgotten part, and fails as one."""
    return [node for node in nodes if not (node.is_null and node.value)]


def _triples(node: Node, key: str) -> list[list[Node]]:
    return node.rows(key, "link", "from", "to", "part")


def _links_needs(node: Node, key: str, reading: Reading) -> list[Node]:
    return _unless_perfect(part for _, _, part in _triples(node, key))


def _read_links(node: Node, key: str, reading: Reading) -> list[Link]:
    return [
        (
            u.text("the end of a link", "a name"),
            v.text("the end of a link", "a name"),
            None if part.is_null else _read_part(part, "a link", reading),
        )
        for u, v, part in _triples(node, key)
    ]


def _write_links(links: list[tuple[str, str, Part | None]], writing: Writing) -> Data:
    return [
        [scalar(u), scalar(v), "null" if part is None else writing.part(part)]
        for u, v, part in links
    ]


def _nodes_needs(node: Node, key: str, reading: Reading) -> list[Node]:
    pairs = node.pairs(key, "a mapping from nodes to their parts")
    return _unless_perfect(part for _, part in pairs)


def _read_nodes(node: Node, key: str, reading: Reading) -> dict[str, Part | None]:
    return {
        name.value: None if part.is_null else _read_part(part, "a node", reading)
        for name, part in node.pairs(key, "a mapping")
    }


def _write_nodes(nodes: dict[str, Part | None], writing: Writing) -> Data:
    return {
        scalar(node): "null" if part is None else writing.part(part) for node, part in nodes.items()
    }


def network_values(network: Network) -> dict[str, Any]:
    """The network with text for nodes, and under `nodes` only what the links do not imply."""
    names = {node: str(node) for node in network.nodes}
    if len(set(names.values())) < len(names):
        raise UnsupportedError('two of its nodes read the same, as 1 and "1" do; rename one')
    links = [(names[u], names[v], part) for u, v, part in network.links]
    linked = {end for link in links for end in link[:2]}
    nodes = {
        names[node]: part
        for node, part in network.nodes.items()
        if part is not None or names[node] not in linked
    }
    ends = {"source": names[network.source], "target": names[network.target]}
    return {"links": links, "nodes": nodes, **ends}


def _shares(node: Node, key: str) -> list[Sequence[Node]]:
    """A block without a name cannot be a key, so pairs may stand in a list instead."""
    if isinstance(node.value, list):
        return [*node.rows(key, "pair", "part", "capacity")]
    return [*node.pairs(key, "a mapping from parts to their capacities")]


def _read_capacities(node: Node, key: str, reading: Reading) -> dict[Part, Any]:
    pairs = _shares(node, key)
    _read_parts(Node([part for part, _ in pairs], node.file, node.line), key, reading)
    return {
        part: PLAIN.read(amount, key, reading)
        for member, amount in pairs
        for part in reading.parts_at(member)
    }


def _write_capacities(capacities: dict[Part, Any], writing: Writing) -> Data:
    pairs: list[Any] = [[writing.part(x), PLAIN.write(c, writing)] for x, c in capacities.items()]
    return (
        dict(pairs) if all(len(each.name or "") in range(1, 200) for each in capacities) else pairs
    )


_WIRE = {"anyOf": [ref("part"), {"type": "null"}]}
_LINK_LIST = {"type": "array", "items": row_of(ref("text"), ref("text"), _WIRE)}
PART = Kind(
    _read_part, lambda x, writing: writing.part(x), lambda node, key, reading: [node], ref("part")
)
PARTS = Kind(_read_parts, lambda x, writing: list(map(writing.part, x)), _members, ref("parts"))
SWITCH = Kind(_read_switch, _write_switch, _switch_needs, ref("quantity"))
LINKS = Kind(_read_links, _write_links, _links_needs, {"anyOf": [_LINK_LIST, {"type": "string"}]})
NODES = Kind(
    _read_nodes, _write_nodes, _nodes_needs, {"type": "object", "additionalProperties": _WIRE}
)
CAPACITIES = Kind(
    _read_capacities,
    _write_capacities,
    lambda node, key, reading: [part for part, _ in _shares(node, key)],
    {
        "type": ["object", "array"],
        "additionalProperties": ref("quantity"),
        "items": row_of(ref("part"), ref("quantity")),
    },
)
