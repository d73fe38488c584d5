"""Dynamic fault-tree gates, whose state depends on the order of failures."""

from rbd.errors import ModelError, about
from rbd.laws.parameters import Value, probability
from rbd.model.gates import Gate
from rbd.model.part import Part


class PriorityGate(Gate):
    _dynamic = True
    #: Whether inputs that fail at the same moment count as in order.
    inclusive: bool

    def __init__(
        self,
        *parts: Part,
        inclusive: bool = True,
        name: str | None = None,
        label: str | None = None,
    ) -> None:
        super().__init__(*parts, name=name, label=label)
        if not isinstance(inclusive, bool):
            raise ModelError(f"{self._title}: inclusive must be true or false, not {inclusive!r}")
        self._set(inclusive=inclusive)


class PriorityAnd(PriorityGate):
    """Has failed once all its inputs have failed, from left to right.

    Failures at the same moment count as in order, unless `inclusive` is false.
    """


class PriorityOr(PriorityGate):
    """Has failed once its first input fails before any of the others.

    Failures at the same moment count as in order, unless `inclusive` is false.
    """


class Spare(Gate):
    """Uses its first input, then claims its next free, working one; fails when there is none.

    The first gate to claim a shared spare keeps it. An unclaimed spare ages at `dormancy` times
    the normal speed, unless it has a dormancy of its own.
    """

    _dynamic = True
    dormancy: Value

    def __init__(
        self, *parts: Part, dormancy: Value = 0, name: str | None = None, label: str | None = None
    ) -> None:
        super().__init__(*parts, name=name, label=label)
        with about(self._title):
            self._set(dormancy=probability(dormancy, "dormancy"))
