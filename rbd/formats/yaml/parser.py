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
_MOST_VALUES = 2_000_000
_FastParser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


def parse(text: str, file: str) -> Node:
    """The one document in the text."""
    if sum(map(text.count, (",", ":", "- ", "? ", "[", "{"))) > _MOST_VALUES:
        raise LimitError(f"{file}: a YAML file may have {_MOST_VALUES:,} entries at most")
    if "\xa0" in text:
        # Text pasted from a document has no-break spaces, which YAML does not know as spaces.
        text = re.sub(r"(?m)^[ \xa0]+|(?<=[:-])\xa0", lambda found: " " * len(found[0]), text)
    documents = Node([], file, 1)
    #: The open lists and mappings, each with its first event and the size of all before it.
    path: list[tuple[Node, Any, int]] = [(documents, None, 0)]
    anchors: dict[str, tuple[Node, int]] = {}
    size = repeated = 0
    number_end = None
    for event in _events(text, file):
        before = size
        if isinstance(event, yaml.CollectionEndEvent):
            node, event, before = path.pop()
            if isinstance(event, yaml.MappingStartEvent):
                node.value = _mapping(node.value)
        elif isinstance(event, yaml.AliasEvent):
            place = f"{file}:{event.start_mark.line + 1}"
            if event.anchor not in anchors:
                raise ModelError(f"{place}: *{event.anchor} has no complete anchor above it")
            node, cost = anchors[event.anchor]
            # A block in a list is built once, however often it is named. All else is read again.
            if not (
                isinstance(node.value, dict) and isinstance(path[-1][1], yaml.SequenceStartEvent)
            ):
                size, repeated = size + cost, repeated + cost
            if repeated > _MOST_VALUES:
                raise LimitError(f"{place}: aliases may repeat {_MOST_VALUES:,} values at most")
            path[-1][0].value.append(node)
            continue
        elif isinstance(event, yaml.NodeEvent):
            node = _node(event, file, number_end)
            size += 1 + len(node.value) // 8
            is_number = node.plain and node.value[-1:].isdigit() and node.value[0] in "0123456789-+"
            number_end = (node.line, event.end_mark.column) if is_number else None
            if not node.is_scalar:
                path.append((node, event, before))
                if len(path) > _MOST_LEVELS:
                    raise LimitError(
                        f"{node.place}: nested more than {_MOST_LEVELS:,} levels deep; "
                        "name the inner blocks under blocks"
                    )
                continue
        else:
            continue
        # An anchor counts once its node is complete, so no node can contain itself.
        if event.anchor is not None:
            anchors[event.anchor] = node, size - before
        path[-1][0].value.append(node)
    found = [node for node in documents.value if not node.is_null]
    if not found:
        raise ModelError(f"{file}: the file holds no model")
    if len(found) > 1:
        raise found[1].error("a second YAML document begins here, but a file holds one model")
    return found[0]


def _node(event: Any, file: str, number_end: tuple[int, int] | None) -> Node:
    line = event.start_mark.line + 1
    if event.tag is not None:
        raise ModelError(f"{file}:{line}: a model has no YAML tags; remove {quoted(event.tag)}")
    if not isinstance(event, yaml.ScalarEvent):
        return Node([], file, line)
    if event.style:
        return Node(event.value, file, line)
    text = tidied(event.value)
    if text[:1].isdigit() and number_end == (line, event.start_mark.column - 1):
        return Decimals(text, file, line, plain=True)
    return Node(text, file, line, plain=True)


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
