"""A network from an edge table or GraphML: as a block of a YAML model, or as a model by itself."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from rbd.errors import ModelError, UnsupportedError, listed, quoted
from rbd.formats.cells import Cell, Row
from rbd.formats.decoding import read_text
from rbd.formats.graphml import read_graphml
from rbd.formats.literals import keyword
from rbd.formats.references import warn
from rbd.formats.tables import read_table
from rbd.formats.yaml.nodes import Node
from rbd.formats.yaml.reader import assemble
from rbd.formats.yaml.rows import DATA_COLUMNS, data_node, mapping, node_of
from rbd.model.model import Model

_DATA = {column: others for column, others in DATA_COLUMNS.items() if column != "copies"}
_COLUMNS = {
    "from": ["source", "from node", "node 1", "node1", "node a", "start", "u", "от", "из"],
    "to": ["target", "to node", "node 2", "node2", "node b", "end", "v", "до", "в"],
    "part": ["name", "component", "link", "edge", "id", "имя", "элемент"],
    "directed": [],
    **_DATA,
}
_LABELS = ("from", "to", "part", "label")
#: The names by which the two ends of a network are known without being told.
_TERMINALS = (
    ("source", "target"),
    ("source", "sink"),
    ("s", "t"),
    ("in", "out"),
    ("input", "output"),
)


def read_file(file: str, top_event: str | None) -> Model:
    if top_event is not None:
        raise UnsupportedError(f"{file}: a network has no top event to choose")
    graph = read_graph(file, None, alone=True)
    system = mapping([], graph.node)
    graph.fill(system)
    components = mapping(graph.components.values(), graph.node)
    return assemble({"components": components, "system": system}, file, None)


def read_graph(file: str, sheet: str | None, alone: bool) -> "Graph":
    """`alone` says that no other file can define its parts."""
    graph = Graph(Node("", file, 1), alone)
    if file.lower().endswith(".graphml"):
        edges, nodes, terminals = read_graphml(read_text(file), file, {"part": [], **_DATA})
        graph.terminals = {role: node_of(cell) for role, cell in terminals.items()}
        graph.add_nodes(nodes)
    else:
        # Gephi calls the column "Type", which to others means a kind of cable.
        columns: dict[str, list[str]] = {**_COLUMNS, "type": []}
        edges = read_table(file, columns, required=["from", "to"], sheet=sheet, labels=_LABELS).rows
    graph.add_edges(edges)
    if graph.directed is None:
        _warn_of_both_ways(edges)
    _warn_of_twins("nodes", (row[end] for row in edges for end in ("from", "to")))
    _warn_of_twins("parts", (row["part"] for row in edges if row["part"].text.lower() != "null"))
    return graph


class Graph:
    """The entries of a `network` block, and the components that its file defines."""

    def __init__(self, node: Node, alone: bool) -> None:
        self.node = node
        self.alone = alone
        self.components: dict[str, tuple[Node, Node]] = {}
        self.links: list[Node] = []
        self.nodes: dict[str, tuple[Node, Node]] = {}
        self.terminals: dict[str, Node] = {}
        #: None where the file does not say.
        self.directed: bool | None = None
        self._made: Counter[str] = Counter()

    def add_nodes(self, rows: list[Row]) -> None:
        for row in rows:
            name = row["node"].text
            if name in self.nodes:
                raise row.error(f"node {quoted(name)} is also on line {self.nodes[name][0].line}")
            part = self._part(row, name) if _has_part(row) else _wire(row)
            self.nodes[name] = node_of(row["node"]), part

    def add_edges(self, rows: list[Row]) -> None:
        directions = [_direction(row) for row in rows]
        if {True, None} <= set(directions):
            raise rows[directions.index(None)].error("say whether this link is directed, too")
        self.directed = None if set(directions) == {None} else any(directions)
        some_have_parts = any(map(_has_part, rows))
        are_wires = not self.alone or any(not part.is_null for _, part in self.nodes.values())
        self._made.update({row["part"].text for row in rows})
        for row, directed in zip(rows, directions, strict=True):
            if not (row["from"] and row["to"]):
                raise row.error("a link needs both its ends")
            u, v = node_of(row["from"]), node_of(row["to"])
            if some_have_parts and not _has_part(row):
                raise row.error(
                    f"the link from {quoted(u.value)} to {quoted(v.value)} has no part and no "
                    "data, though others have; for a perfect wire, give null as its part"
                )
            is_wire = are_wires and not some_have_parts
            part = _wire(row) if is_wire else self._part(row, f"{u.value}-{v.value}")
            for ends in [(u, v), (v, u)] if self.directed and not directed else [(u, v)]:
                self.links.append(Node([*ends, part], row.file, row.line))

    def _part(self, row: Row, usual_name: str) -> Node:
        data, name = data_node(row), row["part"].text
        if name.lower() == "null":
            if data.value.keys() - {"label"}:
                raise row.error("the part null is a perfect wire, so it takes no data")
            return _wire(row)
        while not name:
            self._made[usual_name] += 1
            count = self._made[usual_name]
            name = usual_name if count == 1 else f"{usual_name} ({count})"
            name = "" if name in self.components else name
        part = Node(name, row.file, row.line)
        if data.value.keys() - {"label"} or self.alone:
            first, stated = self.components.setdefault(name, (part, data))
            if not _texts(stated):
                self.components[name] = part, data
            elif _texts(data) not in ({}, _texts(stated)):
                raise row.error(f"{quoted(name)} has other data in row {first.line}")
        return part

    def fill(self, block: Node) -> None:
        """Give the block's mapping its links, and whatever else it leaves to this file."""
        entries = {keyword(key.value): value for key, value in block.value.values()}
        if len(entries) < len(block.value):
            raise block.error("the network has one key twice")
        entries["network"] = Node(self.links, self.node.file, 1)
        if self.directed is not None:
            word = str(self.directed).lower()
            told = entries.setdefault("directed", Node(word, self.node.file, 1))
            if told.text("directed").lower() != word:
                raise told.error(f"directed is {word} in {self.node.file}; change it there")
        nodes = dict(self.nodes)
        for name, part in (
            entries["nodes"].pairs("nodes", "a mapping") if "nodes" in entries else ()
        ):
            if name.value in nodes and not nodes[name.value][1].is_null:
                raise name.error(f"node {quoted(name.value)} has a part in {self.node.file} too")
            nodes[name.value] = name, part
        parts = [*(part for _, part in nodes.values()), *(link.value[2] for link in self.links)]
        if all(part.is_null for part in parts):
            raise block.error(f"no link or node of {self.node.file} has a part or failure data")
        entries["nodes"] = mapping(nodes.values(), block)
        entries = self.terminals | entries
        if "source" not in entries or "target" not in entries:
            entries = self._evident_terminals() | entries
        block.value = mapping(entries.items(), block).value

    def _evident_terminals(self) -> dict[str, Node]:
        ends: dict[str, dict[str, Node]] = {}
        for end in (end for link in self.links for end in link.value[:2]):
            ends.setdefault(end.value.lower(), {})[end.value] = end
        found = [
            {"source": source, "target": target}
            for first, last in _TERMINALS
            for source in ends.get(first, {}).values()
            for target in ends.get(last, {}).values()
        ]
        if len(found) != 1:
            raise ModelError(
                f"{self.node.file}: it is not clear which two of the nodes "
                f"{listed(name for each in ends.values() for name in each)} to connect; name "
                'them "source" and "target", or give these keys beside "network: FILE" in YAML'
            )
        return found[0]


