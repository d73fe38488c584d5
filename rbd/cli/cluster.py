"""The `--cluster` option: work on the workers of a Dask scheduler."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from rbd.errors import LimitError, ModelError, UnsupportedError, quoted

if TYPE_CHECKING:
    from concurrent.futures import Executor

_SECONDS_TO_CONNECT = 10
_SECONDS_FOR_A_WORKER = 60

cluster_option = click.option(
    "--cluster",
    metavar="ADDRESS",
    help="Run on the workers of this Dask scheduler, such as tcp://host:8786.",
)


@contextmanager
def executor_at(address: str | None) -> Iterator["Executor | None"]:
    """The cluster as an executor. Without an address, None: this machine's cores."""
    if address is None:
        yield None
        return
    if not address.strip():
        raise ModelError("--cluster needs the address of a scheduler, such as tcp://host:8786")
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise UnsupportedError('--cluster needs Dask; pip install "rbd[cluster]"') from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        cause = " ".join(str(error).split())
        raise ModelError(f"no Dask scheduler answers at {quoted(address)}: {cause}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_SECONDS_FOR_A_WORKER)
        except TimeoutError:
            raise LimitError(
                f"the scheduler at {quoted(address)} has no workers; start one with: "
                f"dask worker {address}"
            ) from None
        try:
            yield client.get_executor(pure=False)
        except KilledWorker:
            raise LimitError(
                "the work stopped every worker that tried it; see the workers' logs, and check "
                "that each has this version of rbd"
            ) from None
