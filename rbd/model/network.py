"""A block whose parts are wired as a graph."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

from rbd.errors import ModelError, about, quoted, suggestion
from rbd.model.part import Part

Link: TypeAlias = tuple[Hashable, Hashable, Part | None]


class Network(Part):
    """Works while some path from `source` to `target` works.

    Each link is `(u, v, part)`, where a part of None is a perfect wire. `nodes` gives the part,
    if any, that a node needs in order to pass anything on. A part may serve in several places.
    """

    _noun = "network"
    source: Hashable
    target: Hashable
    directed: bool
    #: Links and nodes hold positions in `parts`, so that copies need not rebuild them.
    _links: tuple[tuple[Hashable, Hashable, int | None], ...]
    _nodes: dict[Hashable, int | None]

    def __init__(
        self,
        links: Iterable[Link],
        source: Hashable,
        target: Hashable,
        directed: bool = False,
        *,
        nodes: Mapping[Any, Part | None] | None = None,
        name: str | None = None,
        label: str | None = None,
    ) -> None:
        super().__init__((), name, label)
        positions: dict[Part, int] = {}

        def position(part: object) -> int | None:
            if part is None:
                return None
            if not isinstance(part, Part):
                raise ModelError(f"a part must be a component, a block or None, not {part!r}")
            return positions.setdefault(part, len(positions))

        with about(self._title):
            if not isinstance(directed, bool):
                raise ModelError(f"directed must be true or false, not {directed!r}")
            wiring = tuple((u, v, position(part)) for u, v, part in _checked_links(links))
            places: dict[Hashable, int | None] = {end: None for link in wiring for end in link[:2]}
            if not isinstance(nodes, Mapping | None):
                raise ModelError(f"nodes must give each node's part, as a dict, not {nodes!r}")
            for node, part in (nodes or {}).items():
                if part is not None and node not in places:
                    raise ModelError(
                        f"node {quoted(node)} has a part but no link{suggestion(node, places)}"
                    )
                places[node] = position(part)
            for role, node in (("source", source), ("target", target)):
                if not _can_be_node(node) or node not in places:
                    raise ModelError(
                        f"the {role} {quoted(node)} is not one of its nodes"
                        + suggestion(node, places)
                    )
            if source == target:
                raise ModelError(f"the source and the target are both {quoted(source)}")
        self._set(parts=tuple(positions), _links=wiring, _nodes=places)
        self._set(source=source, target=target, directed=directed)
        self._check_parts()

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        source: Hashable,
        target: Hashable,
        *,
        name: str | None = None,
        label: str | None = None,
    ) -> Network:
        """A network from any networkx graph, whose nodes and edges carry the attribute `part`.

        Those without it are perfect. To catch a forgotten part, either every edge has the
        attribute (`part=None` for a wire) or none has.
        """
        if not hasattr(graph, "is_directed"):
            raise ModelError(f"from_networkx takes a networkx graph, not {type(graph).__name__}")
        edges = list(graph.edges(data=True))
        bare = [(u, v) for u, v, data in edges if "part" not in data]
        nodes = dict(graph.nodes(data="part"))
        if 0 < len(bare) < len(edges):
            u, v = bare[0]
            raise ModelError(
                f'the edge from {quoted(u)} to {quoted(v)} has no attribute "part", though others '
                "have; give it a part, or part=None for a perfect wire"
            )
        links = [(u, v, data.get("part")) for u, v, data in edges]
        if all(part is None for part in (*nodes.values(), *(link[2] for link in links))):
            raise ModelError('no node or edge of the graph has a part in its attribute "part"')
        # An isolated node is on no path; as a terminal it makes a network without a route.
        nodes = {node: part if graph.degree(node) else None for node, part in nodes.items()}
        return cls(links, source, target, graph.is_directed(), nodes=nodes, name=name, label=label)

    @property
    def links(self) -> list[Link]:
        return [(u, v, self._part_at(position)) for u, v, position in self._links]

    @property
    def nodes(self) -> dict[Hashable, Part | None]:
        return {node: self._part_at(position) for node, position in self._nodes.items()}

    def _part_at(self, position: int | None) -> Part | None:
        return None if position is None else self.parts[position]


def _checked_links(links: Iterable[Link]) -> list[Link]:
    if hasattr(links, "is_directed"):
        raise ModelError("for a networkx graph, use Network.from_networkx")
    if not isinstance(links, Iterable):
        raise ModelError(f"links must be a list of (from, to, part), not {links!r}")
    links = list(links)
    for link in links:
        if not (isinstance(link, tuple | list) and len(link) == 3):
            raise ModelError(f"a link must be (from, to, part), not {link!r}")
        if not all(map(_can_be_node, link[:2])):
            raise ModelError(f"the ends of a link must be names or numbers, not {link[:2]!r}")
    return links


def _can_be_node(value: object) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    # NaN, as an empty cell of a table gives, is not even equal to itself.
    return value is not None and value == value
