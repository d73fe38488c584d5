"""What all commands on a model share: the MODEL files, loading, notes and `--json`."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from rbd.cli.answer import Answer, write
from rbd.cli.notes import Notes

if TYPE_CHECKING:
    from rbd.system import System


class Job(NamedTuple):
    """A loaded model, and the notes that go with the answer about it."""

    path: Path
    system: System
    notes: Notes
    #: The further files of a model that is spread over several.
    more: tuple[Path, ...] = ()

    @property
    def title(self) -> str:
        return self.system.name or self.path.name


def model_command(function: Callable[..., Answer]) -> click.Command:
    """The command, named after the function, that passes it a `Job` and the options' values."""

    @wraps(function)
    def callback(
        model: Sequence[str], top_event: str | None, as_json: bool, **options: Any
    ) -> None:
        from rbd.system import load

        notes = Notes()
        with notes.taking_warnings():
            system = load(*model, top_event=top_event)
            note_slowness(notes)
            path, *more = map(Path, model)
            answer = function(Job(path, system, notes, tuple(more)), **options)
            if "accuracy" not in answer.data and (error := system._solution.error_so_far()):
                notes.add(f"the values are numerical, with a relative error of about {error:.0e}")
        write(answer, notes, as_json)

    command = click.command(click.argument("model", nargs=-1, required=True)(callback))
    command.params += [
        click.Option(["--top-event"], metavar="NAME", help="Take this gate or block as the top."),
        click.Option(["--json", "as_json"], is_flag=True, help="Write one JSON object."),
    ]
    return command


def note_slowness(notes: Notes) -> None:
    from rbd.solvers.kernels import COMPILED, SLOW_NOTICE

    if COMPILED:
        return
    notes.add(SLOW_NOTICE)
    # Someone who is watching should learn this before the wait, not after it.
    if sys.stderr is not None and sys.stderr.isatty():
        notes.tell()
