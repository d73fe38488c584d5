"""Static fault-tree gates, which say when something has failed."""

from rbd.errors import ModelError
from rbd.model.blocks import KofN, Parallel, Series, checked_k, require_k_first
from rbd.model.part import Part


class Gate(Part):
    """A part that is described by the failures of its inputs."""

    _noun = "gate"
    #: How many inputs the gate takes, where that is fixed.
    _arity: int | None = None

    def __init__(self, *parts: Part, name: str | None = None, label: str | None = None) -> None:
        super().__init__(parts, name, label)
        if self._arity is not None and len(parts) != self._arity:
            wanted = "one input" if self._arity == 1 else f"{self._arity} inputs"
            raise ModelError(f"{self._title} takes exactly {wanted}, not {len(parts)}")
        self._require_parts()


class And(Gate):
    """Has failed once all its inputs have failed."""


class Or(Gate):
    """Has failed once any of its inputs has failed."""


class AtLeast(Gate):
    """Has failed once at least k of its inputs have failed."""

    k: int

    def __init__(
        self, k: int, *parts: Part, name: str | None = None, label: str | None = None
    ) -> None:
        require_k_first(self, k)
        super().__init__(*parts, name=name, label=label)
        self._set(k=checked_k(self, k, len(parts), "inputs to fail"))


class Not(Gate):
    """Counts as failed while its one input works."""

    _arity = 1


class Xor(Gate):
    """Counts as failed while exactly one of its two inputs has failed."""

    _arity = 2


def failures_needed(part: Part) -> int | None:
    """How many of its parts must fail to fail this one, if it is a plain count; else None."""
    if isinstance(part, Series | Or):
        return 1
    if isinstance(part, Parallel | And):
        return len(part.parts)
    if isinstance(part, AtLeast):
        return part.k
    if isinstance(part, KofN):
        return len(part.parts) - part.k + 1
    return None
