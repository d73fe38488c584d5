"""YAML as nodes that know their line.

Only the parser's events are used, so a scalar stays the text that was typed, and the key that
holds it decides whether it is a name or a number.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import islice
from typing import Any

import yaml

from rbd.errors import LimitError, ModelError, quoted, suggestion

NULLS = ("", "~", "null", "Null", "NULL")
# The parser's cost for each token grows with the depth.
_MOST_LEVELS = 20_000
_FastParser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


class Node:
    """A scalar, list or mapping. An alias is the very node that it refers to."""

    __slots__ = ("file", "line", "plain", "value")

    def __init__(self, value: Any, file: str, line: int, plain: bool = False) -> None:
        #: Text, a list of nodes, or a dict from each key's text to its (key, value) nodes.
        self.value = value
        self.file = file
        self.line = line
        #: Whether it is a scalar without quotes.
        self.plain = plain

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}"

    @property
    def is_scalar(self) -> bool:
        return isinstance(self.value, str)

    @property
    def is_null(self) -> bool:
        return self.plain and self.value in NULLS

    def error(self, cause: str) -> ModelError:
        return ModelError(f"{self.place}: {cause}")

    def mismatch(self, subject: str, wanted: str) -> ModelError:
        if self.is_scalar:
            found = quoted(self.value[:60]) if self.value else "empty"
        else:
            found = f"a list of {len(self.value)}" if isinstance(self.value, list) else "a mapping"
        return self.error(f"{subject} must be {wanted}, not {found}")

    def text(self, subject: str, wanted: str = "text") -> str:
        if not self.is_scalar or (self.plain and not self.value):
            raise self.mismatch(subject, wanted)
        return self.value

    def items(self, subject: str, wanted: str) -> list[Node]:
        if not isinstance(self.value, list):
            raise self.mismatch(subject, wanted)
        return self.value

    def pairs(self, subject: str, wanted: str) -> Collection[tuple[Node, Node]]:
        """The keys and values of a mapping; none for an empty value."""
        if self.is_null:
            return ()
        if not isinstance(self.value, dict):
            raise self.mismatch(subject, wanted)
        return self.value.values()

    def entries(self, subject: str, wanted: str, known: Collection[str]) -> dict[str, Node]:
        """The values of a mapping that may have only the known keys."""
        pairs = self.pairs(subject, wanted)
        for key, value in pairs:
            if key.value not in known:
                hint = _key_hint(key.value, value, known)
                raise key.error(f"unknown key {quoted(key.value)} in {subject}{hint}")
        return {key.value: value for key, value in pairs}


def _key_hint(key: str, value: Node, known: Collection[str]) -> str:
    if value.is_null and key[:1].isdigit():
        return "; write numbers with a decimal point and no commas"
    if value.is_null and ":" in key:
        return "; put a space after the colon"
    return suggestion(key.lower(), known) or f"; the keys are {', '.join(known)}"


def parse(text: str, file: str) -> Node:
    """The one document in the text."""
    documents = Node([], file, 1)
    path: list[tuple[Node, str | None]] = [(documents, None)]
    anchors: dict[str, Node] = {}
    for event in _events(text, file):
        if isinstance(event, yaml.CollectionEndEvent):
            node, anchor = path.pop()
            if isinstance(event, yaml.MappingEndEvent):
                node.value = _mapping(node.value)
        elif isinstance(event, yaml.NodeEvent):
            node, anchor = _node(event, file, anchors), event.anchor
            if isinstance(event, yaml.CollectionStartEvent):
                path.append((node, anchor))
                if len(path) > _MOST_LEVELS:
                    raise LimitError(
                        f"{node.place}: nested more than {_MOST_LEVELS:,} levels deep; "
                        "name the inner blocks under blocks"
                    )
                continue
        else:
            continue
        # An anchor counts once its node is complete, so no node can contain itself.
        if anchor is not None:
            anchors[anchor] = node
        path[-1][0].value.append(node)
    found = [node for node in documents.value if not node.is_null]
    if not found:
        raise ModelError(f"{file}: the file holds no model")
    if len(found) > 1:
        raise found[1].error("a second YAML document begins here, but a file holds one model")
    return found[0]


def _node(event: Any, file: str, anchors: dict[str, Node]) -> Node:
    line = event.start_mark.line + 1
    if isinstance(event, yaml.AliasEvent):
        if event.anchor not in anchors:
            raise ModelError(f"{file}:{line}: *{event.anchor} has no complete anchor above it")
        return anchors[event.anchor]
    if event.tag is not None:
        raise ModelError(f"{file}:{line}: a model has no YAML tags; remove {quoted(event.tag)}")
    if isinstance(event, yaml.ScalarEvent):
        return Node(event.value, file, line, not event.style)
    return Node([], file, line)


def _mapping(nodes: list[Node]) -> dict[str, tuple[Node, Node]]:
    pairs: dict[str, tuple[Node, Node]] = {}
    for key, value in zip(nodes[::2], nodes[1::2], strict=True):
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
