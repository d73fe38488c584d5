"""Running a command line so that whatever goes wrong ends in one line and exit status 2."""

import sys
from collections.abc import Sequence

import click

from rbd.cli import console
from rbd.cli.group import group
from rbd.cli.progress import showing_progress
from rbd.errors import RbdError

_FAILED = 2


def run(arguments: Sequence[str] | None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    try:
        # Not group.main(), which has exit statuses and messages of its own.
        with showing_progress(), group.make_context("rbd", words) as context:
            group.invoke(context)
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except BrokenPipeError:
        # The reader, such as `head`, has all that it wants.
        console.abandon(sys.stdout)
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        if isinstance(error, OSError):
            console.abandon(sys.stdout)
        # Lets go of the frames, and with them of whatever has filled the memory.
        error.__traceback__ = None
        console.remark("error", _cause(error))
        return _FAILED
    return 0


def _cause(error: Exception) -> str:
    if isinstance(error, RbdError):
        return str(error)
    if isinstance(error, click.UsageError):
        command = error.ctx.command_path if error.ctx else "rbd"
        message = " ".join(error.format_message().split())
        return f"{message.removesuffix('.')} (see {command} --help)"
    if isinstance(error, MemoryError):
        return "out of memory; close other programs, or use a machine with more"
    if isinstance(error, OSError):
        return f"{error.filename or 'input or output failed'}: {error.strerror or error}"
    return (
        f"a fault in rbd itself: {type(error).__name__}: {error}; "
        "for a traceback to report, run the command as python -X dev -m rbd"
    )
