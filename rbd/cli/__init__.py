"""The `rbd` command. Each subcommand is one file in `commands`."""

import os
from collections.abc import Sequence

_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, by default that of the process, and return its exit status."""
    # Starting a pool of BLAS threads takes longer than solving most models.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        # Imported here so that Ctrl-C is quiet during start-up too.
        from rbd.cli.run import run

        return run(arguments)
    except KeyboardInterrupt:
        return _INTERRUPTED
