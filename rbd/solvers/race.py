"""Trying several methods at once, where it cannot be known which will finish first."""

from collections.abc import Generator
from queue import Empty, SimpleQueue
from threading import Event, Thread
from typing import TypeAlias, TypeVar

from rbd.budget import OutOfTime, checkpoint

T = TypeVar("T")

#: Works a few milliseconds, mostly without the GIL, between yields. Returns None if it gives up.
Runner: TypeAlias = Generator[None, None, T | None]


def race(task: str, *runners: Runner[T]) -> T | None:
    """The result of the first runner that has one. Each runs in a thread of its own."""
    over = Event()
    outcomes: SimpleQueue[T | Exception | None] = SimpleQueue()

    def run(runner: Runner[T]) -> None:
        try:
            while not over.is_set():
                next(runner)
            runner.close()
        except StopIteration as end:
            outcomes.put(end.value)
        except Exception as error:
            outcomes.put(error)

    threads = [Thread(target=run, args=[runner], daemon=True) for runner in runners]
    outcome, running = None, len(threads)
    try:
        for thread in threads:
            thread.start()
        while running and outcome is None:
            checkpoint(task)
            try:
                outcome = outcomes.get(timeout=0.05)
                running -= 1
            except Empty:
                continue
    except OutOfTime as error:
        outcome = error
    finally:
        over.set()
    # Ctrl-C does not wait for this. Otherwise the losers' memory is wanted back.
    for thread in threads:
        thread.join()
    if isinstance(outcome, Exception):
        raise outcome
    return outcome
