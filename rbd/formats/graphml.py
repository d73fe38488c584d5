"""A GraphML file as two tables: its edges and its nodes."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from rbd.errors import ModelError, UnsupportedError, listed, quoted
from rbd.formats.cells import Cell, Row
from rbd.formats.headers import Heading, heading, heading_names
from rbd.formats.literals import tidied
from rbd.formats.markup import Element, elements
from rbd.formats.references import warn


class GraphML(NamedTuple):
    #: Each with `from`, `to` and `directed` beside its data.
    edges: list[Row]
    #: Each with `node` beside its data.
    nodes: list[Row]
    #: The graph's own `source` and `target`, if it has them.
    terminals: dict[str, Cell]


def read_graphml(text: str, file: str, columns: Mapping[str, Iterable[str]]) -> GraphML:
    reader = _Reader(file, heading_names({**columns, "source": [], "target": []}))
    for element in elements(text, file, ("key", "node", "edge", "data"), ("graph", "hyperedge")):
        reader.take(element)
    if not reader.graph.edges:
        raise ModelError(f"{file}: not a GraphML network: it has no <edge> in a <graph>")
    if reader.unused:
        warn(file, f"the data {listed(reader.unused)} are not used")
    known = {row["node"].text for row in reader.graph.nodes}
    for row in reader.graph.edges:
        for end in (row["from"].text, row["to"].text):
            if end not in known:
                raise row.error(f"the edge ends at {quoted(end)}, but no <node> has that id")
    return reader.graph


class _Reader:
    def __init__(self, file: str, names: Mapping[str, str]) -> None:
        self.file = file
        self.names = names
        self.graph = GraphML([], [], {})
        self.keys: dict[str, Heading] = {}
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.direction: str | None = None
        self.unused: dict[str, None] = {}

    def take(self, element: Element) -> None:
        place = f"{self.file}:{element.line}"
        is_second = element.tag == "graph" and self.direction is not None
        if element.tag == "hyperedge" or element.all("graph") or is_second:
            raise UnsupportedError(f"{place}: a network is one graph, without groups or hyperedges")
        if element.tag == "graph":
            self.direction = self._attribute(element, "edgedefault")
        elif element.tag == "key":
            self._declare(element)
        elif element.tag == "data":
            cells = self._cells({self._key(element): element.text}, element, ("source", "target"))
            self.graph.terminals.update(cells)
        elif self.direction is None:
            raise ModelError(f"{place}: <{element.tag}> must be inside <graph>")
        else:
            self._add(element, element.attributes.get("directed", self.direction))

    def _declare(self, key: Element) -> None:
        name = self._attribute(key, "id")
        self.keys[name] = heading(key.attributes.get("attr.name", "").strip(), self.names)
        for tag, defaults in self.defaults.items():
            if key.attributes.get("for", "all") in (tag, "all") and self.keys[name].name:
                defaults.update((name, each.text) for each in key.all("default"))

    def _add(self, element: Element, direction: str) -> None:
        data = {self._key(each): each.text for each in element.all("data")}
        wanted = set(self.names.values()) - {"source", "target"}
        cells = self._cells(self.defaults[element.tag] | data, element, wanted)
        if element.tag == "node":
            own = {"node": self._attribute(element, "id")}
        else:
            ends = [self._attribute(element, each) for each in ("source", "target")]
            own = {"from": ends[0], "to": ends[1], "directed": direction}
        cells |= {name: Cell(text, self.file, element.line, name) for name, text in own.items()}
        rows = self.graph.nodes if element.tag == "node" else self.graph.edges
        rows.append(Row(self.file, element.line, cells))

    def _cells(self, data: dict[str, str], at: Element, wanted: Iterable[str]) -> dict[str, Cell]:
        cells = {}
        for key, text in data.items():
            name, typed, unit = self.keys[key]
            if name in cells:
                raise ModelError(f"{self.file}:{at.line}: <{at.tag}> has {name} twice")
            if name and name in wanted and text.strip():
                cells[name] = Cell(tidied(text), self.file, at.line, typed, unit)
            elif typed and text.strip():
                self.unused[typed] = None
        return cells

    def _key(self, data: Element) -> str:
        key = self._attribute(data, "key")
        if key not in self.keys:
            raise ModelError(f"{self.file}:{data.line}: no <key> above has the id {quoted(key)}")
        return key

    def _attribute(self, element: Element, name: str) -> str:
        if not (value := tidied(element.attributes.get(name, ""))):
            raise ModelError(
                f"{self.file}:{element.line}: <{element.tag}> needs the attribute {quoted(name)}"
            )
        return value
