"""Answers that depend on which of several simultaneous failures comes first."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

import numpy as np

from rbd.errors import UnsupportedError

#: While it is set, groups take the order that makes failure most (True) or least (False) likely.
pessimism: ContextVar[bool | None] = ContextVar("pessimism", default=None)
_SAME = 1e-10


class OrderError(UnsupportedError):
    """The order of simultaneous failures changes the answer, and the model leaves it open.

    `lower` and `upper` are the least and the greatest value: floats, or arrays for many times.
    """

    #: The group in which the order is open, as messages call it.
    _where = ""

    def __init__(self, message: str, lower: Any = None, upper: Any = None) -> None:
        super().__init__(message)
        self.lower, self.upper = lower, upper


def agreed(one: Any, other: Any, what: str, where: str) -> Any:
    """The value of `what` if the two extreme orders give the same one."""
    lower, upper = np.minimum(one, other), np.maximum(one, other)
    differ = np.flatnonzero(lower < upper * (1 - _SAME))
    if not differ.size:
        return one
    least, greatest = (np.ravel(each)[differ[-1]] for each in (lower, upper))
    digits = 7 if least < greatest * (1 - 1e-5) else 12
    error = OrderError(
        f"the order of simultaneous failures in {where} changes the answer: {what} lies between "
        f"{least:.{digits}g} and {greatest:.{digits}g}; fix the order, for example by making one "
        "dependent wait for another",
        *(each if each.ndim else float(each) for each in (lower, upper)),
    )
    error._where = where
    raise error from None


def bracket(error: OrderError, question: Callable[[], Any], measure: str) -> Any:
    """Ask a coherent system again with all its groups at their best, and then at their worst."""
    answers = []
    for is_worst in (False, True):
        token = pessimism.set(is_worst)
        try:
            answers.append(question())
        finally:
            pessimism.reset(token)
    return agreed(answers[0], answers[1], f"the {measure}", error._where)
