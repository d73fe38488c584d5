"""Slips in typing a command line, which would otherwise be reported as something else."""

import os
import re
from collections.abc import Sequence
from pathlib import PurePath

import click

from rbd.errors import quoted, suggestion

#: What people ask for, and the command that answers it.
_ASKED = {
    **dict.fromkeys(("mttf", "reliability", "unreliability", "run", "solve"), "analyze"),
    **dict.fromkeys(("mtbf", "mttr", "unavailability"), "availability"),
    **dict.fromkeys(("init", "new"), "example"),
    "validate": "check",
    "diagram": "draw",
    "version": "--version",
}
_NUMBER = re.compile(r"[\d.,]+([eE][-+]?\d+)?")


def unknown_command(words: Sequence[str], known: Sequence[str]) -> str:
    name, *rest = words
    meant = _ASKED.get(name.lower())
    if name == "help":
        meant = " ".join([*rest[:1], "--help"])
    elif PurePath(name).suffix:
        meant = f"analyze {name}"
    hint = f"; did you mean {quoted(f'rbd {meant}')}?" if meant else suggestion(name.lower(), known)
    return f"there is no command {quoted(name)}{hint}"


def stray_value(command: click.Command, words: Sequence[str]) -> str | None:
    """The complaint about the like of `--time 2 years`, whose last word would pass for a MODEL."""
    if all(each.name != "model" for each in command.params) or not any(map(os.path.isfile, words)):
        return None
    options = {
        flag: each
        for each in command.params
        if isinstance(each, click.Option) and not each.is_flag
        for flag in each.opts
    }
    for flag, value, word in zip(words, words[1:], words[2:], strict=False):
        is_number = bool(_NUMBER.fullmatch(word))
        if flag not in options or not (is_number or word.isalpha() or word == "%"):
            continue
        if options[flag].metavar == "NAME=VALUE" and is_number:
            remedy = f"write {flag} {value}={word}"
        elif options[flag].multiple and is_number == bool(_NUMBER.fullmatch(value)):
            remedy = f"give each value its own {flag}"
        else:
            remedy = f"put a value with a space in quotes, as in {flag} {quoted(f'{value} {word}')}"
        return f"{quoted(word)} is left over after {flag} {value}; {remedy}"
    return None