def _warn_of_twins(noun: str, cells: Iterable[Cell]) -> None:
    """One thing that is typed in two ways becomes two things, and the network another."""
    firsts: dict[str, str] = {}
    for cell in cells:
        letters = unicodedata.normalize("NFKD", cell.text.casefold()).rstrip(".")
        letters = re.sub(r"^0*(\d+)(?:[.,]0+)?$", r"\1", letters[:200])
        key = "".join(x for x in letters if not (unicodedata.combining(x) or x.isspace()))
        if (first := firsts.setdefault(key, cell.text)) != cell.text:
            warn(cell.place, f"{quoted(cell.text)} and {quoted(first)} are two different {noun}")
            return


def _warn_of_both_ways(edges: Iterable[Row]) -> None:
    """A list made from an adjacency matrix has each link twice, which would pass for redundancy."""
    seen: dict[tuple[str, str], Row] = {}
    for row in edges:
        u, v = row["from"].text, row["to"].text
        if row["part"] or not _has_part(row):
            continue
        if first := seen.get((v, u)):
            warn(
                row.place,
                f"this link and that of line {first.line} join {quoted(u)} and {quoted(v)} in "
                "opposite ways, and count as two in parallel; name their parts, or delete one",
            )
            return
        seen[u, v] = row


def _has_part(row: Row) -> bool:
    return any(each == "part" or (each in _DATA and each != "label") for each in row.cells)


def _wire(row: Row) -> Node:
    return Node("null", row.file, row.line, plain=True)


def _direction(row: Row) -> bool | None:
    for cell in (row["directed"], row["type"]):
        if cell.text.lower() in ("directed", "undirected"):
            return cell.text.lower() == "directed"
    return row["directed"].truth() if row["directed"] else None


def _texts(data: Node) -> dict[str, object]:
    return {
        key: value.value if value.is_scalar else _texts(value)
        for key, (_, value) in data.value.items()
        if key != "label"
    }
