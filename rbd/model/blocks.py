"""Blocks, which say when something works."""

from rbd.errors import ModelError, about
from rbd.laws.parameters import Value, probability, whole
from rbd.model.component import Component
from rbd.model.part import Part


def require_k_first(part: Part, k: object) -> None:
    if isinstance(k, Part | list | tuple):
        raise ModelError(f"k comes first, as in {type(part).__name__}(2, a, b, c)")


def checked_k(part: Part, k: int, count: int, condition: str) -> int:
    """The threshold of a block or gate that counts `count` parts."""
    k = whole(k, f"k, the first argument of {part._title},")
    if not 1 <= k <= count:
        raise ModelError(
            f"{part._title} needs {k} of its {count} {condition}; k must be between 1 and {count}"
        )
    return k


class Series(Part):
    """Works while all its parts work."""

    def __init__(self, *parts: Part, name: str | None = None, label: str | None = None) -> None:
        super().__init__(parts, name, label)
        self._require_parts()


class Parallel(Part):
    """Works while at least one of its parts works. All of them run, and age, from the start."""

    def __init__(self, *parts: Part, name: str | None = None, label: str | None = None) -> None:
        super().__init__(parts, name, label)
        self._require_parts()


class KofN(Part):
    """Works while at least k of its parts work. The parts may differ."""

    k: int

    def __init__(
        self, k: int, *parts: Part, name: str | None = None, label: str | None = None
    ) -> None:
        require_k_first(self, k)
        super().__init__(parts, name, label)
        self._require_parts()
        self._set(k=checked_k(self, k, len(parts), "parts to work"))


class Voter(Part):
    """Works while k channels (by default a strict majority) and the voting element work."""

    k: int
    _channel_count: int

    def __init__(
        self,
        *channels: Part,
        k: int | None = None,
        voter: Part | None = None,
        name: str | None = None,
        label: str | None = None,
    ) -> None:
        super().__init__(channels if voter is None else (*channels, voter), name, label)
        count = len(channels)
        if not count:
            raise ModelError(f"{self._title} needs at least one channel")
        k = checked_k(self, count // 2 + 1 if k is None else k, count, "channels to work")
        self._set(k=k, _channel_count=count)

    @property
    def channels(self) -> tuple[Part, ...]:
        return self.parts[: self._channel_count]

    @property
    def voter(self) -> Part | None:
        return self.parts[-1] if len(self.parts) > self._channel_count else None


class Standby(Part):
    """The first `active` units run, and the rest take over in order as running ones fail.

    A waiting unit ages at `dormancy` times the normal speed: 0 is cold and 1 is hot. `switch` is
    the chance that each switch-over succeeds, or a component that must be working at that
    moment. A failed switch-over fails the group; a dead spare is skipped without a trial.
    """

    _dynamic = True
    active: int
    dormancy: Value
    #: None where the switch is a component, which is then the last of `parts`.
    _switch_chance: Value | None

    def __init__(
        self,
        *units: Part,
        active: int = 1,
        dormancy: Value = 0,
        switch: Value | Component = 1,
        name: str | None = None,
        label: str | None = None,
    ) -> None:
        is_part = isinstance(switch, Part)
        super().__init__((*units, switch) if is_part else units, name, label)
        if not units:
            raise ModelError(f"{self._title} needs at least one unit")
        with about(self._title):
            if is_part and not isinstance(switch, Component):
                raise ModelError("switch must be a probability or a component")
            self._set(
                active=whole(active, "active", least=1),
                dormancy=probability(dormancy, "dormancy"),
                _switch_chance=None if is_part else probability(switch, "switch"),
            )
        if self.active > len(units):
            raise ModelError(
                f"{self._title} runs {self.active} of its {len(units)} units; "
                f"active must be between 1 and {len(units)}"
            )

    @property
    def units(self) -> tuple[Part, ...]:
        return self.parts[:-1] if self._switch_chance is None else self.parts

    @property
    def switch(self) -> Value | Component:
        return self.parts[-1] if self._switch_chance is None else self._switch_chance
