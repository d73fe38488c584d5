"""Rules, by which the state of one part acts on others. They belong to the system as a whole."""

from rbd.errors import ModelError, about
from rbd.laws.parameters import Value, non_negative, probability
from rbd.model.component import Component
from rbd.model.part import Part


class Rule(Part):
    """Refers to parts but is inside none: it goes in `System(rules=...)`."""

    _noun = "rule"
    _nests = False

    def _require_components(self, parts: tuple[Part, ...], role: str) -> None:
        for part in parts:
            if not isinstance(part, Component):
                raise ModelError(
                    f"the {role} of {self._title} must be components, and {part._title} is not one"
                )

    def _require_two(self) -> None:
        if len(self.parts) < 2:
            raise ModelError(f"{self._title} needs at least two parts")


class LoadRule(Rule):
    """`part` ages at `factor` times its speed while the condition holds, and keeps its age.

    The condition is that `while_failed` has failed and `while_working` works; give one or both.
    A rule on a block acts on each component in it. The factors of several rules multiply.
    """

    factor: Value
    #: Where `while_failed` and `while_working` stand in `parts`, if they were given.
    _positions: tuple[int | None, int | None]

    def __init__(
        self,
        part: Part,
        factor: Value,
        *,
        while_failed: Part | None = None,
        while_working: Part | None = None,
        name: str | None = None,
        label: str | None = None,
    ) -> None:
        conditions = while_failed, while_working
        given = [part, *(each for each in conditions if each is not None)]
        parts = [each for i, each in enumerate(given) if all(each is not x for x in given[:i])]
        super().__init__(parts, name, label)
        with about(self._title):
            if while_failed is while_working:
                raise ModelError("give while_failed, while_working, or a different part for each")
            self._set(
                factor=non_negative(factor, "factor"),
                _positions=tuple(each and parts.index(each) for each in conditions),
            )

    @property
    def part(self) -> Part:
        return self.parts[0]

    @property
    def while_failed(self) -> Part | None:
        return None if self._positions[0] is None else self.parts[self._positions[0]]

    @property
    def while_working(self) -> Part | None:
        return None if self._positions[1] is None else self.parts[self._positions[1]]


class FunctionalDependency(Rule):
    """When `trigger` fails, its dependent components fail with it, one after another.

    One coin, tossed with `probability`, decides for all the dependents.
    """

    probability: Value

    def __init__(
        self,
        trigger: Part,
        *dependents: Part,
        probability: Value = 1,
        name: str | None = None,
        label: str | None = None,
    ) -> None:
        super().__init__((trigger, *dependents), name, label)
        self._require_two()
        self._require_components(dependents, "dependents")
        with about(self._title):
            self._set(probability=_chance(probability))

    @property
    def trigger(self) -> Part:
        return self.parts[0]

    @property
    def dependents(self) -> tuple[Part, ...]:
        return self.parts[1:]


class FailureSequence(Rule):
    """The parts can fail only from left to right: a failure out of order is barred."""

    def __init__(self, *parts: Part, name: str | None = None, label: str | None = None) -> None:
        super().__init__(parts, name, label)
        self._require_two()


class MutualExclusion(Rule):
    """At most one of the parts can fail: a failure that would fail a second is barred."""

    def __init__(self, *parts: Part, name: str | None = None, label: str | None = None) -> None:
        super().__init__(parts, name, label)
        self._require_two()


def _chance(value: Value) -> Value:
    return probability(value, "probability")
