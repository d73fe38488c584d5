"""A law on a clock that runs at another speed."""

from typing import Any

from rbd.laws.chance import Array, Chance
from rbd.laws.exponential import Exponential
from rbd.laws.law import Law
from rbd.laws.parameters import Value, as_fraction, exact, is_symbolic


def scaled(law: Law, speed: Value) -> Law:
    """The law of a part that ages at `speed` (0 or more) times the normal speed."""
    if not law._timed or speed == 1:
        return law
    if isinstance(law, Exponential):
        factors = law._parameters["rate"], speed
        number = exact if any(map(is_symbolic, factors)) else as_fraction
        return Exponential(number(factors[0]) * number(factors[1]))
    return Exponential(0) if speed == 0 else Scaled(law, speed)


def unscaled(law: Law) -> tuple[Law, Value]:
    """The law on its own clock, and the speed of that clock."""
    return (law.law, law.speed) if isinstance(law, Scaled) else (law, 1)


class Scaled(Law):
    """R(t) = law.R(speed·t), for a speed above 0."""

    def __init__(self, law: Law, speed: Value) -> None:
        self.law = law
        self.speed = speed
        self._monotone = law._monotone
        self._method, self._error = law._method, law._error
        self._parameters = {"law": law, "speed": speed}

    def _chance(self, times: Array) -> Chance:
        return self.law._chance(self.speed * times)

    def _density(self, times: Array) -> Array:
        return self.speed * self.law._density(self.speed * times)

    def _hazard(self, times: Array) -> Array:
        return self.speed * self.law._hazard(self.speed * times)

    def _cumulative_hazard(self, times: Array) -> Array:
        return self.law._cumulative_hazard(self.speed * times)

    def _further(self, age: float, times: Array) -> Array:
        return self.law._further(self.speed * age, self.speed * times)

    def _inverse(self, fails: Array, works: Array) -> Array:
        return self.law._inverse(fails, works) / self.speed

    def _landmarks(self) -> list[float]:
        return [time / self.speed for time in self.law._landmarks()]

    def _formula(self, t: Any) -> Any:
        return self.law._formula(exact(self.speed) * t)

    def _mttf(self) -> float:
        return self.law._mttf() / self.speed

    def _std(self) -> float:
        return self.law._std() / self.speed

    def __eq__(self, other: object) -> bool:
        """Copies of a component each scale the law that they share, and are still alike."""
        return isinstance(other, Scaled) and (self.law, self.speed) == (other.law, other.speed)

    def __hash__(self) -> int:
        return hash((self.law, self.speed))

    def _symbols(self) -> set[Any]:
        return self.law._symbols() | super()._symbols()
