"""XML as elements that know their line, for workbooks and GraphML. No entity is ever expanded."""

from __future__ import annotations

import pyexpat
from collections.abc import Container, Iterator
from typing import NoReturn

from rbd.errors import LimitError, ModelError
from rbd.formats.decoding import undeclared

_MOST_LEVELS = 100
_MOST_INSIDE = 100_000
_CHUNK = 1 << 16


class Element:
    __slots__ = ("attributes", "children", "line", "parent", "pieces", "tag")

    def __init__(self, tag: str, attributes: dict[str, str], line: int, parent: str) -> None:
        #: Tags and attributes are without their namespace prefixes.
        self.tag = tag
        self.attributes = attributes
        self.line = line
        self.parent = parent
        self.children: list[Element] = []
        self.pieces: list[str] = []

    @property
    def text(self) -> str:
        return "".join(self.pieces)

    def all(self, tag: str) -> list[Element]:
        return [each for each in self.children if each.tag == tag]


def elements(
    text: str, file: str, whole: Container[str], opening: Container[str] = ()
) -> Iterator[Element]:
    """The elements with a tag in `whole`, with their content, and those in `opening`, without.

    All else is passed over, so memory does not grow with the file.
    """
    parser = pyexpat.ParserCreate("UTF-8")
    parser.buffer_text = True
    tags = [""]
    path: list[Element] = []
    ready: list[Element] = []
    inside = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal inside
        tag = name.rpartition(":")[2]
        inside = inside + 1 if path else 0
        if len(tags) > _MOST_LEVELS or inside > _MOST_INSIDE:
            raise LimitError(f"{file}:{parser.CurrentLineNumber}: <{tags[-1]}> holds too much")
        if path or tag in whole or tag in opening:
            plain = {key.rpartition(":")[2]: value for key, value in attributes.items()}
            element = Element(tag, plain, parser.CurrentLineNumber, tags[-1])
            if path:
                path[-1].children.append(element)
            (path if path or tag in whole else ready).append(element)
        tags.append(tag)

    def end(_: str) -> None:
        tags.pop()
        if path:
            element = path.pop()
            if not path:
                ready.append(element)

    def characters(data: str) -> None:
        if path:
            path[-1].pieces.append(data)

    def doctype(*_: object) -> NoReturn:
        raise ModelError(
            f"{file}:{parser.CurrentLineNumber}: remove the DOCTYPE; entities are never expanded"
        )

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = characters
    parser.StartDoctypeDeclHandler = doctype
    text = undeclared(text)
    for offset in range(0, len(text) + 1, _CHUNK):
        chunk = text[offset : offset + _CHUNK].encode(errors="surrogatepass")
        try:
            parser.Parse(chunk, offset + _CHUNK > len(text))
        except pyexpat.ExpatError as error:
            cause = pyexpat.ErrorString(error.code)
            raise ModelError(f"{file}:{error.lineno}: not valid XML: {cause}") from None
        yield from ready
        ready.clear()
