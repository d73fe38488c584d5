"""What a command hands back, and how that is written for people and for programs."""

import math
import sys
from typing import Any, NamedTuple

from rbd.cli import console
from rbd.cli.notes import Notes


class Answer(NamedTuple):
    #: The JSON object, but for its notes.
    data: dict[str, Any]
    #: The same for people.
    lines: list[str]


def write(answer: Answer, notes: Notes, as_json: bool) -> None:
    try:
        console.show([_json({**answer.data, "notes": notes.texts})] if as_json else answer.lines)
    except BrokenPipeError:
        # Whoever reads only the first lines still needs the warnings about them.
        console.abandon(sys.stdout)
    notes.tell()


def _json(data: dict[str, Any]) -> str:
    import json

    # A count of sets may have more digits than Python converts by default.
    usual = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        return json.dumps(_strict(data), allow_nan=False)
    finally:
        sys.set_int_max_str_digits(usual)


def _strict(value: Any) -> Any:
    """The value with its infinities as strings, since JSON has no number for them."""
    if isinstance(value, dict):
        return {key: _strict(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(each) for each in value]
    if isinstance(value, float) and math.isinf(value):
        return str(float(value))
    return value
