"""What every lifetime law answers. A solved group or a whole system is a law as well."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from rbd.errors import LimitError, ModelError, UnsupportedError, listed
from rbd.laws.chance import TINY, Array, Chance, as_reliabilities, as_times, shaped_like
from rbd.laws.parameters import Value, is_symbolic, non_negative


class Law(ABC):
    """The distribution of a time to failure.

    The underscored methods are what a law implements and what solvers call. They take a flat
    array of checked times, which may hold 0 and infinity, and need numeric parameters.
    """

    #: The constructor's arguments as they were given, for files and formulas.
    _parameters: Mapping[str, Value] = MappingProxyType({})
    #: The class method that took those arguments; empty for the plain constructor.
    _constructor = ""
    #: False where `_chance` is an unavailability that can fall again.
    _monotone = True
    #: False where the chance is the same at every time.
    _timed = True
    #: How the values are found, in words for `explain()`; empty for a plain closed form.
    _method = ""
    #: Estimated relative error of the values; 0 where they are exact but for rounding.
    _error = 0.0

    @abstractmethod
    def _chance(self, times: Array) -> Chance:
        """Reliability and unreliability, each to full relative precision."""

    @abstractmethod
    def _density(self, times: Array) -> Array:
        """The derivative of the unreliability."""

    @abstractmethod
    def _landmarks(self) -> list[float]:
        """Times around which the reliability changes; they tell quadrature where to look."""

    def _hazard(self, times: Array) -> Array:
        """The density over the reliability; NaN where floats cannot tell."""
        works = self._chance(times).works
        return self._density(times) / np.where(works > TINY, works, np.nan)

    def _cumulative_hazard(self, times: Array) -> Array:
        """−ln R, which holds the digits of both tails in one number."""
        return self._chance(times).cumulative_hazard

    def _further(self, age: float, times: Array) -> Array:
        """The cumulative hazard of a further mission from `age`; NaN where floats cannot tell."""
        from rbd.laws.missions import further_hazard

        return further_hazard(self, age, times)

    def _inverse(self, fails: Array, works: Array) -> Array:
        """The first times at which the pairs are reached: 0 at the start, infinite for never."""
        from rbd.laws.inversion import times_of

        return times_of(self, Chance(works, fails).cumulative_hazard)

    def _end(self) -> float:
        """The time by which failure is certain; finite only for a bounded life."""
        return float(self._inverse(np.ones(1), np.zeros(1))[0])

    def _formula(self, t: Any) -> Any:
        """The reliability as a sympy expression in the symbol `t`."""
        raise UnsupportedError(f"{self!r} has no closed form")

    def _mttf(self) -> float:
        from rbd.laws.moments import mean_life

        return mean_life(self)

    def _std(self) -> float:
        from rbd.laws.moments import standard_deviation

        return standard_deviation(self)

    def _require_spread(self) -> None:  # noqa: B027
        """Refuse where the law is an approximation that loses a tail which decides the variance."""

    def _whole_life(self) -> "Law":
        """The same law as one smooth curve, where it is otherwise fitted range by range."""
        return self

    def _with(self, **parameters: Value) -> Self:
        """The law built again, with some of its `_parameters` changed."""
        build: Any = getattr(type(self), self._constructor) if self._constructor else type(self)
        return build(**{**self._parameters, **parameters})

    def _stated(self) -> tuple[str, Mapping[str, Value]]:
        """The constructor and the arguments that the law's author used."""
        return self._constructor, self._parameters

    def _owned_by(self, owner: str) -> Self:
        """The same law, naming `owner` in any error that only its evaluation can reveal."""
        return self

    def _symbols(self) -> set[Any]:
        """The sympy symbols that stand where numbers are needed."""
        values = self._parameters.values()
        return {symbol for value in values if is_symbolic(value) for symbol in value.free_symbols}

    def _require_numbers(self) -> None:
        if symbols := self._symbols():
            raise ModelError(
                f"a number needs values for the symbols {listed(sorted(map(str, symbols)))}; "
                "give them values, or ask for a formula"
            )

    def _times(self, t: ArrayLike | None) -> Array:
        """The times of a user's question, once it is known that numbers can be given."""
        self._require_numbers()
        if t is not None:
            return as_times(t)
        if self._timed:
            raise ModelError("the answer depends on time; give a time")
        return np.zeros(1)

    def _require_life(self) -> None:
        self._require_numbers()
        if not self._monotone:
            raise UnsupportedError(
                f"{self!r} is an unavailability that can fall again, not the law of one life; "
                "ask for the unavailability of a system that holds it"
            )

    def _mission(self, t: ArrayLike | None, age: float) -> Chance:
        if is_symbolic(age):
            raise ModelError(f"age must be a number, not {age}")
        times, age = self._times(t), non_negative(age, "age")
        if not age:
            return self._chance(times)
        self._require_life()
        exposure = self._further(age, times)
        if np.isnan(exposure).any():
            raise _too_late("a further mission", age)
        return Chance.after(exposure)

    def reliability(self, t: ArrayLike | None = None, *, age: float = 0) -> Any:
        """The chance of no failure up to t: a float, or an array for an array of times.

        With `age`, it is the chance of lasting a further t, given survival to that age.
        """
        return shaped_like(t, self._mission(t, age).works)

    def unreliability(self, t: ArrayLike | None = None, *, age: float = 0) -> Any:
        """The chance of a failure by t, to full relative precision however small it is."""
        return shaped_like(t, self._mission(t, age).fails)

    def density(self, t: ArrayLike) -> Any:
        """The density of the time to failure."""
        self._require_life()
        return shaped_like(t, self._density(as_times(t)))

    def hazard(self, t: ArrayLike) -> Any:
        """The rate of failure at t, given survival to t."""
        self._require_life()
        times = as_times(t)
        hazards = self._hazard(times)
        if np.isnan(hazards).any():
            raise _too_late("the hazard", times[np.isnan(hazards)][0])
        return shaped_like(t, hazards)

    def life(self, r: ArrayLike) -> Any:
        """The time at which the reliability has fallen to r; `life(0.9)` is the B10 life.

        It is 0 where the reliability starts at r or below, and infinite where it stays above.
        """
        self._require_life()
        works, fails = as_reliabilities(r)
        return shaped_like(r, self._inverse(fails, works))

    def mttf(self) -> float:
        """The mean time to failure; infinite where failure may never come."""
        self._require_life()
        return float(self._mttf())

    def std(self) -> float:
        """The standard deviation of the time to failure; infinite where it has none."""
        self._require_life()
        return float(self._std())

    def __setattr__(self, name: str, value: object) -> None:
        # Tables, formulas and solved systems would go on with the old value.
        if name in self.__dict__ and not name.startswith("_"):
            raise AttributeError(f"{self!r} cannot be changed; build a new one")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        constructor, parameters = self._stated()
        arguments = ", ".join(f"{name}={value}" for name, value in parameters.items())
        return f"{type(self).__name__}{'.' * bool(constructor)}{constructor}({arguments})"


class HazardLaw(Law):
    """A law that is best computed from its hazard, which stays in range where R underflows."""

    @abstractmethod
    def _hazard(self, times: Array) -> Array: ...

    @abstractmethod
    def _cumulative_hazard(self, times: Array) -> Array: ...

    def _chance(self, times: Array) -> Chance:
        return Chance.after(self._cumulative_hazard(times))

    def _density(self, times: Array) -> Array:
        density = np.exp(-self._cumulative_hazard(times))
        alive = density > 0
        density[alive] *= self._hazard(times[alive])
        return density


def _too_late(subject: str, time: float) -> LimitError:
    return LimitError(
        f"{subject} at t = {time:g} is conditional on survival, whose chance by then is 0 or too "
        "small for floating-point numbers; ask at an earlier time"
    )
