"""XML as elements that know their line, checked against the grammar while it is parsed."""

from __future__ import annotations

import pyexpat
import re
from collections.abc import Iterable
from typing import NoReturn

from rbd.errors import LimitError, ModelError, RbdError, UnsupportedError, quoted, suggestion
from rbd.formats.decoding import undeclared
from rbd.formats.openpsa.grammar import GRAMMAR, NOTES, OUT_OF_SCOPE, SYNONYMS

MOST_PATH = 1000
_MOST_ELEMENTS = 2_000_000
_MOST_LEVELS = 20_000
_CONTAINERS = frozenset({"define-fault-tree", "define-component"})
_TEXT = re.compile(r">\s*+[^<]")


class Element:
    __slots__ = ("attributes", "children", "file", "line", "scope", "tag", "text")

    tag: str
    attributes: dict[str, str]
    file: str
    line: int
    children: list[Element]
    #: Only a label has text.
    text: str
    #: The path of the fault tree or component that it is in, with a dot after each name.
    scope: str

    def __init__(
        self, tag: str, attributes: dict[str, str], file: str, line: int, scope: str
    ) -> None:
        self.tag = tag
        self.attributes = attributes
        self.file = file
        self.line = line
        self.scope = scope
        self.children = []

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}"

    @property
    def name(self) -> str:
        return self.attributes["name"].strip()

    @property
    def label(self) -> str | None:
        texts = [getattr(each, "text", "") for each in self.children if each.tag == "label"]
        return " ".join(" ".join(texts).split()) or None

    def error(self, cause: str, kind: type[RbdError] = ModelError) -> RbdError:
        return kind(f"{self.place}: {cause}")

    def seen_from(self, other: Element) -> str:
        """Where this is, for a message about `other`."""
        return f"line {self.line}" + ("" if self.file == other.file else f" of {self.file}")

    def content(self) -> Element | None:
        """The one formula or expression inside."""
        found = [each for each in self.children if each.tag not in NOTES]
        if len(found) > 1:
            owner = quoted(self.name) if "name" in self.attributes else f"<{self.tag}>"
            raise found[1].error(
                f"{owner} is already defined by the <{found[0].tag}> "
                f"of line {found[0].line}, so it cannot also hold <{found[1].tag}>"
            )
        return found[0] if found else None

    def keyword(self, key: str, choices: Iterable[str]) -> str | None:
        """The attribute's value, if it is there: one of the choices, in any letter case."""
        if key not in self.attributes:
            return None
        word = _spelt(self.attributes[key].strip(), choices)
        if word not in choices:
            raise self.error(
                f"{key} of <{self.tag}> must be one of {', '.join(choices)}, not {quoted(word)}"
            )
        return word

    def truth(self) -> bool:
        return self.keyword("value", ("true", "false", "1", "0")) in ("true", "1")

    def count(self, key: str) -> int:
        text = self.attributes[key].strip()
        if not (text.isascii() and text.isdigit() and len(text) < 20):
            raise self.error(f"{key} of <{self.tag}> must be a whole number, not {quoted(text)}")
        return int(text)


def parse(text: str, file: str) -> Element:
    """The root element."""
    if len(text) > _MOST_ELEMENTS and text.count("<") - text.count("</") > _MOST_ELEMENTS:
        raise LimitError(f"{file}: an Open-PSA file may have {_MOST_ELEMENTS:,} elements at most")
    parser = pyexpat.ParserCreate("UTF-8")
    document = Element("", {}, file, 1, "")
    path = [document]
    # End tags are only collected, which takes no Python call, and caught up with when needed.
    closed: list[str] = []

    def leave() -> None:
        del path[len(path) - len(closed) :]
        closed.clear()

    def start(tag: str, attributes: dict[str, str]) -> None:
        if closed:
            del path[-len(closed) :]
            closed.clear()
        elif len(path) > _MOST_LEVELS:
            raise path[-1].error(f"elements are nested more than {_MOST_LEVELS:,} deep", LimitError)
        parent = path[-1]
        element = Element(tag, attributes, file, parser.CurrentLineNumber, parent.scope)
        if tag not in GRAMMAR[parent.tag].children:
            element.tag = tag = _known_tag(element, parent.tag)
        if tuple(attributes) != GRAMMAR[tag].required:
            _check_attributes(element)
        if tag in _CONTAINERS:
            _open_scope(element)
        parent.children.append(element)
        path.append(element)

    def characters(data: str) -> None:
        leave()
        if path[-1].tag == "label":
            path[-1].text = getattr(path[-1], "text", "") + data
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
    parser.EndElementHandler = closed.append
    # Most files have only white space between their tags, and it need not be looked at.
    if "<![CDATA[" in text or _TEXT.search(text):
        parser.CharacterDataHandler = characters
    parser.EntityDeclHandler = entity
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(undeclared(text).encode(errors="surrogatepass"), True)
    except pyexpat.ExpatError as error:
        leave()
        inside = f", inside the <{path[-1].tag}> of line {path[-1].line}" if path[1:] else ""
        cause = pyexpat.ErrorString(error.code)
        raise ModelError(f"{file}:{error.lineno}: not valid XML: {cause}{inside}") from None
    return document.children[0]


def _open_scope(container: Element) -> None:
    container.scope += f"{container.name}."
    if len(container.scope) > MOST_PATH:
        raise container.error(
            f"the names of nested components may add up to {MOST_PATH:,} characters", LimitError
        )


def _spelt(word: str, known: Iterable[str]) -> str:
    """The word in the letter case of the format, if it is known."""
    return next((each for each in known if each.lower() == word.lower()), word)


def _known_tag(element: Element, parent: str) -> str:
    allowed = GRAMMAR[parent].children
    tag = _spelt(SYNONYMS.get(element.tag.lower(), element.tag), allowed)
    if tag.lower() in ("true", "false") and "constant" in allowed and not element.attributes:
        element.attributes["value"], tag = tag, "constant"
    if tag in allowed:
        return tag
    if not parent:
        raise element.error(f"not an Open-PSA model: the root is <{tag}>, not <opsa-mef>")
    if advice := OUT_OF_SCOPE.get(tag.lower()):
        name = f" {quoted(element.name)}" if "name" in element.attributes else ""
        raise element.error(f"<{tag}>{name} is not supported: {advice}", UnsupportedError)
    hint = "" if tag in GRAMMAR else suggestion(tag, sorted(allowed))
    raise element.error(f"<{tag}> is not supported in <{parent}>{hint}", UnsupportedError)


def _check_attributes(element: Element) -> None:
    _, required, optional = GRAMMAR[element.tag]
    given, element.attributes = element.attributes, {}
    for key, value in given.items():
        if key.lower() in element.attributes:
            raise element.error(f"<{element.tag}> has the attribute {quoted(key)} twice")
        if key.lower() in required + optional:
            element.attributes[key.lower()] = value
        elif not key.startswith(("xmlns", "xsi:", "xml:")):
            raise element.error(
                f"the attribute {quoted(key)} of <{element.tag}> "
                f"is not supported{suggestion(key, required + optional)}",
                UnsupportedError,
            )
    for key in required:
        if key not in element.attributes:
            raise element.error(f"<{element.tag}> needs the attribute {quoted(key)}")
