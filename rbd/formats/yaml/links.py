"""The kinds of value that refer to parts: one part, a list, a switch, a network's wiring."""

from collections.abc import Iterable
from typing import Any

from rbd.errors import UnsupportedError, quoted
from rbd.formats.literals import NUMBER
from rbd.formats.yaml.expressions import WORD
from rbd.formats.yaml.fields import Kind, Reading, Writing
from rbd.formats.yaml.layout import Data, in_quotes, scalar
from rbd.formats.yaml.nodes import Node
from rbd.formats.yaml.values import PLAIN, quantity_text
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
    return node.value if isinstance(node.value, list) else [node]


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
    text = node.text(key, "a probability or the name of a component")
    is_value = NUMBER.fullmatch(text) or text in reading.vocabulary.parameters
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
    text = quantity_text(switch, writing)
    while text in writing.part_names:
        text = f"({text})"
    return text if NUMBER.fullmatch(text) else scalar(text)


def _unless_perfect(nodes: Iterable[Node]) -> list[Node]:
    """Only a written null is perfect. An empty value is a forgotten part, and fails as one."""
    return [node for node in nodes if not (node.is_null and node.value)]


def _triples(node: Node, key: str) -> list[list[Node]]:
    wanted = "[from, to, part], with null as the part of a perfect wire"
    links = node.items(key, "a list of links, each [from, to, part]")
    for link in links:
        if len(link.items("a link", wanted)) != 3:
            raise link.mismatch("a link", wanted)
    return [link.value for link in links]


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


PART = Kind(_read_part, lambda part, writing: writing.part(part), lambda node, key, reading: [node])
PARTS = Kind(_read_parts, lambda parts, writing: list(map(writing.part, parts)), _members)
SWITCH = Kind(_read_switch, _write_switch, _switch_needs)
LINKS = Kind(_read_links, _write_links, _links_needs)
NODES = Kind(_read_nodes, _write_nodes, _nodes_needs)
