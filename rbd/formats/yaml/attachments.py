"""The tables and graphs that a model file refers to, turned into the nodes that they stand for."""

import os
import re
from pathlib import Path, PureWindowsPath

from rbd.errors import LimitError, quoted
from rbd.formats.literals import keyword
from rbd.formats.tables import read_table
from rbd.formats.yaml.graphs import Graph, read_graph
from rbd.formats.yaml.nodes import Node
from rbd.formats.yaml.rows import DATA_COLUMNS, data_node, mapping, node_of

_REFERENCE = re.compile(r"(?i)(.+\.(?:csv|tsv|xlsx|graphml))(?:#(.+))?")
_COLUMNS = {"name": ["component", "part", "id", "tag", "event", "имя", "элемент"], **DATA_COLUMNS}
_MOST_FILES = 100
_MOST_LINKS = 1_000_000


def attach(entries: dict[str, Node], file: str) -> None:
    """Put in place of each file name under `components` or `network` what the file holds."""
    attachments = _Attachments()
    groups = entries["components"].one_or_more() if "components" in entries else []
    groups = [attachments.components(each) if _is_reference(each) else each for each in groups]
    pending = [entries[key] for key in ("blocks", "system", "rules") if key in entries]
    seen = set()
    while pending:
        node = pending.pop()
        if node.is_scalar or node in seen:
            continue
        seen.add(node)
        if isinstance(node.value, list):
            pending += node.value
            continue
        pending += [value for _, value in node.value.values()]
        for key, value in list(node.value.values()):
            if keyword(key.value) == "network" and _is_reference(value):
                attachments.graph(value).fill(node)
    groups += [mapping(each.components.values(), each.node) for each in attachments.graphs.values()]
    entries["components"] = Node(groups, file, 1)


def _is_reference(node: Node) -> bool:
    return node.is_scalar and bool(_REFERENCE.fullmatch(node.value))


def located(reference: Node) -> tuple[str, str | None]:
    """The file that a model names, and the sheet in it."""
    found = _REFERENCE.fullmatch(reference.value)
    if found is None:
        raise reference.error(f"{quoted(reference.value)} is not a .csv, .tsv or .xlsx file")
    # An absolute path may be another machine's share, and would not travel with the model.
    if PureWindowsPath(found[1]).anchor or "://" in found[1] or "\0" in found[1]:
        raise reference.error(f"give {quoted(found[1])} as a path from the model's folder")
    file = str(Path(reference.file).parent / found[1].replace("\\", "/"))
    if not os.path.isfile(file):  # noqa: PTH113 (Path raises for a name that is too long)
        raise reference.error(f"there is no file {quoted(file)}")
    return file, found[2]


class _Attachments:
    def __init__(self) -> None:
        self.graphs: dict[tuple[str, str | None], Graph] = {}
        self.files = 0
        self.links = 0

    def components(self, reference: Node) -> Node:
        self._count(reference)
        file, sheet = located(reference)
        table = read_table(file, _COLUMNS, required=["name"], sheet=sheet, labels=["name", "label"])
        pairs: dict[str, tuple[Node, Node]] = {}
        for row in table.rows:
            name = row["name"].text
            if not name:
                raise row.error("the row has no name")
            if name in pairs:
                raise row.error(f"{quoted(name)} is also in row {pairs[name][0].line}")
            pairs[name] = node_of(row["name"]), data_node(row)
        return mapping(pairs.values(), reference)

    def graph(self, reference: Node) -> Graph:
        file, sheet = located(reference)
        key = os.path.realpath(file), sheet and sheet.lower()
        if key not in self.graphs:
            self._count(reference)
            self.graphs[key] = read_graph(file, sheet, alone=False)
        self.links += len(self.graphs[key].links)
        if self.links > _MOST_LINKS:
            raise LimitError(f"{reference.place}: other files may bring in {_MOST_LINKS:,} links")
        return self.graphs[key]

    def _count(self, reference: Node) -> None:
        self.files += 1
        if self.files > _MOST_FILES:
            raise LimitError(f"{reference.place}: a model may refer to {_MOST_FILES} files at most")
