"""Warnings for numbers that are given although they may be far off."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from rbd.errors import ModelWarning

#: A value whose estimated relative error is greater is refused, or comes with a warning.
WORST_ERROR = 0.05

_probing: ContextVar[bool] = ContextVar("probing", default=False)


def is_probing() -> bool:
    return _probing.get()


def doubt(text: str) -> None:
    if not is_probing():
        warnings.warn(text, ModelWarning, stacklevel=2)


@contextmanager
def probing() -> Iterator[None]:
    """No warnings for values that only steer a search. Its result is then evaluated again."""
    token = _probing.set(True)
    try:
        yield
    finally:
        _probing.reset(token)
