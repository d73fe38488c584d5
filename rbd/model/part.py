"""What components, blocks and gates have in common, and how to walk through them."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable
from typing import TYPE_CHECKING, Any, NoReturn, Self, cast

from rbd.errors import ModelError, quoted
from rbd.laws.law import Law
from rbd.laws.parameters import whole

# What beginners ask of a part, which only a system can answer.
_QUESTIONS = {
    *("reliability", "unreliability", "availability", "unavailability", "mttf", "life", "formula"),
    *("minimal_cuts", "minimal_paths", "bounds", "importance", "simulate", "draw", "plot", "save"),
}


class Part:
    """Anything that works or has failed: a component, a block or a gate.

    Parts are immutable and compare by identity: one object is one physical thing.
    """

    name: str | None
    label: str | None
    #: Every part directly inside this one. Subclasses store no part anywhere else.
    parts: tuple[Part, ...]
    #: What messages call this kind of part.
    _noun = "block"
    #: True where the state depends on the order of events, not only on what has failed.
    _dynamic = False
    #: False for what cannot stand inside a block or gate.
    _nests = True

    def __init__(self, parts: Iterable[Part], name: str | None, label: str | None) -> None:
        if name is not None and not (isinstance(name, str) and name.strip()):
            raise ModelError(f"a name must be text that is not empty, not {name!r}")
        self.__dict__.update(name=name, label=label, parts=tuple(parts))
        if label is not None and not isinstance(label, str):
            raise ModelError(f"the label of {self._title} must be text, not {label!r}")
        if self.parts:
            self._check_parts()

    def _check_parts(self) -> None:
        seen = set()
        for part in self.parts:
            if not isinstance(part, Part):
                raise ModelError(
                    f"{self._title} takes components, blocks and gates, "
                    f"not {type(part).__name__}{_remedy(part)}"
                )
            if not part._nests:
                raise ModelError(
                    f"{part._title} cannot stand inside {self._title}; it belongs in the rules "
                    "of the system"
                )
            if part in seen:
                raise ModelError(
                    f"{self._title} lists {part._title} twice, but that is one physical thing; "
                    f"for two like it, use {part.name or 'block'}.copies(2)"
                )
            seen.add(part)

    def _require_parts(self) -> None:
        if not self.parts:
            raise ModelError(f"{self._title} needs at least one part")

    def _set(self, **fields: Any) -> None:
        self.__dict__.update(fields)

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError(f"{self._title} cannot be changed; build a new one")

    __delattr__ = __setattr__

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> NoReturn:
            hint = f"; ask System(part).{name}" if name in _QUESTIONS else ""
            raise AttributeError(f"a {type(self).__name__} has no attribute {name!r}{hint}")

    def _with(self, **fields: Any) -> Self:
        """A part like this one but for some fields, which the caller knows to be valid."""
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__, **fields)
        return twin

    @property
    def _title(self) -> str:
        """How a message refers to this part."""
        if self.name is None:
            kind = type(self).__name__
            return f"the {self._noun}" if kind.lower() == self._noun else f"the {kind} {self._noun}"
        return f"{self._noun} {quoted(self.name)}"

    def copies(self, n: int, shared: Iterable[Part] = ()) -> list[Self]:
        """n independent copies. Every name in copy i gets the suffix `_i`, counted from 1.

        The parts in `shared` are not copied: all the copies use the same ones.
        """
        count = whole(n, f"the number of copies of {self._title}", least=1)
        given = list(shared) if isinstance(shared, Iterable) else [shared]
        if not (given or self.parts):
            return [self._with(name=self.name and f"{self.name}_{i + 1}") for i in range(count)]
        inside = set(walk([self])[:-1]) if given else set()
        for part in given:
            if not isinstance(part, Part):
                raise ModelError(f"shared takes components, blocks and gates, not {part!r}")
            if part not in inside:
                raise ModelError(f"cannot share {part._title}: it is not inside {self._title}")
        kept = set(walk(given))
        originals = [part for part in walk([self]) if part not in kept]

        def copy(index: int) -> Part:
            twins: dict[Part, Part] = {}
            for part in originals:
                twins[part] = part._with(
                    name=part.name and f"{part.name}_{index}",
                    parts=tuple(twins.get(each, each) for each in part.parts),
                )
            return twins[self]

        return [cast("Self", copy(index)) for index in range(1, count + 1)]

    def __repr__(self) -> str:
        name = "" if self.name is None else f" {quoted(self.name)}"
        count = len(self.parts)
        inside = f" of {count} part{'s' * (count > 1)}" if count else ""
        return f"<{type(self).__name__}{name}{inside}>"


def _remedy(stranger: object) -> str:
    """The end of the message about something that was given in place of a part."""
    if isinstance(stranger, str):
        return "; give the part itself, not its name"
    if isinstance(stranger, Iterable):
        return "; unpack a list with *"
    if isinstance(stranger, int | float | Law):
        return "; give data to a Component, and settings by name"
    return "; give its .top" if hasattr(stranger, "top") else ""


def walk(roots: Iterable[Part], leaves: Container[Part] = ()) -> list[Part]:
    """Every part under the roots once, each after the parts inside it, however deep they nest.

    The walk does not enter `leaves`.
    """
    order: list[Part] = []
    seen: set[Part] = set()
    path: list[Part] = []
    pending = [iter(roots)]
    while pending:
        for part in pending[-1]:
            if part in seen:
                continue
            seen.add(part)
            if part.parts and part not in leaves:
                path.append(part)
                pending.append(iter(part.parts))
                break
            order.append(part)
        else:
            pending.pop()
            if path:
                order.append(path.pop())
    return order


def rewritten(roots: Iterable[Part], change: Callable[[Part], Part]) -> dict[Part, Part]:
    """What each part under the roots becomes when `change` is applied from the inside out.

    `change` sees each part with its own parts already changed. Sharing is kept.
    """
    new: dict[Part, Part] = {}
    for part in walk(roots):
        parts = tuple(new[each] for each in part.parts)
        new[part] = change(part if parts == part.parts else part._with(parts=parts))
    return new
