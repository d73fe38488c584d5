"""The text of a Galileo file as statements: words, each ended by a semicolon."""

import json
import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from rbd.errors import LimitError, ModelError, quoted
from rbd.formats.problems import Problems

#: A comment in which rbd keeps what the format has no place for.
NOTE = "// rbd:"
_MOST_WORDS = 3_000_000
_TOKEN = re.compile(
    r"""(?P<blank>\s+ | //[^\r\n]* | /\*.*?\*/)
      | ["“”„](?P<quoted>[^"“”\r\n]*)["“”]
      | (?P<end>;)
      | (?P<word>(?:<= | [^\s;"“”„=/] | /(?![/*]) | \s*=[^\S\r\n]*)++)
      | (?P<broken>.)""",
    re.VERBOSE | re.DOTALL,
)
_NOTE_TYPES: dict[str, Any] = {
    "of": str,
    "name": str,
    "label": str,
    "time_unit": str,
    "mission_time": int | float,
}


class Word(NamedTuple):
    text: str
    is_quoted: bool


class Statement(NamedTuple):
    #: The file, and the line on which the statement starts.
    place: str
    words: list[Word]


@dataclass
class Text:
    statements: list[Statement] = field(default_factory=list)
    #: The notes on each name, and under None those on the whole system.
    notes: dict[str | None, dict[str, Any]] = field(default_factory=dict)


def split(text: str, file: str, problems: Problems) -> Text:
    _check_size(text, file)
    found = Text()
    line, place, words = 1, "", list[Word]()
    for token in _TOKEN.finditer(text):
        kind = token.lastgroup
        if kind == "broken":
            cause = "a comment" if token[0] == "/" else "a quoted name"
            raise ModelError(f"{file}:{line}: {cause} is opened here and never closed")
        if kind == "end":
            found.statements += [Statement(place, words)] if words else []
            words = []
        elif kind != "blank":
            place = place if words else f"{file}:{line}"
            is_quoted = kind == "quoted"
            words.append(Word(token["quoted"] if is_quoted else _joined(token[0]), is_quoted))
        elif token[0].startswith(NOTE):
            with problems.noting():
                note = _note(token[0].removeprefix(NOTE), f"{file}:{line}")
                found.notes[note.pop("of", None)] = note
        line += token[0].count("\n") + token[0].count("\r") - token[0].count("\r\n")
    if words:
        raise ModelError(
            f"{place}: the statement on {quoted(words[0].text[:60])} has no semicolon at its end; "
            "is the file cut short?"
        )
    return found


def _check_size(text: str, file: str) -> None:
    """Count roughly, since telling the words apart is what takes the time and memory."""
    if len(text) > _MOST_WORDS:
        counts = text.count(";"), text.count('"') // 2, len(text.split(None, _MOST_WORDS))
        if max(counts) > _MOST_WORDS:
            raise LimitError(f"{file}: a Galileo file may have {_MOST_WORDS:,} words at most")


def _joined(word: str) -> str:
    return "".join(word.split())


def _note(text: str, place: str) -> dict[str, Any]:
    try:
        note = json.loads(text)
    except (ValueError, RecursionError):
        note = None
    if not isinstance(note, dict) or not all(
        isinstance(value, _NOTE_TYPES.get(key, ())) for key, value in note.items()
    ):
        raise ModelError(f"{place}: the comment that begins with {NOTE} is damaged; delete it")
    return note
