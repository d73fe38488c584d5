"""Writing to the terminal. Names in a model are shown, never obeyed, on any console."""

import os
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TextIO
from unicodedata import category, east_asian_width

# These reorder the text around them, and so could make one row of a table read as another.
_DIRECTION_CONTROLS = frozenset(map(chr, [*range(0x202A, 0x202F), *range(0x2066, 0x206A)]))
#: What must be taken off the terminal before results are written.
before_showing: list[Callable[[], None]] = []


def printable(text: str, stream: TextIO | None) -> str:
    """The text on one line, with escapes for controls and for what the stream cannot encode."""
    if not text.isprintable():
        text = "".join(ascii(letter)[1:-1] if _is_control(letter) else letter for letter in text)
    if text.isascii():
        return text
    encoding = getattr(stream, "encoding", None) or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)


def _is_control(letter: str) -> bool:
    return category(letter) in ("Cc", "Zl", "Zp") or letter in _DIRECTION_CONTROLS


def width(text: str) -> int:
    """How many columns of a terminal the printable text takes."""
    if text.isascii():
        return len(text)
    return sum(
        2 if east_asian_width(letter) in "WF" else 1
        for letter in text
        if category(letter) not in ("Mn", "Me", "Cf")
    )


def show(lines: Iterable[str]) -> None:
    """Write results to stdout."""
    for clear in before_showing:
        clear()
    print("\n".join(printable(line, sys.stdout) for line in lines), flush=True)


def remark(kind: str, text: str) -> None:
    """Write a note, a warning or an error to stderr, as one line."""
    if sys.stderr is None:
        return
    try:
        print(printable(f"{kind}: {text}", sys.stderr), file=sys.stderr, flush=True)
    except OSError:
        abandon(sys.stderr)


def abandon(stream: TextIO | None) -> None:
    """If a stream takes no more, drop what it holds, or Python would complain of it at exit."""
    if stream is None:
        return
    try:
        stream.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
