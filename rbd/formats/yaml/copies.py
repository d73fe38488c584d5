"""The copies that a file asks for: how many there may be, and the names that they take."""

from collections.abc import Callable

from rbd.errors import LimitError, about, quoted
from rbd.formats.yaml.nodes import Node
from rbd.model.part import Part, walk

_MOST_COPIED = 1_000_000


class Copies:
    def __init__(self, definition_of: Callable[[str], Node | None]) -> None:
        self._definition_of = definition_of
        #: Each named part that copying has made, with the node that asked for it.
        self.made: dict[str, tuple[Part, Node]] = {}
        #: Each part that was copied with its copies, inner ones first.
        self.originals: list[tuple[Part, list[Part]]] = []
        self._count = 0

    def of(self, part: Part, count: int, shared: list[Part], node: Node) -> list[Part]:
        kept = set(walk(shared))
        self._count += len(kept) + max(count, 0) * sum(map(_weight, walk([part], kept)))
        if self._count > _MOST_COPIED:
            raise LimitError(f"{node.place}: a file may copy at most {_MOST_COPIED:,} parts")
        with about(node.place):
            copies = part.copies(count, shared)
        for each in walk(copies, kept):
            if each.name is None or each in kept:
                continue
            first, other = self.made.setdefault(each.name, (each, node))
            if clash := self._definition_of(each.name) or (first is not each and other):
                raise node.error(
                    f"a copy is named {quoted(each.name)}, as is a part from line {clash.line}; "
                    "rename one"
                )
        self.originals.append((part, copies))
        return copies


def _weight(part: Part) -> int:
    """Long names and long lists take memory in each copy too."""
    return 1 + (len(part.name or "") + len(part.parts)) // 100
