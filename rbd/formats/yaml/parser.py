"""From YAML text to nodes.

Only the parser's events are used, so a scalar stays the text that was typed, and the key that
holds it decides whether it is a name or a number.
"""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

import yaml

from rbd.errors import LimitError, ModelError, quoted
from rbd.formats.literals import tidied
from rbd.formats.yaml.nodes import Decimals, Node

# The parser's cost for each token grows with the depth.
_MOST_LEVELS = 20_000
_MOST_LISTS = 8
_MOST_VALUES = 2_000_000
_FastParser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


def parse(text: str, file: str) -> Node:
    """The one document in the text."""
    if sum(map(text.count, (",", ":", "- ", "? ", "[", "{"))) > _MOST_VALUES:
        raise LimitError(f"{file}: a YAML file may have {_MOST_VALUES:,} entries at most")
    if "\xa0" in text:
        # Text pasted from a document has no-break spaces, which YAML does not know as spaces.
        text = re.sub(r"(?m)^[ \xa0]+|(?<=[:-])\xa0", lambda found: " " * len(found[0]), text)
    tree = _Tree(file)
    handlers = {
        yaml.ScalarEvent: tree.scalar,
        yaml.AliasEvent: tree.alias,
        yaml.SequenceStartEvent: tree.open,
        yaml.MappingStartEvent: tree.open,
        yaml.SequenceEndEvent: tree.close,
        yaml.MappingEndEvent: tree.close,
    }
    for event in _events(text, file):
        if handler := handlers.get(type(event)):
            handler(event)
    found = [node for node in tree.items if not node.is_null]
    if not found:
        raise ModelError(f"{file}: the file holds no model")
    if len(found) > 1:
        raise found[1].error("a second YAML document begins here, but a file holds one model")
    return found[0]


class _Tree:
    def __init__(self, file: str) -> None:
        self.file = file
        #: What the innermost open list or mapping holds so far; outside all, the documents.
        self.items: list[Node] = []
        #: How many lists are open directly inside each other; 0 in a mapping.
        self.lists = 1
        #: For each that is open, its first event, and `items`, `lists` and `size` before it.
        self.path: list[tuple[Any, list[Node], int, int]] = []
        #: Roughly how many values have been read, and how many of those through aliases.
        self.size = self.repeated = 0
        self.anchors: dict[str, tuple[Node, int]] = {}
        self.last_scalar: Any = None

    def scalar(self, event: Any) -> None:
        text, line = event.value, self._line(event)
        if event.style:
            node = Node(text, self.file, line)
        elif text[:1].isdigit() and self._continues_a_number(event):
            node = Decimals(tidied(text), self.file, line, True)
        else:
            node = Node(text if text.isascii() else tidied(text), self.file, line, True)
        self.last_scalar = event
        size = 1 + len(text) // 8
        self.size += size
        if event.anchor is not None:
            self.anchors[event.anchor] = node, size
        self.items.append(node)

    def _continues_a_number(self, event: Any) -> bool:
        last, start = self.last_scalar, event.start_mark
        return bool(
            last
            and last.end_mark.column + 1 == start.column
            and last.end_mark.line == start.line
            and re.match(r"[-+]?[0-9]", last.value)
            and last.value[-1].isdigit()
            and not last.style
        )

    def alias(self, event: Any) -> None:
        place = f"{self.file}:{event.start_mark.line + 1}"
        if event.anchor not in self.anchors:
            raise ModelError(f"{place}: *{event.anchor} has no complete anchor above it")
        node, size = self.anchors[event.anchor]
        # A block in a list is built once, however often it is named. All else is read again.
        if not (self.lists and isinstance(node.value, dict)):
            self.size += size
            self.repeated += size
        if self.repeated > _MOST_VALUES:
            raise LimitError(f"{place}: aliases may repeat {_MOST_VALUES:,} values at most")
        self.items.append(node)

    def open(self, event: Any) -> None:
        line = self._line(event)
        # No model has these shapes, which are also the slowest to parse.
        if self.lists > _MOST_LISTS:
            raise ModelError(f"{self.file}:{line}: too many lists directly inside each other")
        if not self.lists and len(self.items) % 2 == 0:
            raise ModelError(f"{self.file}:{line}: a key must be text, not a list or a mapping")
        if len(self.path) >= _MOST_LEVELS:
            raise LimitError(
                f"{self.file}:{line}: nested more than {_MOST_LEVELS:,} levels deep; "
                "name the inner blocks under blocks"
            )
        self.path.append((event, self.items, self.lists, self.size))
        self.items, self.size = [], self.size + 1
        self.lists = self.lists + 1 if isinstance(event, yaml.SequenceStartEvent) else 0

    def close(self, _: Any) -> None:
        value = self.items if self.lists else _mapping(self.items)
        event, self.items, self.lists, before = self.path.pop()
        node = Node(value, self.file, event.start_mark.line + 1)
        # An anchor counts once its node is complete, so no node can contain itself.
        if event.anchor is not None:
            self.anchors[event.anchor] = node, self.size - before
        self.items.append(node)

    def _line(self, event: Any) -> int:
        line = event.start_mark.line + 1
        if event.tag is not None:
            raise ModelError(
                f"{self.file}:{line}: a model has no YAML tags; remove {quoted(event.tag)}"
            )
        return line


def _mapping(nodes: list[Node]) -> dict[str, tuple[Node, Node]]:
    pairs: dict[str, tuple[Node, Node]] = {}
    text = None
    for key, value in zip(nodes[::2], nodes[1::2], strict=True):
        if isinstance(key, Decimals) and text is not None and value.plain and not value.value:
            pairs[text] = pairs[text][0], key.after(pairs[text][1])
            continue
        text = key.text("a key")
        if text in pairs:
            raise key.error(f"duplicate key {quoted(text)}, first on line {pairs[text][0].line}")
        pairs[text] = key, value
    return pairs


def _events(text: str, file: str) -> Iterator[Any]:
    try:
        yield from _events_at_any_depth(text)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        cause = str(error.problem)
        if error.context and error.context_mark:
            cause += f" {error.context} from line {error.context_mark.line + 1}"
        if "\t" in "".join(text.split("\n")[line - 1 : line]):
            cause += "; indent with spaces, not tabs"
        raise ModelError(f"{file}:{line}: not valid YAML: {cause}") from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, max(text.find(chr(error.character)), 0)) + 1
        raise ModelError(f"{file}:{line}: character U+{error.character:04X} is not text") from None
    except (ValueError, OverflowError):
        raise ModelError(f"{file}: not valid YAML: it holds a broken Unicode character") from None


def _events_at_any_depth(text: str) -> Iterator[Any]:
    """libyaml is fast but stops at 1,000 levels; there the parser in Python takes over."""
    count = 0
    try:
        for event in yaml.parse(text, _FastParser):
            yield event
            count += 1
    except yaml.MarkedYAMLError as error:
        if "nesting depth" not in str(error.problem):
            raise
        yield from islice(yaml.parse(text, yaml.BaseLoader), count, None)
