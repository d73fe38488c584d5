"""YAML text from nested lists and dicts whose scalars and keys are spelled already."""

import re
from collections.abc import Iterator
from typing import Any, TypeAlias

from rbd.errors import ModelError
from rbd.formats.literals import tidied

Data: TypeAlias = str | list[Any] | dict[str, Any]

_WIDTH = 100
# YAML allows a key of over 1,024 characters only after a question mark.
_LONG_KEY = 250
_PLAIN = re.compile(r"[^\W\d][\w.-]*( [\w.-]+)*")
# Words that this or another YAML reader would not take for text.
_RESERVED = frozenset(["null", "true", "false", "yes", "no", "on", "off"])


class Inline(dict[str, Any]):
    """A mapping that gets an anchor once an alias refers to it."""

    anchor = ""


def scalar(text: str) -> str:
    """The text as it must be spelled to be read back unchanged."""
    plain = _PLAIN.fullmatch(text) and text.lower() not in _RESERVED and tidied(text) == text
    return text if plain else in_quotes(text)


def in_quotes(text: str) -> str:
    return '"' + "".join(map(_escaped, text)) + '"'


def _escaped(character: str) -> str:
    if "\ud800" <= character <= "\udfff":
        raise ModelError(f"a name or label holds the broken character U+{ord(character):04X}")
    if character.isprintable():
        return "\\" + character if character in '"\\' else character
    return character.encode("unicode_escape").decode()


def document(sections: dict[str, Data]) -> str:
    lines: list[str] = []
    for key, data in sections.items():
        lines += _lines(f"{key}:", data, "", spread=not isinstance(data, str))
    return "\n".join(lines) + "\n"


def _lines(head: str, data: Data, indent: str, spread: bool = False) -> Iterator[str]:
    """The data after a key or dash: on the same line if it fits, else one item to a line."""
    if not spread:
        line = f"{indent}{head} {_flow(data)}".rstrip(" ")
        if len(line) <= _WIDTH or isinstance(data, str) or not data:
            yield line
            return
    yield f"{indent}{head} {_anchor(data)}".rstrip(" ")
    indent += "  "
    if isinstance(data, dict):
        for key, value in data.items():
            head = f"? {key}\n{indent}:" if len(key) > _LONG_KEY else f"{key}:"
            yield from _lines(head, value, indent)
    else:
        for item in data:
            yield from _lines("-", item, indent)


def _flow(data: Data) -> str:
    if isinstance(data, str):
        return data
    if isinstance(data, list):
        return f"[{', '.join(map(_flow, data))}]"
    body = ", ".join(f"{key}: {_flow(value)}" for key, value in data.items())
    return f"{_anchor(data)}{{{body}}}"


def _anchor(data: Data) -> str:
    return f"&{data.anchor} " if isinstance(data, Inline) and data.anchor else ""
