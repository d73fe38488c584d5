"""The memory and time that long computations may use, and how they tell of their progress."""

import gc
import math
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TypeAlias

from rbd.errors import LimitError, ModelError

#: Takes what is being done, and the share of it that is finished where that is known.
Listener: TypeAlias = Callable[[str, float | None], None]

GIB = 1 << 30
MORE_MEMORY = "RBD_MEMORY_GIB allows more"
BOUNDS_OR_ESTIMATE = (
    "--time-limit or guaranteed_bounds() gives bounds, and "
    'simulate("unreliability", t, runs=100000, seed=1) an estimate'
)

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


class OutOfTime(LimitError):
    """The deadline set by `within` has passed."""


def memory_limit() -> int:
    """The bytes that one solver may hold: RBD_MEMORY_GIB, or else 3 GiB or half the machine's."""
    if setting := os.environ.get("RBD_MEMORY_GIB"):
        with suppress(ValueError, OverflowError):
            if (size := int(float(setting) * GIB)) > 0:
                return size
        raise ModelError(f"RBD_MEMORY_GIB must be a number above 0, not {setting!r}")
    try:
        return min(3 * GIB, os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2)
    except (AttributeError, ValueError, OSError):
        return 3 * GIB


def out_of_memory(subject: str, way_forward: str) -> LimitError:
    return LimitError(
        f"{subject} needs more than {memory_limit() / GIB:.3g} GiB; {way_forward}; {MORE_MEMORY}"
    )


def cores() -> int:
    """How many processor cores this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def checkpoint(task: str, done: float | None = None) -> None:
    """Call this a few times a second in long work, from the thread that was asked the question."""
    if listener := _listener.get():
        listener(task, done)
    if time.monotonic() > _deadline.get():
        raise OutOfTime(f"the time ran out while {task}")


def seconds_left() -> float:
    return _deadline.get() - time.monotonic()


@contextmanager
def within(seconds: float) -> Iterator[None]:
    """Make checkpoints raise OutOfTime after so long, or at an earlier deadline that is set."""
    token = _deadline.set(min(_deadline.get(), time.monotonic() + seconds))
    try:
        yield
    finally:
        _deadline.reset(token)


@contextmanager
def telling(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def only_allocating() -> Iterator[None]:
    """Pause the garbage collector, whose passes over a large model would double the work's time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()
