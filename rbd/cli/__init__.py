"""The `rbd` command. Each subcommand is one file in `commands`."""

import atexit
import gc
import os
from collections.abc import Sequence

_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, by default that of the process, and return its exit status."""
    if arguments is None:
        _tune_process()
    try:
        # Imported here so that Ctrl-C is quiet during start-up too.
        from rbd.cli.run import run

        return run(arguments)
    except KeyboardInterrupt:
        return _INTERRUPTED


def _tune_process() -> None:
    """Save time in ways that would be rude to a program that merely calls `main`."""
    # Starting a pool of BLAS threads takes longer than solving most models.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Modules and models live to the end, so searching them for garbage, often while they are
    # built and again at exit, finds nothing.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)
