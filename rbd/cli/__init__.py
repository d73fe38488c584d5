"""The `rbd` command. Each subcommand is one file in `commands`."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, by default that of the process, and return its exit status."""
    try:
        # Imported here so that Ctrl-C is quiet during start-up too.
        from rbd.cli.run import run

        return run(arguments)
    except KeyboardInterrupt:
        return _INTERRUPTED


def script() -> NoReturn:
    """The whole life of the process, which saves time in ways that would be rude to a caller."""
    # Starting a pool of BLAS threads takes longer than solving most models.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Modules and models live to the end, so searching them for garbage finds nothing.
    gc.set_threshold(500_000)
    status: list[int] = []
    # Registered first, this runs last, and spares taking every module and the model apart.
    atexit.register(_leave, status)
    status.append(main())
    sys.exit(status[0])


def _leave(status: list[int]) -> None:
    with suppress(OSError, AttributeError):
        sys.stdout.flush()
        sys.stderr.flush()
        if status:
            os._exit(status[0])
