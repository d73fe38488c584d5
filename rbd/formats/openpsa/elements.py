"""XML as elements that know their line, checked against a grammar while it is parsed."""

from __future__ import annotations

import pyexpat
import re
from collections.abc import Mapping
from typing import NamedTuple, NoReturn

from rbd.errors import ModelError, UnsupportedError, quoted, suggestion


class Rule(NamedTuple):
    """What an element may hold."""

    children: tuple[str, ...] = ()
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    text: bool = False


class Element:
    __slots__ = ("attributes", "children", "file", "line", "tag", "text")

    def __init__(self, tag: str, attributes: dict[str, str], file: str, line: int) -> None:
        self.tag = tag
        self.attributes = attributes
        self.file = file
        self.line = line
        self.children: list[Element] = []
        self.text = ""

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}"

    @property
    def name(self) -> str:
        return self.attributes["name"].strip()

    def error(self, cause: str) -> ModelError:
        return ModelError(f"{self.place}: {cause}")


def parse(text: str, file: str, grammar: Mapping[str, Rule]) -> Element:
    """The root element. The grammar's rule for the empty tag says which that may be."""
    parser = pyexpat.ParserCreate("UTF-8")
    path = [Element("", {}, file, 1)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, attributes, file, parser.CurrentLineNumber)
        parent = path[-1]
        if tag not in grammar[parent.tag].children:
            _refuse(element, parent.tag, grammar[parent.tag])
        if tuple(attributes) != grammar[tag].required:
            _check_attributes(element, grammar[tag])
        parent.children.append(element)
        path.append(element)

    def characters(data: str) -> None:
        if grammar[path[-1].tag].text:
            path[-1].text += data
        elif not data.isspace():
            raise ModelError(
                f"{file}:{parser.CurrentLineNumber}: "
                f"stray text {quoted(data.strip()[:40])} in <{path[-1].tag}>"
            )

    def entity(name: str, *_: object) -> NoReturn:
        raise ModelError(
            f"{file}:{parser.CurrentLineNumber}: the entity {quoted(name)} is refused, "
            "as entities are never expanded; write its value in place"
        )

    def doctype(*_: object) -> None:
        # Once there is a DTD that it has not read, expat drops unknown entities from attributes.
        if found := re.search(r"&(?!(?:lt|gt|amp|quot|apos);)([^\s#&;]+);", text):
            entity(found[1])

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: path.pop()
    parser.CharacterDataHandler = characters
    parser.EntityDeclHandler = entity
    parser.StartDoctypeDeclHandler = doctype
    # The text is decoded already, and editors leave blank lines above the declaration.
    body = re.sub(
        r"\A\s*<\?xml\s[^>]*\?>", lambda found: "\n" * found[0].count("\n"), text, count=1
    )
    try:
        parser.Parse(body.encode(errors="surrogatepass"), True)
    except pyexpat.ExpatError as error:
        inside = f", inside the <{path[-1].tag}> of line {path[-1].line}" if path[1:] else ""
        cause = pyexpat.ErrorString(error.code)
        raise ModelError(f"{file}:{error.lineno}: not valid XML: {cause}{inside}") from None
    return path[0].children[0]


def _refuse(element: Element, parent: str, rule: Rule) -> NoReturn:
    allowed = ", ".join(f"<{tag}>" for tag in rule.children)
    if not parent:
        raise element.error(f"not an Open-PSA model: the root is <{element.tag}>, not {allowed}")
    raise UnsupportedError(
        f"{element.place}: <{element.tag}> is not supported in <{parent}>, "
        f"which may hold {allowed or 'no element'}"
    )


def _check_attributes(element: Element, rule: Rule) -> None:
    known = rule.required + rule.optional
    for key in element.attributes:
        if key not in known and not key.startswith(("xmlns", "xsi:", "xml:")):
            raise UnsupportedError(
                f"{element.place}: the attribute {quoted(key)} of <{element.tag}> "
                f"is not supported{suggestion(key, known)}"
            )
    for key in rule.required:
        if key not in element.attributes:
            raise element.error(f"<{element.tag}> needs the attribute {quoted(key)}")
