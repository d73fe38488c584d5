"""Independent pieces of work, spread over this machine's cores or over any executor."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from itertools import islice
from typing import Any, TypeVar

from rbd.budget import checkpoint, cores
from rbd.errors import LimitError, ModelError

T = TypeVar("T")

# Enough to keep a large cluster busy, and few enough to keep the memory constant.
_MOST_IN_FLIGHT = 512
_PATIENCE = 0.2


def in_order(
    function: Callable[..., T],
    pieces: Iterable[tuple[Any, ...]],
    count: int,
    task: str,
    executor: Executor | None = None,
) -> Generator[T, None, None]:
    """`function(*piece)` for each of `count` pieces, in their order whoever finishes first.

    Without an executor, several pieces run on a thread for each core, which pays where `function`
    releases the GIL. For processes, it and the pieces must be picklable. Pieces are taken only as
    they are needed, and those still waiting are cancelled when the generator is closed.
    """
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise ModelError(f"executor must be a concurrent.futures.Executor, not {executor!r}")
    if executor is None and min(count, cores()) <= 1:
        for done, piece in enumerate(pieces):
            checkpoint(task, done / count)
            yield function(*piece)
        return
    in_flight = _MOST_IN_FLIGHT if executor is not None else 4 * cores()
    waiting = iter(pieces)
    futures: deque[Future[T]] = deque()
    with ExitStack() as stack:
        if executor is None:
            executor = ThreadPoolExecutor(min(count, cores()), thread_name_prefix="rbd")
            stack.callback(executor.shutdown, wait=False)
        stack.callback(lambda: [future.cancel() for future in futures])
        for done in range(count):
            more = islice(waiting, in_flight - len(futures))
            futures.extend(executor.submit(function, *piece) for piece in more)
            result = _awaited(futures[0], task, done / count)
            futures.popleft()
            yield result


def _awaited(future: Future[T], task: str, done: float) -> T:
    while True:
        checkpoint(task, done)
        try:
            return future.result(_PATIENCE)
        except TimeoutError:
            # The work itself may have ended with this error.
            if future.done() and isinstance(future.exception(), TimeoutError):
                raise
        except (BrokenExecutor, CancelledError) as error:
            cause = " ".join(str(error).split()) or type(error).__name__
            raise LimitError(f"the workers were lost while {task}: {cause}") from None
