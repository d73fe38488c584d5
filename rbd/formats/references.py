"""What every reader does with definitions that refer to each other by name."""

import warnings
from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

from rbd.errors import ModelError, ModelWarning, listed, quoted

T = TypeVar("T", bound=Hashable)


def inside_out(
    root: T,
    needs: Callable[[T], Iterable[T]],
    done: Container[T],
    cycle: Callable[[list[T]], Exception],
) -> Iterator[T]:
    """The root and all that it needs, each after its own needs, however deep they nest.

    The caller adds each item to `done` before it takes the next.
    """
    path: dict[T, None] = {}
    pending = [iter([root])]
    while pending:
        for item in pending[-1]:
            if item in done:
                continue
            if item in path:
                items = list(path)
                raise cycle(items[items.index(item) :])
            path[item] = None
            pending.append(iter(needs(item)))
            break
        else:
            pending.pop()
            if path:
                yield path.popitem()[0]


def cycle_error(place: str, names: Sequence[str]) -> ModelError:
    steps = [quoted(name) for name in (*names, names[0])]
    if len(steps) > 8:
        steps[4:-3] = ["..."]
    return ModelError(f"{place}: {steps[0]} contains itself, in the cycle {' -> '.join(steps)}")


def warn(place: str, cause: str) -> None:
    warnings.warn(f"{place}: {cause}", ModelWarning, stacklevel=2)


def warn_unused(places: dict[str, str], noun: str) -> None:
    """One warning for all the unused names, at the place of the first."""
    if places:
        subject = (
            f"{noun} {listed(places)} is" if len(places) == 1 else f"{noun}s {listed(places)} are"
        )
        warn(next(iter(places.values())), f"{subject} defined but not used in the system")
