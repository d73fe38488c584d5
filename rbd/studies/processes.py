"""Worker processes on this machine, for work that holds the interpreter's lock.

Those of `multiprocessing` either fork, which is unsafe beside threads, or run the user's script
again. These are fresh interpreters that read pickled calls from a pipe.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue
from typing import Any

from rbd.errors import RbdError

_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[1:]; from rbd.studies.processes import serve; serve()"
)
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


class WorkerError(Exception):
    """A worker could not start, or has ended. The caller can still do the work itself."""


class Processes(ThreadPoolExecutor):
    """Each thread only waits for a process. Leaving the `with` block ends them all at once."""

    def __init__(self, count: int) -> None:
        super().__init__(count, thread_name_prefix="rbd")
        self._all: list[subprocess.Popen[bytes]] = []
        self._idle: SimpleQueue[Any] = SimpleQueue()
        try:
            for _ in range(count):
                self._all.append(_started())
                self._idle.put(self._all[-1])
        except OSError as error:
            self.shutdown()
            raise WorkerError from error

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Future[Any]:  # type: ignore[override]
        return super().submit(self._call, function, arguments)

    def _call(self, *call: Any) -> Any:
        process = self._idle.get()
        try:
            pickle.dump(call, process.stdin)
            process.stdin.flush()
            result = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            raise WorkerError from error
        finally:
            self._idle.put(process)
        if isinstance(result, RbdError):
            raise result
        return result

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        for process in self._all:
            process.kill()
        super().shutdown(wait, cancel_futures=cancel_futures)
        for process in self._all:
            # Closes its pipes and collects it.
            with suppress(OSError), process:
                pass


def _started() -> subprocess.Popen[bytes]:
    if not sys.executable or getattr(sys, "frozen", False):
        raise OSError("there is no interpreter to start")
    return subprocess.Popen(
        [sys.executable, "-c", _PROGRAM, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, **_ONE_THREAD},
    )


def serve() -> None:
    """Answer calls until the pipe closes."""
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        function, arguments = pickle.load(sys.stdin.buffer)
        try:
            result = function(*arguments)
        except RbdError as error:
            result = error
        pickle.dump(result, answers)
        answers.flush()
